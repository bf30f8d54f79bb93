"""Evidence for the ellipsoid method's findings, which come without duals or rays.

With all rows and bounds written as Gx <= h, each kind is a non-negative least-squares fit.
"""

from collections.abc import Iterator

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.textbook.problem import Problem

_NOISE = 1e-12


class Faces:
    """The finite limits of a problem as Gx <= h, with rows of unit length."""

    def __init__(self, problem: Problem) -> None:
        m, n = problem.A.shape
        normals = np.vstack([problem.A, np.eye(n)])
        limits = np.r_[problem.row_upper, problem.upper, -problem.row_lower, -problem.lower]
        kept = np.flatnonzero(np.isfinite(limits))
        self._source = kept % max(m + n, 1)
        length = np.linalg.norm(normals[self._source], axis=1)
        self._scale = np.where(kept < m + n, 1.0, -1.0) / np.where(length > 0, length, 1.0)
        self._G = normals[self._source] * self._scale[:, None]
        self._h = limits[kept] * np.abs(self._scale)
        self._problem = problem

    def potentials(self, x: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield u from G'y = c on ever more of the faces near x, and x moved onto those used."""
        slack = np.maximum(self._h - self._G @ x, _NOISE)
        decades = np.ceil(np.log10(slack))
        for decade in np.unique(np.r_[-np.inf, decades]):
            y = np.zeros(len(slack))
            near = decades <= decade
            y[near] = _fit(self._G[near].T, self._problem.c)
            yield self._by_row(y), self._onto(y > 0, x)

    def farkas_ray(self) -> Floats:
        """Return u from G'y = 0 and h'y = -1."""
        size = np.abs(self._h).max(initial=0.0) or 1.0
        matrix = np.vstack([self._G.T, self._h / size])
        return self._by_row(_fit(matrix, -np.eye(len(matrix))[-1]))

    def primal_ray(self) -> Floats:
        """Return d = c - G'y at the best fit, for which Gd <= 0 and c'd = d'd."""
        c = self._problem.c
        d: Floats = c - self._G.T @ _fit(self._G.T, c)
        return np.where(np.abs(d) > _NOISE * np.abs(c).max(initial=0.0), d, 0.0)

    def _onto(self, faces: Flags, x: Floats) -> Floats:
        G, h = self._G[faces], self._h[faces]
        moved: Floats = x + np.linalg.lstsq(G, h - G @ x, rcond=None)[0]
        return np.where(np.abs(moved) > _NOISE * np.abs(moved - x), moved, 0.0)

    def _by_row(self, y: Floats) -> Floats:
        m, n = self._problem.A.shape
        y = np.where(y > _NOISE * y.max(initial=0.0), y, 0.0)
        return np.bincount(self._source, y * self._scale, m + n)[:m].astype(np.float64)


def _fit(matrix: Floats, target: Floats) -> Floats:
    """Minimise ‖matrix · y - target‖ over y >= 0, by Lawson and Hanson's active-set method."""
    y = np.zeros(matrix.shape[1])
    for _ in range(3 * len(y)):
        slope = np.where(y > 0, 0.0, (target - matrix @ y) @ matrix)
        if not slope.max() > 0.01 * _NOISE * np.linalg.norm(target):
            break
        used = y > 0
        used[slope.argmax()] = True
        previous, y = y, _fit_within(matrix, target, y, used)
        if np.array_equal(previous > 0, y > 0):
            break
    return y


def _fit_within(matrix: Floats, target: Floats, y: Floats, used: Flags) -> Floats:
    """Move y towards the best fit on the used columns, dropping each that reaches zero."""
    while True:
        best = np.zeros(len(y))
        best[used] = np.linalg.lstsq(matrix[:, used], target, rcond=None)[0]
        falling = np.flatnonzero(best < 0)
        if not len(falling):
            return best
        shares = y[falling] / (y[falling] - best[falling])
        y = y + shares.min() * (best - y)
        y[falling[shares.argmin()]] = 0.0
        used = y > 0
