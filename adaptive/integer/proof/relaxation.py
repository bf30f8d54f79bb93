"""The relaxation with its cuts, as floats see it."""

from dataclasses import dataclass

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.certificate import Cut
from adaptive.core.limits import Limits
from adaptive.core.matrix import Flags, Floats, Matrix
from adaptive.core.model import Model
from adaptive.core.support import IN_SUPPORT, Point, Support
from adaptive.engine._state import Outcome
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.integer._lines import transposed
from adaptive.lp.live import DUAL
from adaptive.sparse._stacking import with_rows
from adaptive.sparse.products import inner

_SHORT_BITS = 12


@dataclass(frozen=True)
class Solved:
    """A model to minimise, and where the engine has ended on it. Nothing here is checked."""

    model: Model
    phases: Phases
    outcome: int

    @property
    def is_optimal(self) -> bool:
        return self.outcome == Outcome.OPTIMAL and bool(np.isfinite(self.objective))

    @property
    def is_infeasible(self) -> bool:
        return self.outcome == Outcome.INFEASIBLE

    @cached_property
    def point(self) -> Point:
        return self.phases.form.point(self.phases.state)

    @property
    def objective(self) -> float:
        return inner(self.model.c, self.point.x)

    @property
    def ray(self) -> Floats | None:
        form, state = self.phases.form, self.phases.state
        if self.is_infeasible:
            return form.model_rows(state.farkas_ray())
        return form.model_columns(state.primal_ray()) if self.outcome == Outcome.UNBOUNDED else None


def solved(model: Model, limits: Limits, support: Support | None = None) -> Solved:
    phases = Phases(Form(model), DUAL, limits, support)
    return Solved(model, phases, phases.optimize())


def divisor(cut: Cut) -> int:
    """A cut with long coefficients enters an LP divided by this, to be measured like other rows."""
    bits = max(map(abs, cut.terms.values()), default=0).bit_length()
    return 1 << bits if bits > _SHORT_BITS else 1


def with_cuts(model: Model, kept: Flags, cuts: list[Cut]) -> Model:
    """Return the model with some of its rows, and the cuts below them."""
    start = np.cumsum([0, *(len(cut.terms) for cut in cuts)]).astype(np.int32)
    index = np.array([j for cut in cuts for j in cut.terms], np.int32)
    divisors = [divisor(cut) for cut in cuts]
    lines = list(zip(cuts, divisors, strict=True))
    value = np.array([a / by for cut, by in lines for a in cut.terms.values()], np.float64)
    below = transposed(Matrix(len(model.c), start, index, value))
    return model._with_rows(
        with_rows(model.matrix, np.flatnonzero(kept).astype(np.int32), below),
        np.concatenate([model.row_lower[kept], [cut.lower / by for cut, by in lines]]),
        np.concatenate([model.row_upper[kept], np.full(len(cuts), np.inf)]),
    )


def solved_with_cuts(before: Solved, kept: Flags, cuts: list[Cut], limits: Limits) -> Solved:
    """The rows that go must not bind."""
    support = before.point.support
    rows = np.concatenate([support.rows[kept], np.full(len(cuts), IN_SUPPORT, np.int8)])
    return solved(with_cuts(before.model, kept, cuts), limits, Support(support.columns, rows))
