"""The forms of the KKT system: the normal equations, those of the dual, and the augmented one.

All three factorize [-h A'; A 1/h]. They differ in the nodes that are eliminated first: the sparse
columns, the sparse rows, or none.
"""

import math

import numpy as np

from adaptive.cholesky._graph import bipartite
from adaptive.cholesky.analysis import Analysis, analyse
from adaptive.core.matrix import Flags, Indices, Matrix
from adaptive.sparse._meter import Meter

_DENSE, _DENSE_TIMES = 40, 10  # a line is dense if longer than that, and so many times the mean
USUAL_ITERATIONS = 25
_BYTES_PER_LINE, _BYTES_PER_ENTRY = 400, 60  # what the method needs besides its factor
_BETTER = 0.6  # of the work: the normal equations are the most accurate, and a change must pay
_WORTH = 0.04  # of the factorizations' work, which a further analysis may cost


class KKTForm:
    """The best form so far. They are analysed one at a time, so that each cost can be weighed."""

    def __init__(self, pattern: Matrix) -> None:
        rows = np.bincount(pattern.index, minlength=pattern.rows).astype(np.int32)
        self._lengths = lengths = np.concatenate([np.diff(pattern.start), rows])
        is_column = np.arange(len(lengths)) < pattern.columns
        columns, rows_first = (_sparse(lengths, side) for side in (is_column, ~is_column))
        self._candidates = [columns, rows_first, np.zeros(len(lengths), bool)]
        if _graph_work(lengths, rows_first) < _BETTER * _graph_work(lengths, columns):
            self._candidates[:2] = rows_first, columns
        self._augmented: Matrix | None = None
        self.best: Analysis | None = None

    @property
    def next_work(self) -> float:
        """The work that `try_next` is expected to take; infinite if nothing is worth a try."""
        factors = math.inf if self.best is None else USUAL_ITERATIONS * self.best.factor_work
        while self._candidates:
            if (work := _analysis_work(self._lengths, self._candidates[0])) <= _WORTH * factors:
                return work
            del self._candidates[0]
        return math.inf

    @property
    def forecast(self) -> float:
        """The work that the interior method and the finish are expected to take."""
        if (best := self.best) is None:
            return math.inf
        vectors = 100.0 * best.matrix.rows + 3.0 * best.matrix.nonzeros
        return USUAL_ITERATIONS * (best.iteration_work + vectors)

    def try_next(self, matrix: Matrix, meter: Meter, memory: int) -> None:
        """Keep the next candidate if it is better, and its factor fits in `memory` bytes."""
        first = self._candidates.pop(0)
        memory -= _BYTES_PER_LINE * len(first) + _BYTES_PER_ENTRY * matrix.nonzeros
        if memory <= 0:
            return
        if self._augmented is None:
            entries = bipartite(matrix.rows, matrix.start, matrix.index, matrix.value)
            self._augmented = Matrix(len(first), *entries)
        most_work = math.inf if self.best is None else _BETTER * self.best.factor_work
        self.best = analyse(self._augmented, first, meter, most_work, memory) or self.best


def _sparse(lengths: Indices, side: Flags) -> Flags:
    mean = float(lengths[side].sum()) / max(int(side.sum()), 1)
    sparse: Flags = side & (lengths <= max(_DENSE, _DENSE_TIMES * mean))
    return sparse


def _analysis_work(lengths: Indices, first: Flags) -> float:
    """An entry of A that is left in the graph costs the ordering far more than one of a product."""
    direct = int(lengths.sum()) - 2 * int(lengths[first].sum())
    return _graph_work(lengths, first) + 400.0 * direct


def _graph_work(lengths: Indices, first: Flags) -> float:
    products = np.square(lengths[first], dtype=float).sum()
    return float(20.0 * products + 1200.0 * np.count_nonzero(~first))
