"""An ellipsoid and its cuts, after Walukiewicz (1983). They need two or more dimensions."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats


class Cut(NamedTuple):
    """Keeps the points whose depth behind the centre, against `a`, is between α and η."""

    a: Floats
    alpha: float
    eta: float = 1.0


class Shape(NamedTuple):
    """In units of the old ellipsoid: the centre's move, the new axis along it, and the others."""

    gamma: float
    omega: float
    sigma: float


@dataclass(frozen=True, eq=False)
class Ellipsoid:
    """The points y with (y - x)'J⁻¹(y - x) <= 1. J is held as Q'Q, so that it stays definite."""

    x: Floats
    Q: Floats

    def reach(self, a: Floats) -> float:
        """√(a'Ja), the most that a'y differs from a'x."""
        return float(np.linalg.norm(self.Q @ a))

    def cut_by(self, a: Floats, upper: float, lower: float = -math.inf) -> Cut:
        """α = (a'x - upper)/√(a'Ja) and η = min(1, (a'x - lower)/√(a'Ja))"""
        value, reach = float(a @ self.x), self.reach(a)
        if not reach:
            return Cut(a, math.inf)
        return Cut(a, (value - upper) / reach, min(1.0, (value - lower) / reach))

    def surrogate_weights(self, A: Floats, b: Floats) -> Floats:
        """Return u >= 0 for the cut u'Ay <= u'b, from violated rows.

        The deepest has u = (AJA')⁻¹(Ax - b). Rows that this would give a negative weight get none.
        """
        images = A @ self.Q.T
        reach = np.linalg.norm(images, axis=1)
        images /= reach[:, None]
        scaled = np.linalg.lstsq(images @ images.T, (A @ self.x - b) / reach, rcond=None)[0]
        weights: Floats = np.maximum(scaled, 0.0) / reach
        return weights

    def after(self, cut: Cut) -> "Ellipsoid":
        """With q = Qa/‖Qa‖: x ← x - γQ'q and Q ← σQ - (σ - ω)qq'Q."""
        gamma, omega, sigma = shape(cut)
        q = self.Q @ cut.a / self.reach(cut.a)
        g = q @ self.Q
        return Ellipsoid(self.x - gamma * g, sigma * self.Q - (sigma - omega) * np.outer(q, g))


def shape(cut: Cut) -> Shape:
    """Return the smallest ellipsoid around what the cut keeps, for 0 <= α < 1."""
    n = len(cut.a)
    return _deep_shape(n, cut.alpha) if cut.eta >= 1 else _range_shape(n, cut.alpha, cut.eta)


def shrinkage(cut: Cut) -> float:
    """The volume is multiplied by ωσ^(n-1)."""
    _, omega, sigma = shape(cut)
    return omega * sigma ** (len(cut.a) - 1)


def _deep_shape(n: int, alpha: float) -> Shape:
    """γ = (1 + nα)/(n + 1), ω = n(1 - α)/(n + 1), σ² = n²(1 - α²)/(n² - 1)"""
    sigma = n * math.sqrt((1 - alpha**2) / (n**2 - 1))
    return Shape((1 + n * alpha) / (n + 1), n * (1 - alpha) / (n + 1), sigma)


def _range_shape(n: int, alpha: float, eta: float) -> Shape:
    """σ² = n²/(n² - 1) · (1 - (η² + α²)/2 + √((η² - α²)²/4 + (1 - η²)(1 - α²)/n²))

    With r(τ) = √(1 - (1 - τ²)/σ²): ω = (η - α)/(r(η) + r(α)) and γ = α + ω·r(α).
    """
    near, far = 1 - alpha**2, 1 - eta**2
    root = math.sqrt((near - far) ** 2 / 4 + near * far / n**2)
    square = n**2 / (n**2 - 1) * ((near + far) / 2 + root)
    r_near, r_far = (math.sqrt(max(0.0, 1 - side / square)) for side in (near, far))
    omega = (eta - alpha) / (r_near + r_far)
    return Shape(alpha + omega * r_near, omega, math.sqrt(square))
