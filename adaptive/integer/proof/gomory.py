"""Gomory's mixed-integer cuts, each proven on the two sides of its split.

Let t_k >= 0 be the distance of a non-support column or row from its bound. A row of Γ reads
x_j + Σ a_k t_k = β. With r_k the rounding of a_k where t_k is whole, and g = a - r, the sum
p = x_j + Σ r_k t_k is whole, and p + Σ g_k t_k = β. For f = β - ⌊β⌋, either p <= ⌊β⌋ and
Σ g_k t_k / f >= 1, or p > ⌊β⌋ and Σ g_k t_k / (f - 1) >= 1. The cut takes the larger coefficients.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from adaptive.certify.plans import whole_rows
from adaptive.core.certificate import Leaf, Split, Terms
from adaptive.core.matrix import Floats
from adaptive.core.support import AT_UPPER, IN_SUPPORT
from adaptive.engine._algebra import solved as solved_with_support
from adaptive.exact.form import timed
from adaptive.integer.proof.bounds import float_bounds
from adaptive.integer.proof.multipliers import Rounder, denominator
from adaptive.integer.proof.relaxation import Solved
from adaptive.integer.proof.system import Lemma, System
from adaptive.sparse.products import inner, transposed_times

_AWAY = 0.01  # from a whole number; nearer, the multipliers grow large
_MOST_ROWS = 100  # of Γ, in a round
_SIZE = 1e9  # of a cut's largest coefficient, unless smaller ones are whole
_FAINT = 1e-6  # of that: smaller coefficients would trouble the LP
_SIMPLE = 1000  # the largest denominator that is cleared
_VANISHED = 1e-9
_MOST_PARALLEL = 0.9  # the cosine between two cuts of one round


class _Proposal(NamedTuple):
    depth: float
    cut: Floats  # cut · x >= cut · χ + 1
    split: Floats
    sides: list[tuple[Floats, float]]  # the multipliers of the rows, and that of the split


class Gomory:
    """For one solved LP, whose rows have these numbers in the system."""

    def __init__(self, lp: Solved, numbers: list[int], system: System) -> None:
        self._lp, self._system, model = lp, system, lp.model
        self._lower, self._upper = float_bounds(system)
        self._rounder = Rounder(model, numbers, system)
        lower = np.concatenate([model.lower, model.row_lower])
        upper = np.concatenate([model.upper, model.row_upper])
        places = np.concatenate([lp.point.support.columns, lp.point.support.rows])
        self._ways = np.where(places == IN_SUPPORT, 0.0, np.where(places == AT_UPPER, -1.0, 1.0))
        ends = np.where(places == AT_UPPER, upper, lower)
        self._moves = lower < upper
        is_whole = np.concatenate([model.integer, whole_rows(model)])
        self._is_whole = is_whole & (ends == np.floor(ends))

    def cuts(self, most_entries: int, check_time: Callable[[], None]) -> Iterator[Lemma]:
        """Yield the deepest first, but none that is nearly parallel to an earlier one."""
        proposals = (self._proposal(*place) for place in timed(self._fractional(), check_time))
        taken: list[Floats] = []
        for proposal in sorted(filter(None, proposals), key=lambda each: -each.depth):
            check_time()
            direction = proposal.cut * proposal.depth
            if np.count_nonzero(np.abs(direction) > 1e-9) > most_entries:
                continue
            if all(inner(direction, other) < _MOST_PARALLEL for other in taken) and (
                lemma := self._proven(proposal)
            ):
                taken.append(direction)
                yield lemma

    def _fractional(self) -> list[tuple[int, int]]:
        """Return the positions and the columns whose values are furthest from whole."""
        x, integer = self._lp.point.x, self._lp.model.integer
        away = np.where(integer & (np.abs(x) < 1e6), np.abs(x - np.rint(x)), 0.0)
        support = self._lp.phases.state.supports().tolist()
        places = [(r, j) for r, j in enumerate(support) if j < len(x) and away[j] > _AWAY]
        return sorted(places, key=lambda place: -away[place[1]])[:_MOST_ROWS]

    def _proposal(self, position: int, j: int) -> _Proposal | None:
        model, phases, x = self._lp.model, self._lp.phases, self._lp.point.x
        side = np.zeros(model.shape[0])
        side[position] = 1.0
        y = phases.form.model_rows(solved_with_support(phases.state, side, True))
        line = np.concatenate([transposed_times(model, y)[0], -y])
        a, f = self._ways * line / line[j], x[j] % 1
        r = np.where(self._is_whole, np.ceil(a - f), 0.0)
        down, up = (a - r) / f, (a - r) / (f - 1)
        largest = np.where(self._moves, np.maximum(down, up), 0.0)
        cut, split = self._in_columns(largest), np.rint(self._in_columns(r))
        split[j] += 1
        norm = math.sqrt(inner(cut, cut))
        if not (norm < 1e5 and np.abs(split).max() < 1e9):
            return None
        if norm < _VANISHED:  # the cut is 0 >= 1
            cut, norm = 0 * cut, _VANISHED
        sides = [
            (((largest - own) * self._ways)[len(x) :], weight)
            for own, weight in ((down, -1 / f), (up, 1 / (1 - f)))
        ]
        return _Proposal(1 / norm, cut, split, sides)

    def _in_columns(self, coefficients: Floats) -> Floats:
        """Turn the coefficients of t into those of x."""
        signed, n = coefficients * self._ways, len(self._lower)
        return signed[:n] + transposed_times(self._lp.model, signed[n:])[0]

    def _proven(self, proposal: _Proposal) -> Lemma | None:
        """Rounding has made it another cut, whose right side is whatever the leaves prove."""
        x = self._lp.point.x
        scale, cut = self._whole(proposal.cut)
        split = Split(math.floor(inner(proposal.split, x)), _terms(proposal.split))
        leaves = [self._leaf(scale * y, scale * weight) for y, weight in proposal.sides]
        lemma = self._system.lemma(_terms(cut), [split, *leaves])
        is_deep = lemma and inner(cut, x) + 0.5 * scale < lemma.cut.lower < 2**53
        return lemma if is_deep else None

    def _whole(self, cut: Floats) -> tuple[float, Floats]:
        """Return a scale, and the cut's coefficients as whole numbers."""
        if not (largest := np.abs(cut).max()):
            return _SIMPLE, cut
        cut = np.where(np.abs(cut) < _FAINT * largest, 0.0, cut)
        if below := denominator(cut / largest, _SIMPLE):
            is_whole = self._lp.model.integer[cut != 0].all()
            scale = below / largest * (1 if is_whole else _SIZE / _SIMPLE)
            return scale, np.rint(scale * cut)
        scale = _SIZE / largest
        outwards = np.isinf(self._upper) * 1.0 - np.isinf(self._lower)
        return scale, np.rint(scale * cut) + outwards * (cut != 0)

    def _leaf(self, y: Floats, of_split: float) -> Leaf:
        """Unless all are simple fractions, the split's multiplier keeps 15 digits."""
        if simple := self._rounder.simple(1, y, of_split):
            return simple
        leaf = self._rounder.rounded(1, y, 0.01)
        more = 10 ** max(0, 15 - len(str(int(abs(of_split) * leaf.weight))))
        terms = {i: more * y for i, y in leaf.terms.items()}
        weight = more * leaf.weight
        return Leaf(weight, terms | {-1: round(of_split * weight)})


def _terms(line: Floats) -> Terms:
    used = line.nonzero()[0]
    return dict(zip(used.tolist(), map(int, line[used].tolist()), strict=True))
