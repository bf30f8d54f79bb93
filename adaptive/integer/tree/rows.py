"""The one way in which rows enter and leave the LP of the root or of a node."""

from typing import NamedTuple

import numpy as np

from adaptive.core.matrix import Flags, Floats, Matrix, Origins, zero_matrix
from adaptive.core.model import Model
from adaptive.lp.live import DUAL, LiveLP
from adaptive.sparse._stacking import with_rows


class Rows(NamedTuple):
    matrix: Matrix
    lower: Floats
    upper: Floats


def with_rows_changed(
    model: Model, live: LiveLP, kept: Flags, added: Rows | None
) -> tuple[Model, LiveLP]:
    """Return the model with some of its rows and new ones below them, and its LP."""
    n = model.shape[1]
    matrix, lower, upper = added or Rows(zero_matrix(0, n), np.zeros(0), np.zeros(0))
    old = np.flatnonzero(kept).astype(np.int32)
    changed = model._with_rows(
        with_rows(model.matrix, old, matrix),
        np.concatenate([model.row_lower[old], lower]),
        np.concatenate([model.row_upper[old], upper]),
    )
    origins = np.concatenate([old, np.full(len(lower), -1, np.int32)])
    live = live.restructured(changed, Origins(origins, np.arange(n, dtype=np.int32)))
    live.options = DUAL
    return changed, live
