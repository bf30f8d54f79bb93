"""The root's relaxation, and the cuts in it."""

from dataclasses import dataclass, replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_rows, worst_breach
from adaptive.core.answer import Answer, Doubt
from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Flags, Floats, Origins, zero_matrix
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.support import IN_SUPPORT
from adaptive.integer._lines import transposed
from adaptive.integer.cuts.separation import Cuts, Separation
from adaptive.lp.driver import solve_lp
from adaptive.lp.live import DUAL, LiveLP
from adaptive.sparse._safe import leeways
from adaptive.sparse._stacking import with_rows

_ROUND_ITERATIONS = 10_000  # and five for each row


def is_proven(model: Model, result: Answer) -> bool:
    """Tell if a relaxation's bound, or its Farkas ray, is fit to prune by."""
    if result.ray is not None and result.status == "infeasible":
        wider = evidence.infeasible(with_leeway(model), result.ray)
        return result.exact_evidence is not None or (wider is not None and not wider.doubt)
    return result.status in ("optimal", "infeasible") and Doubt.PROOF not in result.doubt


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
    result: Answer
    separation: Separation
    debug_plan: Floats | None = None  # see `Problem`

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
        return cls(model, model.shape[0], live, result, Separation(model))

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
        cuts = self.separation.cuts_for(self.model, self.result.x, self.live.phases, limits)
        if cuts is None:
            return None
        patience = _ROUND_ITERATIONS + 5 * self.model.shape[0]
        return limits.within(patience, lambda: self._rebuilt(cuts))

    def with_binding_cuts(self) -> "Root":
        none = Cuts(zero_matrix(len(self.model.c), 0), np.zeros(0))
        return self if self._kept().all() else self._rebuilt(none)

    def _kept(self) -> Flags:
        assert self.result.support is not None
        kept: Flags = self.result.support.rows != IN_SUPPORT
        kept[: self.own_rows] = True
        return kept

    def _rebuilt(self, cuts: Cuts) -> "Root":
        model, count = self.model, len(cuts.right)
        kept = np.flatnonzero(self._kept()).astype(np.int32)
        larger = Model(
            model.c,
            with_rows(model.matrix, kept, transposed(cuts.rows)),
            np.concatenate([model.row_lower[kept], np.full(count, -np.inf)]),
            np.concatenate([model.row_upper[kept], cuts.right]),
            *(model.lower, model.upper),
            constant=model.constant,
            integer=model.integer,
        )
        if self.debug_plan is not None and (fault := worst_breach(larger, self.debug_plan)):
            raise AssertionError(f"after a round of cuts, the debug plan {fault}")
        rows = np.concatenate([kept, np.full(count, -1, np.int32)])
        live = self.live.restructured(
            larger, Origins(rows, np.arange(len(model.c), dtype=np.int32))
        )
        live.options = DUAL
        return replace(self, model=larger, live=live, result=live.bound(larger))
