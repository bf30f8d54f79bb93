"""The front in objective space, by a dual Benson scheme.

The pairs (w, t) with weights w >= 0 and t >= w'z for every attainable z form a cone. Its facets are
the front's vertices and directions, and its rays the front's facets. Each ray of the cone so far is
tried by one LP, which confirms it or gives a point or a direction that cuts it off.
"""

from collections.abc import Callable, Iterator

import numpy as np

from adaptive.core.errors import NoOptimum
from adaptive.core.matrix import Floats
from adaptive.multi._cone import Cone
from adaptive.multi.goals import Goals

_NEW = 1e-8  # of an objective's range: a point that gains less is rounding


class Benson:
    """The cone's coordinates are w for objectives scaled to their ranges, and t from one plan's."""

    def __init__(self, goals: Goals, eps: Floats) -> None:
        self.plans: dict[int, tuple[Floats, Floats]] = {}  # by cut: x, and the weights that gave it
        self._goals = goals
        self._eps = eps
        self._count = count = len(goals.C)
        self._cone = Cone(count + 1)
        self._directions = dict(enumerate(-np.eye(count)))
        self._next_cut = count + 1
        self._untried = dict.fromkeys(range(count))
        self._shortfalls: dict[int, float] = {}
        self._origin, self._scale = np.zeros(count), np.ones(count)

    @property
    def distance(self) -> float:
        """By so much, in every objective, the front may lie beyond the points' convex hull."""
        return max(self._shortfalls.values(), default=0.0)

    def run(self, on_step: Callable[[int, int], None]) -> None:
        """`on_step` gets the numbers of points found and of rays yet to be tried."""
        self._begin()
        while self._untried:
            on_step(len(self.plans), len(self._untried))
            slot, _ = self._untried.popitem()
            self._try(slot)
        if not any(self.vertices()):
            raise NoOptimum("unbounded", "the objectives have no limit, so the front has no vertex")

    def vertices(self) -> Iterator[tuple[int, Floats]]:
        """Yield each cut whose point is a vertex of the hull, with weights from amid its facet."""
        for cut in filter(self._cone.is_facet, self.plans):
            weights = self._cone.rays[self._cone.slots(cut), : self._count]
            yield cut, (1 / weights.sum(axis=1)).dot(weights) / (len(weights) * self._scale)

    def directions(self) -> list[Floats]:
        return [d for cut, d in self._directions.items() if self._cone.is_facet(cut)]

    def facets(self) -> Iterator[tuple[Floats, float]]:
        """Yield w and the greatest w'Cx for each facet of the front."""
        for *scaled, height in self._cone.rays[self._cone.slots()]:
            weights = np.array(scaled) / self._scale
            if weights.any():
                yield weights, height + weights @ self._origin

    def _begin(self) -> None:
        goals, units = self._goals, np.eye(self._count)
        results = [goals.weighted(weights) for weights in units]
        plans = [result.x for result in results if result.x is not None]
        values = np.array(plans) @ goals.C.T
        scale = np.maximum(np.ptp(values, axis=0), 1e-3 * np.abs(values).max(axis=0))
        sizes = np.abs(goals.C).max(axis=1, initial=0.0)
        self._scale = np.where(scale > 1e-9 * sizes, scale, np.where(sizes > 0, sizes, 1.0))
        self._origin = values[0]
        self.plans[self._count] = plans[0], units[0] * (results[0].status == "optimal")

    def _try(self, slot: int) -> None:
        C, ray = self._goals.C, self._cone.rays[slot]
        weights = ray[: self._count] / self._scale
        if not (heaviest := _largest(weights)):
            return
        result = self._goals.weighted(weights / heaviest)
        assert result.x is not None
        normal = np.zeros(self._count + 1)
        if result.ray is not None:
            direction = C @ result.ray
            normal[:-1] = -direction / self._scale
            self._directions[self._next_cut] = direction / _largest(direction)
            self._cut(normal, slot)
            return
        normal[:-1], normal[-1] = (self._origin - C.dot(result.x)) / self._scale, 1.0
        gain = -float(normal.dot(ray))
        if gain <= _NEW * _largest(normal):
            return
        if gain <= weights.dot(self._eps):
            self._shortfalls[slot] = gain / weights.sum()
        else:
            self.plans[self._next_cut] = result.x, weights
            self._cut(normal, slot)

    def _cut(self, normal: Floats, slot: int) -> None:
        lost, new = self._cone.cut(normal / _largest(normal))
        if slot not in lost:
            raise NoOptimum("numerical_trouble", "rounding keeps the front from being refined")
        self._next_cut += 1
        for gone in lost:
            self._untried.pop(gone, None)
            self._shortfalls.pop(gone, None)
        self._untried |= dict.fromkeys(new)


def _largest(values: Floats) -> float:
    """With one entry for each objective, Python is several times as quick as numpy."""
    return float(max(map(abs, values.tolist())))
