"""Relations between alternatives, in fractions. `gains` are values of which more is better."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Flags

Exact = NDArray[np.object_]  # of fractions


def preference_shares(gains: Exact, weights: Sequence[Fraction]) -> Exact:
    """S_xy = Σ w_k over the criteria by which x is better than y."""
    shares = np.full((len(gains), len(gains)), Fraction(0))
    for column, weight in zip(gains.T, weights, strict=True):
        shares[np.greater.outer(column, column)] += weight
    return shares


def fuzzy_relation(shares: Exact) -> Exact:
    """S*_xy = (1 + S_xy - S_yx) / 2, which splits the weight of the ties."""
    relation: Exact = (1 + shares - shares.T) / 2
    return relation


def agrepref_relation(shares: Exact, indifference: Fraction, preference: Fraction) -> Flags:
    """xPy if the ties weigh less than θ_I, and S_xy - S_yx >= θ_P."""
    relation: Flags = (1 - shares - shares.T < indifference) & (shares - shares.T >= preference)
    return relation


def net_wins(relation: Flags) -> NDArray[np.intp]:
    """In a transitive relation, xPy gives x the greater figure."""
    wins: NDArray[np.intp] = relation.sum(axis=1) - relation.sum(axis=0)
    return wins
