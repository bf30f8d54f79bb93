"""ELECTRE III (Roy, 1978): how credible it is that x outranks y, and the two distillations."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Flags
from adaptive.ranking.relations import Exact, net_wins

_ZERO, _ONE = Fraction(0), Fraction(1)


class Thresholds(NamedTuple):
    """Differences in one criterion: up to q none counts, from p it fully does, and v is a veto."""

    q: Fraction
    p: Fraction
    v: Fraction


def credibility(
    gains: Exact,
    weights: Sequence[Fraction],
    thresholds: Sequence[Thresholds],
    check_time: Callable[[], None],
) -> Exact:
    """σ_xy = C · Π (1 - d_k) / (1 - C) over the d_k > C, where, with D = g(y) - g(x),

    C = Σ w_k [(p_k - D_k) / (p_k - q_k)] and d_k = [(D_k - p_k) / (v_k - p_k)], clipped to [0, 1].
    """
    sigma = np.full((len(gains), len(gains)), _ONE)
    for x, own in enumerate(gains):
        check_time()
        for y, other in enumerate(gains):
            lines = list(zip(other - own, thresholds, weights, strict=True))
            concordance = sum(w * (1 - _share(D, q, p)) for D, (q, p, _), w in lines)
            sigma[x, y] = concordance
            for D, (_, p, v), _ in lines:
                if (discordance := _share(D, p, v)) > concordance:
                    sigma[x, y] *= (1 - discordance) / (1 - concordance)
    return sigma


def _share(value: Fraction, low: Fraction, high: Fraction) -> Fraction:
    return _ZERO if value <= low else _ONE if value >= high else (value - low) / (high - low)


def _discrimination(level: Fraction | Exact) -> Fraction | Exact:
    """s(λ) = 0.3 - 0.15 λ."""
    return Fraction(3, 10) - level * Fraction(3, 20)


class Distiller:
    """Credibilities are held as their places among all the levels, which compare quickly."""

    def __init__(self, sigma: Exact, check_time: Callable[[], None]) -> None:
        self._levels = sorted({_ZERO, *sigma.flat})
        places = {level: k for k, level in enumerate(self._levels)}
        self._sigma = np.array([[places[level] for level in line] for line in sigma])
        np.fill_diagonal(self._sigma, 0)
        self._is_clear: Flags = sigma - sigma.T > _discrimination(sigma)
        self._check_time = check_time

    def places(self, way: int) -> NDArray[np.intp]:
        """Return figures that are greater for better classes. 1 descends, and -1 ascends."""
        places, left = np.zeros(len(self._sigma), np.intp), np.arange(len(self._sigma))
        while len(left):
            self._check_time()
            chosen = self._next_class(left, way)
            places[chosen] = way * len(left)
            left = np.setdiff1d(left, chosen)
        return places

    def _next_class(self, kept: NDArray[np.intp], way: int) -> NDArray[np.intp]:
        level = self._sigma[np.ix_(kept, kept)].max()
        while True:
            among = np.ix_(kept, kept)
            sigma, old = self._sigma[among], self._levels[level]
            below = bisect_left(self._levels, old - _discrimination(old))
            level = sigma[sigma < below].max(initial=0)
            wins = way * net_wins((sigma > level) & self._is_clear[among])
            kept = kept[wins == wins.max()]
            if len(kept) == 1 or level == 0:
                return np.asarray(kept)
