"""Branching on the sets, semi-continuous columns and indicator rows that have no big M."""

from collections.abc import Sequence

import numpy as np

from adaptive.core.conditions import SOS
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.handlers.disjunctions import shortfalls
from adaptive.integer.handlers.handler import Handler, NodePoint, Side

_TINY = 1e-300  # the score of a breach that rounding hides
_NOISE = 1e-9  # a lower score waits until the point has failed as a plan


class Unlinked(Handler):
    """The handler that branches on such conditions. A value that is not exactly zero is non-zero.

    An indicator row has a slack column for each of its limits, so every side is one of bounds.
    """

    def __init__(
        self,
        stated: Model,
        sets: Sequence[SOS],
        semis: Sequence[int],
        slacks: Sequence[tuple[int, int, int]],
    ) -> None:
        """Each slack comes with the binary, and the value of it, at which it must be zero."""
        self._stated, self._sets, self._semis = stated, sets, np.array(semis, int)
        self._slacks, self._binaries, self._values = np.array(slacks, int).reshape(-1, 3).T
        lengths = np.array([len(each.columns) for each in sets], int)
        self._members = np.array([j for each in sets for j in each.columns], int)
        self._starts = np.cumsum(lengths) - lengths
        self._has_partner = np.repeat([each.kind == 2 for each in sets], lengths)
        self._has_partner[self._starts + lengths - 1] = False
        parts = self._members, self._semis, self._slacks, self._binaries
        self.locked = self.branched = np.concatenate(parts)
        self._calls = self._next_rounding = 0.0

    def __len__(self) -> int:
        return len(self._sets) + len(self._semis) + len(self._slacks)

    def enforce(self, node: NodePoint) -> list[Side]:
        """Split the condition that x or its ray breaks most."""
        x, sizes = node.x, np.abs(node.x) + (0.0 if node.ray is None else np.abs(node.ray))
        is_broken = (of_slacks := self._slack_scores(x, sizes)) > 0
        scores = np.concatenate([self._set_scores(sizes), self._semi_scores(x, sizes), of_slacks])
        if scores.max() <= (0.0 if node.is_whole or node.ray is not None else _NOISE):
            return []
        is_on = node.is_fixed(self._binaries) & (x[self._binaries] == self._values)
        if (is_broken & is_on).any():
            return [Side(self._slacks[is_on], 0.0, 0.0)]
        self._try_rounding(node, is_broken)
        if (k := int(scores.argmax())) < len(self._sets):
            return self._set_sides(self._sets[k], sizes)
        if (k := k - len(self._sets)) < len(self._semis):
            return self._semi_sides(self._semis[k : k + 1], x)
        return self._indicator_sides(k - len(self._semis), x)

    def _try_rounding(self, node: NodePoint, is_broken: np.ndarray) -> None:
        """Switch the broken indicator rows off, and the non-zero semi-continuous columns on.

        That keeps more of the other rows than the nearest sides do. The tries grow rarer.
        """
        self._calls += 1
        if self._calls >= self._next_rounding:
            self._next_rounding = 10 + 1.2 * self._calls
            x, j, stated = node.x.copy(), self._semis, self._stated
            x[self._binaries[is_broken]] = 1 - self._values[is_broken]
            x[j] = np.where(x[j] == 0, 0.0, np.clip(x[j], stated.lower[j], stated.upper[j]))
            node.offer(x)

    def _set_scores(self, sizes: Floats) -> Floats:
        """Return the share of each set's magnitudes that lies outside its best window."""
        if not self._sets:
            return np.zeros(0)
        sizes = sizes[self._members]
        share = self._outside(sizes) / np.maximum(np.add.reduceat(sizes, self._starts), 1e-6)
        return np.where(self._outside(np.sign(sizes)) > 0, np.maximum(share, _TINY), 0.0)

    def _outside(self, sizes: Floats) -> Floats:
        windows = sizes + self._has_partner * np.roll(sizes, -1)
        best = np.maximum.reduceat(windows, self._starts)
        outside: Floats = np.add.reduceat(sizes, self._starts) - best
        return outside

    def _semi_scores(self, x: Floats, sizes: Floats) -> Floats:
        short, size = shortfalls(self._stated, self._semis, x), sizes[self._semis]
        share = np.minimum(short, size) / np.maximum(short + size, _TINY)
        return np.where((short > 0) & (size > 0), np.maximum(share, _TINY), 0.0)

    def _slack_scores(self, x: Floats, sizes: Floats) -> Floats:
        excess, share_on = sizes[self._slacks], np.abs(x[self._binaries] - (1 - self._values))
        score = np.maximum(share_on * excess / (1 + excess), _TINY)
        return np.where((excess > 0) & (share_on > 0), score, 0.0)

    def _set_sides(self, broken: SOS, sizes: Floats) -> list[Side]:
        """Split at the centre of the non-zeros, after Beale and Tomlin (1970)."""
        kind, members = broken.kind, np.array(broken.columns)
        sizes = sizes[members]
        used = np.flatnonzero(sizes)
        centre = int(np.average(used, weights=sizes[used]) + (kind - 1) / 2)
        last = min(max(centre, used[0] + kind - 1), used[-1] - 1)  # that the first side keeps
        zeroed = [slice(last + 1, None), slice(last + 2 - kind)]
        zeroed.sort(key=lambda part: sizes[part].sum())
        return [Side(members[part], 0.0, 0.0) for part in zeroed]

    def _semi_sides(self, j: np.ndarray, x: Floats) -> list[Side]:
        sides = [Side(j, self._stated.lower[j], self._stated.upper[j]), Side(j, 0.0, 0.0)]
        return sides if shortfalls(self._stated, j, x) < np.abs(x[j]) else sides[::-1]

    def _indicator_sides(self, k: int, x: Floats) -> list[Side]:
        j, value = self._binaries[k], self._values[k]
        columns = np.append(j, self._slacks[(self._binaries == j) & (self._values == value)])
        ends = np.where(columns == j, float(value), 0.0)
        sides = [Side(columns, ends, ends), Side(columns[:1], 1.0 - value, 1.0 - value)]
        return sides if abs(x[j] - value) < 0.5 else sides[::-1]
