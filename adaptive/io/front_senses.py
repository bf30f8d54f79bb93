"""The senses of a front's objectives, which its CSV does not state, from its weights.

Point i is optimal for its weights w_i. So the true signs s (-1 for a minimum) satisfy

    sum over k of s_k w_ik (z_ik - z_jk) >= 0    for every other point j,

and as a rule no other signs do.
"""

from itertools import product

import numpy as np

from adaptive.core.matrix import Floats

_MOST_OBJECTIVES = 12  # all signs are tried
_MOST_POINTS = 200  # that are looked at, evenly spread
_TOLERANCE = 1e-7  # relative to the size of the terms


def front_senses(z: Floats, weights: Floats) -> list[str | None]:
    """Return None for a sense that the points leave open. Both arrays have a row for each point."""
    points, count = z.shape
    if count > _MOST_OBJECTIVES:
        return [None] * count
    signs = np.array(list(product((1, -1), repeat=count)))
    step = 1 + points // _MOST_POINTS
    z, weights = z[::step], weights[::step]
    with np.errstate(all="ignore"):
        for own, w in zip(z, weights, strict=True):
            slack = _TOLERANCE * (np.abs(own) + np.abs(z)) @ np.abs(w)
            signs = signs[(signs @ (w * (own - z)).T >= -slack).all(axis=1)]
    return [{(1,): "max", (-1,): "min"}.get(tuple(set(left))) for left in signs.T.tolist()]
