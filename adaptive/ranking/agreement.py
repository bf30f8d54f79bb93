"""How far the criteria agree on the order of the alternatives."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.ranking.relations import Exact


class Agreement(NamedTuple):
    """A figure is NaN where a criterion, or all of them, gives every alternative the same value."""

    concordance: float  # Kendall's W, from 0 to 1
    kendall: Floats  # τ_b for each two criteria
    spearman: Floats


def agreement(gains: Exact) -> Agreement:
    """W = 12Q / (m²(n³ - n) - m Σ (t³ - t)), where Q is the spread of the sums of the mid-ranks."""
    from scipy.stats import kendalltau

    n, m = gains.shape
    ranks, ties = np.zeros((m, n)), 0
    for k, column in enumerate(gains.T):
        _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
        ranks[k] = (counts.cumsum() - (counts - 1) / 2)[places] - (n + 1) / 2
        ties += sum(t**3 - t for t in counts.tolist())
    below, lengths = m * m * (n**3 - n) - m * ties, np.sqrt((ranks * ranks).sum(axis=1))
    varied = np.flatnonzero(lengths).tolist()
    kendall, spearman = np.full((2, m, m), np.nan)
    kendall[varied, varied] = spearman[varied, varied] = 1.0
    for k, h in combinations(varied, 2):
        kendall[k, h] = kendall[h, k] = kendalltau(ranks[k], ranks[h], method="auto").statistic
        spearman[k, h] = spearman[h, k] = (ranks[k] * ranks[h]).sum() / (lengths[k] * lengths[h])
    spread = float((ranks.sum(axis=0) ** 2).sum())
    return Agreement(12 * spread / below if below else math.nan, kendall, spearman)
