"""A series of models that differ only in costs and bounds, each solved from the last support."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from adaptive.certify.evidence import crossed_bounds
from adaptive.core.limits import Limits, Stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Doubt, Result
from adaptive.core.support import Support
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.lp.attempt import ANY_DOUBT, Attempt, is_doubtful_optimum
from adaptive.lp.far_bounds import with_far_bounds_last

_DUAL = Options(method="dual")


class LiveLP:
    """Keeps the scaled matrix and its factors between solves. There is no presolve."""

    def __init__(
        self, model: Model, limits: Limits, support: Support | None = None, options: Options = _DUAL
    ) -> None:
        self._matrix = model.matrix
        self._limits = limits
        self.phases = Phases(Form(model), options, limits, support)
        self._ready_for = model if support is not None else None  # `phases` is set up for it

    def solve(self, model: Model) -> Result:
        """Solve what `replace` made of the first model, leaving A alone, and check the verdict.

        The limits raise `Stopped`; Ctrl-C is not caught either.
        """
        return self._counted(model, lambda: with_far_bounds_last(model, self._decide))

    def bound(self, model: Model) -> Result:
        """Likewise for a search, which keeps the state, and needs only the proof to be clean."""
        return self._counted(model, lambda: self._decide(model, Doubt.PROOF))

    def _counted(self, model: Model, solve: Callable[[], Result]) -> Result:
        if model.matrix is not self._matrix:
            raise ValueError("the matrix must stay the same")
        before = self._limits.iterations
        with np.errstate(all="ignore"):
            result = crossed_bounds(model) or solve()
        return replace(result, iterations=self._limits.iterations - before)

    def _decide(self, model: Model, minded: Doubt = ANY_DOUBT) -> Result:
        phases = self.phases
        if model is not self._ready_for:
            phases.change_form(Form(model, like=phases.form))
        self._ready_for = None
        if not (result := self._attempt(model, minded)):
            self.phases = Phases(phases.form, _DUAL, self._limits)
            result = self._attempt(model, minded)
        if result and result._support and is_doubtful_optimum(result, minded):
            # The tries at a cleaner answer have moved on from its support.
            self.phases.return_to(result._support)
        return result or Result(status="numerical_trouble")

    def _attempt(self, model: Model, minded: Doubt) -> Result | None:
        try:
            return Attempt(model, self.phases).decide(self.phases.optimize(), minded)
        except Stopped as stop:
            if stop.status != "numerical_trouble":
                raise
            return None
