"""All the efficient vertices in decision space.

They are connected by edges, so a search that tries every edge from each of them finds them all. The
edges at a vertex are the rays of the cone of its tight bounds, however degenerate it is.
"""

from collections import deque
from collections.abc import Iterator

import numpy as np
from scipy import linalg

from adaptive.core.errors import ModelError
from adaptive.core.keywords import spelled
from adaptive.core.matrix import Flags, Floats
from adaptive.core.sizes import FLOATS
from adaptive.multi._cone import Cone
from adaptive.multi.efficiency import improvement
from adaptive.multi.goals import Goals, Point

_TIGHT = 1e-8
_NO_VERTICES = "the plans hold a whole line, so they have no vertices to list"


def efficient_vertices(goals: Goals, first: Floats) -> Iterator[Point]:
    """`first` maximises a sum of all the objectives with positive weights."""
    polyhedron = _Polyhedron(goals)
    first = polyhedron.vertex_near(first)
    seen, waiting = {polyhedron.tight(first).tobytes()}, deque([first])
    while waiting:
        x = waiting.popleft()
        _, gain, weights = improvement(goals, x)
        if gain:
            continue
        yield goals.point(x, weights)
        for neighbour in polyhedron.neighbours(x):
            if (key := polyhedron.tight(neighbour).tobytes()) not in seen:
                seen.add(key)
                waiting.append(neighbour)


def require_small(goals: Goals) -> None:
    FLOATS.require(goals.model, spelled("plans", True), "pareto alone, which lists the front")


class _Polyhedron:
    """Gx <= h, within the space that the equations leave."""

    def __init__(self, goals: Goals) -> None:
        model = self._model = goals.model
        self._limits = goals.limits
        lines = np.vstack([np.eye(len(model.c)), model.A.toarray()])
        lengths = np.linalg.norm(lines, axis=1)
        lower, upper = (
            np.append(model.lower, model.row_lower),
            np.append(model.upper, model.row_upper),
        )
        used = lengths > 0
        lines, lower, upper = (part[used] for part in (lines, lower, upper))
        lines, lower, upper = (
            lines / lengths[used, None],
            lower / lengths[used],
            upper / lengths[used],
        )
        equal = lower == upper
        self._free = linalg.null_space(lines[equal]) if equal.any() else np.eye(len(model.c))
        G, h = np.vstack([lines[~equal], -lines[~equal]]), np.append(upper[~equal], -lower[~equal])
        self._G, self._h = G[np.isfinite(h)], h[np.isfinite(h)]

    def tight(self, x: Floats) -> Flags:
        tight: Flags = self._h - self._G @ x <= _TIGHT * (1 + np.abs(self._G) @ np.abs(x))
        return tight

    def vertex_near(self, x: Floats) -> Floats:
        """Return a vertex of the least face that holds x, in which a free column may rest at 0."""
        while self._free.size:
            _, sizes, axes = np.linalg.svd(self._G[self.tight(x)] @ self._free)
            ways = axes[np.count_nonzero(sizes > 1e-10) :].T
            if not ways.size:
                break
            ends = (self._end(x, sign * self._free @ ways[:, 0]) for sign in (1, -1))
            end = next((end for end in ends if end is not None), None)
            if end is None:
                raise ModelError(_NO_VERTICES)
            self._limits.check_time()
            x = end
        return x

    def neighbours(self, x: Floats) -> Iterator[Floats]:
        for edge in self._edges(self._G[self.tight(x)] @ self._free):
            if (end := self._end(x, self._free @ edge / np.linalg.norm(edge))) is not None:
                yield end

    def _end(self, x: Floats, direction: Floats) -> Floats | None:
        """Return where a bound that is not yet tight stops the move, if one does."""
        speeds = self._G @ direction
        blocks = (speeds > 1e-10) & ~self.tight(x)
        if not blocks.any():
            return None
        end = x + ((self._h - self._G @ x)[blocks] / speeds[blocks]).min() * direction
        end[np.abs(end) < 1e-12 * np.abs(end).max()] = 0.0
        clipped: Floats = np.clip(end, self._model.lower, self._model.upper)
        return clipped

    def _edges(self, tight: Floats) -> Floats:
        """In the slacks of some independent rows the cone is an orthant, cut by the rest."""
        dimension = tight.shape[1]
        if not dimension:
            return np.zeros((0, 0))
        if len(tight) < dimension or np.linalg.matrix_rank(tight, tol=1e-10) < dimension:
            raise ModelError(_NO_VERTICES)
        order = linalg.qr(tight.T, mode="r", pivoting=True)[1]
        edges, cone = -np.linalg.inv(tight[order[:dimension]]), Cone(dimension)
        for normal in -tight[order[dimension:]] @ edges:
            self._limits.check_time()
            if np.abs(normal).max() > 1e-10:
                cone.cut(normal / np.abs(normal).max())
        return cone.rays[cone.slots()] @ edges.T
