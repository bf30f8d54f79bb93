"""The root's relaxation, and the cuts in it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_rows
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Floats, Indices, Origins, zero_matrix
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Doubt, Result
from adaptive.integer._lines import transposed
from adaptive.integer.cuts.separation import Cuts, Separation
from adaptive.integer.tightening import with_integer_bounds
from adaptive.lp.driver import solve_lp
from adaptive.lp.live import DUAL, LiveLP
from adaptive.sparse._safe import leeways
from adaptive.sparse._stacking import with_rows

_ROUND_ITERATIONS = 10_000  # and five for each row
_NODE_SHARE = 0.1  # of the cuts that a round at the root may add
_IDLE_NODES = 5  # at which a cut may be slack in a row, and still stay


def is_proven(model: Model, result: Result) -> bool:
    """Tell if a relaxation's bound, or its Farkas ray, is fit to prune by."""
    if result.ray is not None and result.status == "infeasible":
        wider = evidence.infeasible(with_leeway(model), result.ray)
        return result._exact_evidence is not None or (wider is not None and not wider._doubt)
    return result.status in ("optimal", "infeasible") and Doubt.PROOF not in result._doubt


def with_leeway(model: Model) -> Model:
    """Give the rows room for what presolve has rounded, so that it cannot pass for a conflict."""
    lower, upper = model.row_lower, model.row_upper
    is_exact = whole_rows(model) & (np.floor(lower) == lower) & (np.floor(upper) == upper)
    return model.replace(
        row_lower=np.where(is_exact, lower, lower - leeways(lower)),
        row_upper=np.where(is_exact, upper, upper + leeways(upper)),
    )


@dataclass(frozen=True)
class Root:
    """A model whose rows from `own_rows` on are cuts, and its relaxation as solved."""

    model: Model
    own_rows: int
    live: LiveLP
    result: Result
    separation: Separation
    idle: Indices  # by row: at how many separations in a row it has been slack

    @classmethod
    def first(cls, model: Model, options: Options, limits: Limits) -> "Root":
        own = Options(
            method=options.method,
            step=options.step,
            leaving=options.leaving,
            interior=options.interior,
        )
        live = LiveLP(model, limits, options=own)
        result = live.bound(model)
        if not is_proven(model, result):
            # Fractions may take over here, and would hold any rounding against the model.
            wider = with_leeway(model)
            again = unless_stopped(solve_lp(wider, Options(), limits))
            if again.status != "numerical_trouble":
                model, result, live = wider, again, LiveLP(wider, limits, again.support)
        rows = model.shape[0]
        return cls(model, rows, live, result, Separation(model), np.zeros(rows, np.int32))

    @cached_property
    def is_proven(self) -> bool:
        return is_proven(self.model, self.result)

    @property
    def bound(self) -> float:
        bound = self.result.bound
        return bound if bound is not None and self.is_proven else -np.inf

    def with_more_cuts(self, limits: Limits) -> "Root | None":
        """Drop the cuts that do not bind, and add new ones; None if none come, or they stall."""
        assert self.result.x is not None
        return self._with_cuts(self.result.x, limits, share=1.0, most_idle=0)

    def with_cuts_for(self, x: Floats, limits: Limits) -> "Root | None":
        """Likewise for a node's solution x, whose support `live` holds, and leaves as it is.

        The cuts hold in the whole tree. One is dropped when it has been slack at several nodes.
        """
        return self._with_cuts(x, limits, _NODE_SHARE, _IDLE_NODES)

    def with_binding_cuts(self) -> "Root":
        none = Cuts(zero_matrix(len(self.model.c), 0), np.zeros(0))
        return self._rebuilt(none, most_idle=0) if self._aged().any() else self

    def within(self, lower: Floats, upper: Floats) -> "Root":
        """Solve again with tighter bounds on the integer columns, on which later cuts may rest.

        The new root takes over `live`.
        """
        model = with_integer_bounds(self.model, lower, upper)
        self.live.options = DUAL
        return replace(self, model=model, result=self.live.bound(model))

    def _with_cuts(self, x: Floats, limits: Limits, share: float, most_idle: int) -> "Root | None":
        cuts = self.separation.cuts_for(self.model, x, self.live.phases, limits, share)
        if cuts is None:
            return None
        patience = _ROUND_ITERATIONS + 5 * self.model.shape[0]
        return limits.within(patience, lambda: self._rebuilt(cuts, most_idle))

    def _aged(self) -> Indices:
        """A cut is idle if its slack is in the support."""
        rows = self.live.phases.state.supports() - len(self.model.c)
        rows = rows[rows >= self.own_rows]
        idle = np.zeros_like(self.idle)
        idle[rows] = self.idle[rows] + 1
        return idle

    def _rebuilt(self, cuts: Cuts, most_idle: int) -> "Root":
        model, idle, count = self.model, self._aged(), len(cuts.right)
        kept = np.flatnonzero(idle <= most_idle).astype(np.int32)
        larger = Model(
            model.c,
            with_rows(model.matrix, kept, transposed(cuts.rows)),
            np.concatenate([model.row_lower[kept], np.full(count, -np.inf)]),
            np.concatenate([model.row_upper[kept], cuts.right]),
            *(model.lower, model.upper),
            constant=model.constant,
            integer=model.integer,
        )
        rows = np.concatenate([kept, np.full(count, -1, np.int32)])
        live = self.live.restructured(
            larger, Origins(rows, np.arange(len(model.c), dtype=np.int32))
        )
        live.options = DUAL
        idle = np.concatenate([idle[kept], np.zeros(count, np.int32)])
        return Root(larger, self.own_rows, live, live.bound(larger), self.separation, idle)
