"""The live LP: a series of changed models, each warm-started from the support of the last."""

from typing import TYPE_CHECKING

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.limits import Limits, Stopped
from adaptive.core.magnitudes import has_far_ends
from adaptive.core.matrix import Origins
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.support import Support
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.lp.attempt import ANY_DOUBT, Attempt
from adaptive.lp.driver import decided
from adaptive.lp.far_bounds import with_far_bounds_last
from adaptive.lp.float_driver import solve_in_floats
from adaptive.lp.race import Race, may_start_inside

if TYPE_CHECKING:  # a plain solve does not wait for the rational arithmetic to load
    from adaptive.exact.confirmation import Confirmer

DUAL = Options(method="dual")


class LiveLP:
    """Keeps the scaled matrix, the support, its weights and its factors between solves.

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
        self._is_warm = phases is not None or support is not None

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
        result = self._after_plain_steps(model)
        if result is None or result.doubt:
            result = solve_in_floats(model, self.options, self.limits, warm=self._resumed)
            if Note.CYCLING in result.notes:
                result = solve_in_floats(model, self.options, self.limits)
            self._follow(result)
        if self.options.exact:  # the exact stage comes next in any case
            return result
        if (ruling := decided(model, result, self.limits, self._confirm)) is not result:
            self._follow(ruling)
        return ruling

    def attempt(self, model: Model) -> Answer:
        """Solve with the same check, but in floats alone, for a method with remedies of its own.

        A limit raises `Stopped`, and Ctrl-C is not caught either.
        """
        with np.errstate(all="ignore"):
            return evidence.crossed_bounds(model) or with_far_bounds_last(model, self._decided)

    def bound(self, model: Model) -> Answer:
        """Likewise for a search, which keeps the state, and needs only the proof to be clean."""
        with np.errstate(all="ignore"):
            return evidence.crossed_bounds(model) or self._decided(model, Doubt.PROOF)

    def _decided(self, model: Model, minded: Doubt = ANY_DOUBT) -> Answer:
        result = self._after_plain_steps(model)
        if result and not (result.doubt and result.doubt & minded):
            return result
        if not (result := self._after_the_method(model, minded)):
            self.phases, self._is_warm = Phases(self.phases.form, DUAL, self.limits), False
            result = self._after_the_method(model, minded) or Answer(status="numerical_trouble")
        self._follow(result)
        return result

    def _after_plain_steps(self, model: Model) -> Answer | None:
        """Return the checked optimum if it is near, which spares the set-up of a long solve."""
        if model.matrix is not self._matrix:
            raise ValueError("the matrix has changed, but the live LP was not restructured")
        phases, options = self.phases, self.options
        is_plain = options.method != "support" and options.leaving == "auto"
        if not (self._is_warm and is_plain) or has_far_ends(model):
            return None
        try:
            if not phases.reoptimize(phases.form.following(model), options, self.limits):
                return None
        except Stopped:  # the long solve meets the same limit, and reports what is held
            return None
        point = phases.form.point(phases.state)
        return evidence.optimal(model, point.x, point.duals, point.support)

    def _after_the_method(self, model: Model, minded: Doubt) -> Answer | None:
        may_race = not self._is_warm and may_start_inside(self.options, self.limits)
        phases = self._resumed(model)
        try:
            run = Race(phases, self.options, self.limits).run if may_race else phases.optimize
            return Attempt(model, phases).decide(run(), minded)
        except Stopped as stop:
            if stop.status != "numerical_trouble":
                raise
            return None

    def _resumed(self, model: Model) -> Phases:
        phases = self.phases
        phases.resume(phases.form.following(model), self.options, self.limits, self._is_warm)
        self._is_warm = True
        return phases

    def _confirm(self, model: Model, support: Support) -> float | None:
        from adaptive.exact.confirmation import Confirmer

        self._confirmer = self._confirmer or Confirmer()
        return self._confirmer.optimum(model, support, self.limits)

    def _follow(self, result: Answer) -> None:
        """A remedy may have ended on another support, or a try at a cleaner answer have left it."""
        if result.support is not None and (result.doubt or not self.phases.holds(result.support)):
            self.phases.return_to(result.support)
