"""Stage 2: quasi-Newton steps on the conditions of optimality (Hald and Madsen, 1981)."""

from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.nonlinear.linear_stage import Step

_ACTIVE = 1e-12  # a smaller multiplier is rounding


class Lines:
    """The rows and then the bounds of a region, as lower <= Gx <= upper."""

    def __init__(self, region: Model) -> None:
        self.G = np.vstack([region.A.toarray(), np.eye(region.shape[1])])
        self.lower = np.concatenate([region.row_lower, region.lower])
        self.upper = np.concatenate([region.row_upper, region.upper])

    def reach(self, x: Floats, h: Floats) -> float:
        """Return the share of h that keeps the limits, but for rounding."""
        at, change = self.G @ x, self.G @ h
        room = np.where(change > 0, self.upper - at, at - self.lower)
        room = np.maximum(room, 0.0) + 1e-13 * (1 + np.abs(self.G) @ (np.abs(x) + np.abs(h)))
        is_passed = np.abs(change) > room
        return float((room[is_passed] / np.abs(change[is_passed])).min(initial=1.0))


class ActiveSet(NamedTuple):
    functions: tuple[int, ...]
    lines: tuple[int, ...]
    sides: tuple[int, ...]  # of those: 1 at the lower limit, -1 at the upper, and 0 for an equation

    @classmethod
    def of(cls, step: Step, lines: Lines) -> "ActiveSet":
        used = np.flatnonzero(np.abs(step.v) > _ACTIVE * np.abs(step.v).max(initial=0.0))
        sides = np.sign(step.v[used]) * (lines.lower[used] < lines.upper[used])
        parts = np.flatnonzero(step.u > _ACTIVE), used, sides.astype(int)
        return cls(*(tuple(part.tolist()) for part in parts))


class Curvature:
    """B, which stands for the Hessian of Σ u_i f_i, by Powell's damped BFGS formula."""

    def __init__(self, n: int) -> None:
        self.B, self._is_new = np.eye(n), True

    def learn(self, h: Floats, y: Floats) -> None:
        """B += yy' / h'y - Bhh'B / h'Bh, where y is the change of Σ u_i g_i along h."""
        if self._is_new and h @ y > 0:
            self.B, self._is_new = self.B * (h @ y) / (h @ h), False
        Bh = self.B @ h
        if not (kappa := h @ Bh) > 1e-300:
            return
        if h @ y < 0.2 * kappa:
            theta = 0.8 * kappa / (kappa - h @ y)
            y = theta * y + (1 - theta) * Bh
        self.B = self.B + np.outer(y, y) / (h @ y) - np.outer(Bh, Bh) / kappa


def newton_step(
    x: Floats, values: Floats, slopes: Floats, active: ActiveSet, lines: Lines, B: Floats
) -> Step | None:
    """Solve Bh + Σ u_i g_i - G'v = 0, Σ u_i = 1, f_i + g_i'h = z and G(x + h) = b where active.

    Return None if the system is singular, or a multiplier has the wrong sign.
    """
    rows, used, sides = (np.array(part, np.intp) for part in active)
    n, k = len(x), len(rows)
    ends = np.where(sides > 0, lines.lower[used], lines.upper[used])
    normals = np.block(
        [[slopes[rows], -np.ones((k, 1))], [-lines.G[used], np.zeros((len(used), 1))]]
    )
    system = np.block([[np.pad(B, (0, 1)), normals.T], [normals, np.zeros((len(normals),) * 2)]])
    right = np.concatenate(
        [np.zeros(n), [-1.0], values.max() - values[rows], lines.G[used] @ x - ends]
    )
    try:
        h, z, own, of_lines = np.split(np.linalg.solve(system, right), [n, n + 1, n + 1 + k])
    except np.linalg.LinAlgError:
        return None
    if not (np.isfinite(h).all() and (own >= 0).all() and (sides * of_lines >= 0).all()):
        return None
    u, v = np.zeros(len(values)), np.zeros(len(lines.G))
    u[rows], v[used] = own, of_lines
    return Step(h, -float(z[0]), u, v)


def lagrangian_gradient(slopes: Floats, step: Step, lines: Lines) -> Floats:
    """Σ u_i g_i - G'v"""
    return step.u @ slopes - step.v @ lines.G


def residual(x: Floats, values: Floats, slopes: Floats, step: Step, lines: Lines) -> float:
    """R = ‖(Σ u_i g_i - G'v, F - f_I, G_J x - b_J)‖, which is 0 at a stationary point."""
    used = step.v != 0
    ends = np.where(step.v > 0, lines.lower, lines.upper)[used]
    parts = lagrangian_gradient(slopes, step, lines), (values.max() - values)[step.u > 0]
    return float(np.linalg.norm(np.concatenate([*parts, lines.G[used] @ x - ends])))
