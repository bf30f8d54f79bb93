"""One round of separation: every separator in turn, and then the pool's selection."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats, Indices, Matrix
from adaptive.core.model import Model
from adaptive.core.parts import Parts
from adaptive.engine.phases import Phases
from adaptive.integer.cuts._aggregation import cut_paths, cut_tableau
from adaptive.integer.cuts._cliques import cut_cliques, cut_implied_bounds
from adaptive.integer.cuts._combination import Combination
from adaptive.integer.cuts._implications import Implications
from adaptive.integer.cuts._pool import Pool
from adaptive.integer.cuts._separator import Separator
from adaptive.integer.cuts._zero_half import cut_zero_half
from adaptive.sparse.products import times

_EFFORT, _EFFORT_PER_ENTRY = 100_000, 30  # entries that a separator may visit in a round
_LP_SHARE = 0.5  # of the last solve's work, which is added to that
_MOST_EFFORT = 5e6  # so that the limits are looked at often enough
_ENGINE_UNITS = 12  # of work, for each entry visited


class Cuts(NamedTuple):
    """Column k of `rows`, times x, is at most `right[k]`."""

    rows: Matrix
    right: Floats


class _Round(NamedTuple):
    """What the separators of one round work with."""

    separator: Separator
    implications: Implications
    phases: Phases
    path_order: tuple[Indices, Floats]
    effort: float


class Routine(NamedTuple):
    """A separator by name, and its allowance as a multiple of the round's effort."""

    name: str
    run: Callable[[_Round], object]
    allowance: float = 0.0


def _cut_tableau(each: _Round) -> None:
    state = each.phases.state
    cut_tableau(each.separator, state, each.phases.form.model_rows(np.ones(state.m)))


SEPARATORS = (
    Routine("implied bounds", lambda r: cut_implied_bounds(r.separator, r.implications)),
    Routine("cliques", lambda r: cut_cliques(r.separator, r.implications, r.effort)),
    Routine("aggregation", lambda r: cut_paths(r.separator, *r.path_order), 8.0),
    Routine("zero-half", lambda r: cut_zero_half(r.separator), 0.25),
    Routine("gomory", _cut_tableau, 3.0),
)


class Separation:
    """The search for cuts that hold for all plans of a model, and what it has learnt so far."""

    def __init__(self, model: Model, parts: Parts) -> None:
        self.work = 0.0  # in the engine's units
        self._model = model
        self._parts = parts

    @cached_property
    def _implications(self) -> Implications:
        return Implications(self._model)

    @cached_property
    def _pool(self) -> Pool:
        (m, n), entries = self._model.shape, self._model.matrix.nonzeros
        return Pool(n, 5000 + 4 * m, 500_000 + 10 * entries)

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(0)

    def cuts_for(self, relaxed: Model, x: Floats, phases: Phases, limits: Limits) -> Cuts | None:
        """`relaxed` is the model with the cuts so far, and `phases` holds a support of it."""
        if "separator" in self._parts.off or not len(_fractional(relaxed, x)):
            return None
        self._fill_pool(relaxed, x, phases, limits)
        (m, n), entries = self._model.shape, self._model.matrix.nonzeros
        start, index, value, right = self._pool.select(x, 100 + (m + n) // 5, 2000 + entries)
        return Cuts(Matrix(n, start, index, value), right) if len(right) else None

    def _fill_pool(self, relaxed: Model, x: Floats, phases: Phases, limits: Limits) -> None:
        implications, effort = self._implications, self._effort(phases)
        before = implications.work
        implications.probe(_fractional(relaxed, x), before + effort)
        base = Combination(relaxed, x, times(relaxed, x)[0], implications)
        # A denser cut slows every node by more than it helps.
        separator = Separator(base, self._pool, most_entries=100 + len(x) // 5)
        shared = _Round(separator, implications, phases, self._path_order(relaxed.matrix), effort)
        for name, run, allowance in SEPARATORS:
            if self._parts.is_on("separator", name):
                began, cuts, work = perf_counter(), self._pool.count, base.work + implications.work
                if allowance:
                    separator.allow(allowance * effort)
                run(shared)
                work = _ENGINE_UNITS * (base.work + implications.work - work)
                self._parts.note("separator", name, began, max(self._pool.count - cuts, 0), work)
                limits.check_time()
        self.work += _ENGINE_UNITS * (base.work + implications.work - before)

    def _effort(self, phases: Phases) -> float:
        """A search for cuts may take longer where the LP does."""
        least = _EFFORT + _EFFORT_PER_ENTRY * self._model.matrix.nonzeros
        more = min(_LP_SHARE * phases.state.work / _ENGINE_UNITS, 5 * least)
        return min(least + more, _MOST_EFFORT)

    def _path_order(self, matrix: Matrix) -> tuple[Indices, Floats]:
        """Paths start at the rows in a new order each round, and prefer to go on by short ones."""
        lengths = np.bincount(matrix.index, minlength=matrix.rows)
        starts = self._random.permutation(matrix.rows).astype(np.int32)
        return starts, lengths * self._random.uniform(1, 2, matrix.rows)


def _fractional(model: Model, x: Floats) -> Indices:
    """Return the integer columns that are not whole, the most fractional first."""
    fraction = np.where(model.integer, np.abs(x - np.round(x)), 0.0)
    columns = np.flatnonzero(fraction > 1e-6)
    return columns[np.argsort(-fraction[columns], kind="stable")].astype(np.int32)
