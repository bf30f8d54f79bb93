"""A saved support as bytes, and how it outlives a change of rows.

The bytes hold a weight and a column for each position, and then a bit for each column and slack,
which is set if its target is an upper bound.
"""

import numpy as np

from adaptive.core.matrix import Flags, Indices
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT, Support


def packed_support(support: Support) -> bytes:
    """Return the bytes of a support that has come from elsewhere."""
    rows_at_upper = support.rows == AT_LOWER  # a slack is minus its row's activity
    inside = np.flatnonzero(np.concatenate([support.columns, support.rows]) == IN_SUPPORT)
    at_upper = np.concatenate([support.columns == AT_UPPER, rows_at_upper])
    return _packed(np.ones(len(inside)), inside, at_upper)


def carried_over(packed: bytes, old: Indices, new: Indices, m: int, lines: int) -> bytes | None:
    """Return the support for an LP whose last rows have the ids `new`, and no longer `old`.

    The slacks of new rows join it. None means that one of the rows that have gone was binding.
    """
    first, old_m = lines - len(new), m - len(new) + len(old)
    weights = np.frombuffer(packed, np.float32, old_m)
    support = np.frombuffer(packed, np.int32, old_m, 4 * old_m)
    bits = np.unpackbits(np.frombuffer(packed, np.uint8, offset=8 * old_m), bitorder="little")
    _, stayed, moved = np.intersect1d(old, new, assume_unique=True, return_indices=True)
    heirs = np.append(np.arange(first), np.full(len(old), -1))
    heirs[first + stayed] = first + moved
    is_kept, added = heirs[support] >= 0, first + np.delete(np.arange(len(new)), moved)
    if is_kept.sum() + len(added) != m:
        return None
    at_upper = np.zeros(lines, bool)
    at_upper[:first], at_upper[first + moved] = bits[:first], bits[first + stayed]
    weights = np.append(weights[is_kept], np.ones(len(added)))
    return _packed(weights, np.append(heirs[support][is_kept], added), at_upper)


def _packed(weights: np.ndarray, inside: np.ndarray, at_upper: Flags) -> bytes:
    bits = np.packbits(np.append(at_upper, False), bitorder="little")
    return weights.astype(np.float32).tobytes() + inside.astype(np.int32).tobytes() + bits.tobytes()
