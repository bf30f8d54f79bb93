"""Rounds of cuts on the root's relaxation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_rows
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Flags, Floats, Indices, Matrix, Origins, zero_matrix
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Doubt, Result
from adaptive.core.support import IN_SUPPORT
from adaptive.integer._combination import Combination
from adaptive.integer._cuts import Separator
from adaptive.integer._lines import transposed
from adaptive.lp.driver import solve_lp
from adaptive.lp.live import DUAL, LiveLP
from adaptive.sparse._safe import leeways
from adaptive.sparse._stacking import with_rows
from adaptive.sparse.products import times

_GOMORY_ROWS = 200  # the most fractional ones
_ROUND_ITERATIONS = 2000  # and five for each row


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
        return cls(model, model.shape[0], live, result)

    @cached_property
    def is_proven(self) -> bool:
        return is_proven(self.model, self.result)

    @property
    def bound(self) -> float:
        bound = self.result.bound
        return bound if bound is not None and self.is_proven else -np.inf

    def with_more_cuts(self, limits: Limits) -> "Root | None":
        """Drop the cuts that do not bind, and add new ones; None if none come, or they stall."""
        start, index, value, right = self._separated()
        if not len(right):
            return None
        cuts = Matrix(len(self.model.c), start, index, value)
        patience = _ROUND_ITERATIONS + 5 * self.model.shape[0]
        return limits.within(patience, lambda: self._rebuilt(cuts, right))

    def with_binding_cuts(self) -> "Root":
        none = zero_matrix(len(self.model.c), 0)
        return self if self._kept().all() else self._rebuilt(none, np.zeros(0))

    def _separated(self) -> tuple[Indices, Indices, Floats, Floats]:
        model, matrix, x = self.model, self.model.matrix, self.result.x
        assert x is not None
        n, phases = len(x), self.live.phases
        activity = times(model, x)[0]
        base = Combination(model, x, activity)
        # A denser cut slows every node by more than it helps.
        separator = Separator(base, 2 * _GOMORY_ROWS + 4 * self.own_rows, most_entries=100 + n // 5)
        separator.from_rows(self.own_rows)
        fraction = np.where(model.integer, np.abs(x - np.round(x)), 0.0)
        by_position = np.concatenate([fraction, np.zeros(matrix.rows)])[phases.state.supports()]
        positions = np.argsort(-by_position, kind="stable")[:_GOMORY_ROWS].astype(np.int32)
        row_scale = phases.form.model_rows(np.ones(matrix.rows))
        separator.from_support(phases.state, positions[by_position[positions] > 0.01], row_scale)
        return separator.deepest(50 + self.own_rows // 10)

    def _kept(self) -> Flags:
        assert self.result.support is not None
        kept: Flags = self.result.support.rows != IN_SUPPORT
        kept[: self.own_rows] = True
        return kept

    def _rebuilt(self, cuts: Matrix, right: Floats) -> "Root":
        """`cuts` holds each new row as a column."""
        model, kept = self.model, np.flatnonzero(self._kept()).astype(np.int32)
        larger = Model(
            model.c,
            with_rows(model.matrix, kept, transposed(cuts)),
            np.concatenate([model.row_lower[kept], np.full(len(right), -np.inf)]),
            np.concatenate([model.row_upper[kept], right]),
            *(model.lower, model.upper),
            constant=model.constant,
            integer=model.integer,
        )
        rows = np.concatenate([kept, np.full(len(right), -1, np.int32)])
        live = self.live.restructured(
            larger, Origins(rows, np.arange(len(model.c), dtype=np.int32))
        )
        live.options = DUAL
        return Root(larger, self.own_rows, live, live.bound(larger))
