"""The root's relaxation, and the cuts in it."""

from dataclasses import dataclass, replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_rows, worst_breach
from adaptive.core.answer import Answer, Doubt
from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Flags, Floats, Indices
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.parts import DEFAULT_PARTS, Parts
from adaptive.core.support import IN_SUPPORT
from adaptive.integer._lines import transposed
from adaptive.integer.cuts.separation import Separation
from adaptive.integer.tree.rows import Rows, with_rows_changed
from adaptive.lp.driver import solve_lp
from adaptive.lp.live import LiveLP
from adaptive.sparse._safe import leeways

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
    def first(
        cls, model: Model, options: Options, limits: Limits, parts: Parts = DEFAULT_PARTS
    ) -> "Root":
        own = Options(
            method=options.method,
            step=options.step,
            leaving=options.leaving,
            interior=options.interior,
        )
        live = LiveLP(model, limits, options=own)
        result = live.bound(model)
        if not (is_proven(model, result) or (result.status == "unbounded" and not result.doubt)):
            # Fractions may take over here, and would hold any rounding against the model.
            wider = with_leeway(model)
            again = unless_stopped(solve_lp(wider, Options(), limits))
            if again.status != "numerical_trouble":
                model, result, live = wider, again, LiveLP(wider, limits, again.support)
        return cls(model, model.shape[0], live, result, Separation(model, parts))

    @cached_property
    def is_proven(self) -> bool:
        return is_proven(self.model, self.result)

    @property
    def row_ids(self) -> Indices:
        return -1 - np.arange(self.model.shape[0] - self.own_rows, dtype=np.int32)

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
        rows = Rows(transposed(cuts.rows), np.full(len(cuts.right), -np.inf), cuts.right)
        return limits.within(patience, lambda: self._rebuilt(rows))

    def with_binding_cuts(self) -> "Root":
        return self if self._kept().all() else self._rebuilt(None)

    def _kept(self) -> Flags:
        assert self.result.support is not None
        kept: Flags = self.result.support.rows != IN_SUPPORT
        kept[: self.own_rows] = True
        return kept

    def _rebuilt(self, cuts: Rows | None) -> "Root":
        model, live = with_rows_changed(self.model, self.live, self._kept(), cuts)
        if self.debug_plan is not None and (fault := worst_breach(model, self.debug_plan)):
            raise AssertionError(f"after a round of cuts, the debug plan {fault}")
        return replace(self, model=model, live=live, result=live.bound(model))
