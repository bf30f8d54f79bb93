"""Branching on special ordered sets, semi-continuous columns and indicator rows."""

from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.sparse.products import times

_TINY = 1e-300  # the score of a breach that rounding hides


class Side(NamedTuple):
    """One side of a disjunction: ranges for some columns, and indicator rows that then hold."""

    columns: np.ndarray
    lower: Floats | float
    upper: Floats | float
    rows: tuple[int, ...] = ()


class Disjunctions:
    """A model's conditions in one order: the sets, the semi-continuous columns, the indicators.

    They apply to its relaxation, which may have further rows and columns after the model's own.
    No tolerance applies here: a value that is not exactly zero counts as non-zero.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.sets = [each for each in model.sos if len(each.columns) > each.kind]
        has_gap = (model.lower <= model.upper) & ((model.lower > 0) | (model.upper < 0))
        self.semis = np.flatnonzero(model.semicontinuous & has_gap)
        self.rows, self.binaries, self.values = np.array(model.indicators, int).reshape(-1, 3).T
        lengths = np.array([len(each.columns) for each in self.sets], int)
        self._members = np.array([j for each in self.sets for j in each.columns], int)
        self._starts = np.cumsum(lengths) - lengths
        self._has_partner = np.repeat([each.kind == 2 for each in self.sets], lengths)
        self._has_partner[self._starts + lengths - 1] = False

    def __len__(self) -> int:
        return len(self.sets) + len(self.semis) + len(self.rows)

    def restricted(self, relaxed: Model, sides: list[Side]) -> Model:
        lower, upper = relaxed.lower.copy(), relaxed.upper.copy()
        for columns, least, most, _ in sides:
            lower[columns] = np.maximum(lower[columns], least)
            upper[columns] = np.minimum(upper[columns], most)
        rows = [i for side in sides for i in side.rows]
        row_lower, row_upper = relaxed.row_lower.copy(), relaxed.row_upper.copy()
        row_lower[rows], row_upper[rows] = self.model.row_lower[rows], self.model.row_upper[rows]
        return relaxed.replace(lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)

    def nearest_sides(self, x: Floats) -> list[Side]:
        """Return a side of every disjunction, so that all the plans within them keep the model."""
        sides = []
        for k, each in enumerate(self.sets):
            first = self.window(k, x)
            others = each.columns[:first] + each.columns[first + each.kind :]
            sides.append(Side(np.array(others), 0.0, 0.0))
        j, is_on = self.semis, self.are_on(x)
        lower, upper = (
            np.where(is_on, end[j], 0.0) for end in (self.model.lower, self.model.upper)
        )
        whole = np.round(x[self.binaries])
        rows = tuple(self.rows[whole == self.values].tolist())
        return [*sides, Side(j, lower, upper), Side(self.binaries, whole, whole, rows)]

    def rounded(self, node: Model, x: Floats) -> Floats:
        """Return x with its broken indicator rows off, and its non-zero semi-continuous columns on.

        That keeps more of the other rows than the nearest sides do, though at a cost.
        """
        x, j = x.copy(), self.semis
        is_broken = self._row_scores(node, x, np.zeros(len(x))) > 0
        x[self.binaries[is_broken]] = 1 - self.values[is_broken]
        x[j] = np.where(x[j] == 0, 0.0, np.clip(x[j], self.model.lower[j], self.model.upper[j]))
        return x

    def window(self, k: int, x: Floats) -> int:
        """Return the place in set k from which its one or two largest neighbours run."""
        sizes = np.abs(x[list(self.sets[k].columns)])
        return int((sizes if self.sets[k].kind == 1 else sizes[:-1] + sizes[1:]).argmax())

    def are_on(self, x: Floats) -> Flags:
        """Mark the semi-continuous columns that are nearer to their bounds than to zero."""
        is_on: Flags = self._shortfalls(x) < np.abs(x[self.semis])
        return is_on

    def split(
        self, node: Model, x: Floats, ray: Floats | None = None, among: Flags | bool = True
    ) -> list[Side]:
        """Return the sides of the disjunction that x or its ray breaks most, the nearer first.

        Each side rules out what was broken. The list is empty if nothing is.
        """
        ray = np.zeros(len(x)) if ray is None else ray
        sizes = np.abs(x) + np.abs(ray)
        parts = self._set_scores(sizes), self._semi_scores(x, sizes), self._row_scores(node, x, ray)
        scores = np.concatenate(parts) * among
        if not scores.any():
            return []
        k = int(scores.argmax())
        if k < len(self.sets):
            return self._set_sides(k, sizes)
        if (k := k - len(self.sets)) < len(self.semis):
            return self._semi_sides(k, x)
        return self._row_sides(k - len(self.semis), x)

    def _set_scores(self, sizes: Floats) -> Floats:
        """Return the share of each set's magnitudes that lies outside its best window."""
        if not self.sets:
            return np.zeros(0)
        sizes = sizes[self._members]
        share = self._outside(sizes) / np.maximum(np.add.reduceat(sizes, self._starts), 1e-6)
        return np.where(self._outside(np.sign(sizes)) > 0, np.maximum(share, _TINY), 0.0)

    def _outside(self, sizes: Floats) -> Floats:
        windows = sizes + self._has_partner * np.roll(sizes, -1)
        best = np.maximum.reduceat(windows, self._starts)
        outside: Floats = np.add.reduceat(sizes, self._starts) - best
        return outside

    def _shortfalls(self, x: Floats) -> Floats:
        j = self.semis
        distances: Floats = np.abs(x[j] - np.clip(x[j], self.model.lower[j], self.model.upper[j]))
        return distances

    def _semi_scores(self, x: Floats, sizes: Floats) -> Floats:
        short, size = self._shortfalls(x), sizes[self.semis]
        share = np.minimum(short, size) / np.maximum(short + size, _TINY)
        return np.where((short > 0) & (size > 0), np.maximum(share, _TINY), 0.0)

    def _row_scores(self, node: Model, x: Floats, ray: Floats) -> Floats:
        """A row that the node enforces already is for the LP to keep."""
        if not len(i := self.rows):
            return np.zeros(0)
        lower, upper = self.model.row_lower[i], self.model.row_upper[i]
        activity, change = times(node, x)[0][i], times(node, ray)[0][i]
        excess = np.abs(activity - np.clip(activity, lower, upper))
        excess += (change != 0) & np.isfinite(np.where(change > 0, upper, lower))
        excess += lower > upper
        is_free = np.isinf(node.row_lower[i]) & np.isinf(node.row_upper[i])
        share_on = np.abs(x[self.binaries] - (1 - self.values))
        is_broken = is_free & (excess > 0) & (share_on > 0)
        return np.where(is_broken, np.maximum(share_on * excess / (1 + excess), _TINY), 0.0)

    def _set_sides(self, k: int, sizes: Floats) -> list[Side]:
        """Split at the centre of the non-zeros, after Beale and Tomlin (1970)."""
        kind, members = self.sets[k].kind, np.array(self.sets[k].columns)
        sizes = sizes[members]
        used = np.flatnonzero(sizes)
        centre = int(np.average(used, weights=sizes[used]) + (kind - 1) / 2)
        last = min(max(centre, used[0] + kind - 1), used[-1] - 1)  # that the first side keeps
        zeroed = [slice(last + 1, None), slice(last + 2 - kind)]
        zeroed.sort(key=lambda part: sizes[part].sum())
        return [Side(members[part], 0.0, 0.0) for part in zeroed]

    def _semi_sides(self, k: int, x: Floats) -> list[Side]:
        j = self.semis[k : k + 1]
        sides = [Side(j, self.model.lower[j], self.model.upper[j]), Side(j, 0.0, 0.0)]
        return sides if self.are_on(x)[k] else sides[::-1]

    def _row_sides(self, k: int, x: Floats) -> list[Side]:
        j, value = self.binaries[k : k + 1], float(self.values[k])
        sides = [Side(j, value, value, (int(self.rows[k]),)), Side(j, 1 - value, 1 - value)]
        return sides if abs(x[j[0]] - value) < 0.5 else sides[::-1]
