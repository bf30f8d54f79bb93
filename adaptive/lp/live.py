"""The live LP: a series of changed models, each warm-started from the support of the last."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Doubt
from adaptive.core.limits import Limits, Stopped
from adaptive.core.magnitudes import has_far_ends
from adaptive.core.matrix import Origins
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.support import Support
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.lp.attempt import ANY_DOUBT
from adaptive.lp.driver import REMEDIES
from adaptive.lp.float_driver import COLD, FAR_BOUNDS, PLAIN_STEPS, RESUMED, Remedy, Solve

if TYPE_CHECKING:  # a plain solve does not wait for the rational arithmetic to load
    from adaptive.exact.confirmation import Confirmer

DUAL = Options(method="dual")
# The entries of the list for a caller that has further remedies of its own.
_ON_THE_MATRIX = PLAIN_STEPS, RESUMED, COLD


class LiveLP:
    """An LP whose scaled matrix, support, weights and factors are kept between solves.

    Each solve takes a model with the same `matrix`, as `replace` gives; `restructured` follows a
    change of rows or columns. `limits` and `options` may be set anew between solves.
    """

    def __init__(
        self,
        model: Model,
        limits: Limits,
        support: Support | None = None,
        options: Options = DUAL,
        phases: Phases | None = None,
    ) -> None:
        self.limits, self.options = limits, options
        self.phases = phases or Phases(Form(model), options, limits, support)
        self._matrix = model.matrix
        self._confirmer: Confirmer | None = None
        self.is_warm = phases is not None or support is not None

    def restructured(self, model: Model, origins: Origins) -> "LiveLP":
        """Return the live LP of a model with other rows or columns.

        It may take over this one's factors, or pivot in them, which spoils this one. Neither
        happens if the change is to add rows or to delete some that do not bind.
        """
        form, state = self.phases.form.restructured(model, self.phases.state, origins)
        phases = Phases(form, self.options, self.limits, state=state)
        return LiveLP(model, self.limits, options=self.options, phases=phases)

    def solve(self, model: Model) -> Answer:
        """Solve with the check and the remedies of a cold solve. A stop is a status, as there."""
        return self._solved(Solve(model, self.options, self.limits, live=self), REMEDIES)

    def attempt(self, model: Model) -> Answer:
        """Solve with the same check, but in floats alone, for a method with remedies of its own.

        A limit raises `Stopped`, and Ctrl-C is not caught either.
        """
        return self._inner(model, (*_ON_THE_MATRIX, FAR_BOUNDS), ANY_DOUBT)

    def bound(self, model: Model) -> Answer:
        """Likewise for a search, which keeps the state, and needs only the proof to be clean."""
        return self._inner(model, _ON_THE_MATRIX, Doubt.PROOF)

    def after_plain_steps(self, model: Model) -> Answer | None:
        """Return the checked optimum if it is near, which spares the set-up of a long solve."""
        if model.matrix is not self._matrix:
            raise ValueError("the matrix has changed, but the live LP was not restructured")
        phases, options = self.phases, self.options
        is_plain = options.method != "support" and options.leaving == "auto"
        if not (self.is_warm and is_plain) or has_far_ends(model):
            return None
        try:
            if not phases.reoptimize(phases.form.following(model), options, self.limits):
                return None
        except Stopped:  # the long solve meets the same limit, and reports what is held
            return None
        point = phases.form.point(phases.state)
        return evidence.optimal(model, point.x, point.duals, point.support)

    def resumed(self, model: Model) -> Phases:
        phases = self.phases
        phases.resume(phases.form.following(model), self.options, self.limits, self.is_warm)
        self.is_warm = True
        return phases

    def confirm(self, model: Model, support: Support) -> float | None:
        from adaptive.exact.confirmation import Confirmer

        self._confirmer = self._confirmer or Confirmer()
        return self._confirmer.optimum(model, support, self.limits)

    def _inner(self, model: Model, remedies: Sequence[Remedy], minded: Doubt) -> Answer:
        solve = Solve(model, self.options, self.limits, live=self, minded=minded, is_inner=True)
        with np.errstate(all="ignore"):
            return evidence.crossed_bounds(model) or self._solved(solve, remedies)

    def _solved(self, solve: Solve, remedies: Sequence[Remedy]) -> Answer:
        """A remedy may have ended on another support, or a try at a cleaner answer have left it."""
        result = solve.run(remedies)
        has_moved = solve.race is not None or bool(result.notes)  # as one from fractions has
        if has_moved and result.support and (result.doubt or not self.phases.holds(result.support)):
            self.phases.return_to(result.support)
        return result
