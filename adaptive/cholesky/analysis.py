"""The symbolic analysis: an order, the shape of the factor, and what it will cost."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptive.cholesky import _symbolic
from adaptive.cholesky._band import band_order
from adaptive.cholesky._graph import schur_graph
from adaptive.cholesky._minimum_fill import minimum_fill
from adaptive.core.caching import cached_property
from adaptive.core.matrix import Flags, Indices, Matrix
from adaptive.sparse._meter import Meter

_BYTES_PER_EDGE = 24  # while the graph grows, and then with the quotient graph beside it
_FLOP = 0.04  # counted work, in a large matrix product
_USUAL_SOLVES = 4


class Supernodes(NamedTuple):
    """Runs of columns of L that have the same rows."""

    widths: Indices
    heights: Indices
    parents: Indices  # their number for a root


@dataclass(frozen=True, eq=False)
class Analysis:
    """The `eliminated` nodes of `matrix` come first, and L is the factor of the others."""

    matrix: Matrix
    eliminated: Indices
    kept: Indices
    graph: tuple[Indices, Indices]  # of the Schur complement, whose node k is kept[k]
    graph_order: Indices
    supernodes: Supernodes

    @cached_property
    def panels(self) -> NDArray[np.intp]:
        """Three lines: the width of each panel, its height, and where its `rows` begin."""
        return _symbolic.panels(self.supernodes.widths, self.supernodes.heights)

    @property
    def order(self) -> Indices:
        return self.kept[self.graph_order]

    @cached_property
    def entries(self) -> int:
        return int((self.panels[0] * self.panels[1]).sum())

    @property
    def memory(self) -> int:
        """The bytes that the factor will take."""
        indices = int(self.panels[1].sum()) + 3 * self.matrix.nonzeros
        return 8 * self.entries + 8 * indices + 100 * self.matrix.rows

    @cached_property
    def factor_work(self) -> float:
        """The counted work of one factorization."""
        widths, heights = self.panels[:2].astype(float)
        below = heights - widths
        products = np.square(np.diff(self.matrix.start)[self.eliminated], dtype=float).sum()
        updates = (0.4 + _FLOP * widths) * below * (below + np.minimum(below, 100.0))
        panels = 300.0 + (3.0 + _FLOP * widths) * widths * heights
        return float(0.8 * products + 5.0 * self.matrix.nonzeros + (updates + panels).sum())

    @cached_property
    def solve_work(self) -> float:
        """The counted work of one solve."""
        rows = float(self.panels[1].sum())
        return (
            1.0 * self.entries + 2.0 * rows + 1.6 * self.matrix.nonzeros + 24.0 * self.matrix.rows
        )

    @property
    def iteration_work(self) -> float:
        """The counted work of one factorization and the solves that usually follow it."""
        return self.factor_work + _USUAL_SOLVES * self.solve_work

    def rows(self, meter: Meter) -> Indices:
        """Return the rows of all supernodes, end to end."""
        return _symbolic.supernode_rows(*self.graph, self.graph_order, *self.supernodes, meter)


def analyse(
    matrix: Matrix,
    first: Flags,
    meter: Meter,
    most_work: float = math.inf,
    most_memory: int = 2**62,
) -> Analysis | None:
    """Return None if a factorization would need more work, or more bytes, than these.

    `matrix` holds both triangles without the diagonal. No two `first` nodes may be adjacent.
    """
    eliminated, kept = (np.flatnonzero(nodes).astype(np.int32) for nodes in (first, ~first))
    # With lines of one length together, the processor foresees where each loop ends.
    eliminated = eliminated[np.argsort(np.diff(matrix.start)[eliminated], kind="stable")]
    graph = schur_graph(matrix.start, matrix.index, kept, most_memory // _BYTES_PER_EDGE, meter)
    most_flops = min(most_work / _FLOP, (most_memory / 4) ** 1.5 / 3)  # a dense factor has the most
    order = None if graph is None else minimum_fill(*graph, most_flops, meter)
    if graph is None or order is None:
        return None
    analysis = Analysis(matrix, eliminated, kept, graph, *_supernodal(graph, order, meter))
    order, flops = band_order(*graph, meter)
    if _FLOP * flops < analysis.factor_work:
        banded = Analysis(matrix, eliminated, kept, graph, *_supernodal(graph, order, meter))
        analysis = min(analysis, banded, key=lambda candidate: candidate.iteration_work)
    fits = analysis.memory <= most_memory and analysis.factor_work <= most_work
    return analysis if fits else None


def _supernodal(
    graph: tuple[Indices, Indices], order: Indices, meter: Meter
) -> tuple[Indices, Supernodes]:
    """Return an order with the same fill in which each supernode is one run, and those runs."""
    order, parents = _symbolic.postordered(order, _symbolic.elimination_tree(*graph, order, meter))
    counts = _symbolic.column_counts(*graph, order, parents, meter)
    last = _symbolic.supernodes(parents, counts)
    ends, number, sizes = np.unique(last, return_inverse=True, return_counts=True)
    widths, above = sizes.astype(np.int32), np.append(number, len(ends))[parents[ends]]
    supernodes = Supernodes(widths, widths + counts[ends] - 1, above.astype(np.int32))
    return order[np.argsort(last, kind="stable")], supernodes
