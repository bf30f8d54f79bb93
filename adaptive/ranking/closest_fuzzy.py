"""The closest transitive fuzzy relation, as a mixed 0-1 model with lazy rows."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csr_array, eye_array

from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.result import Status
from adaptive.ranking.closest import Rows, as_rows, most_violated, solved_lazily


def closest_fuzzy(given: Floats, sizes: NDArray[np.intp], limits: Limits) -> tuple[Floats, Status]:
    """Minimise Σ |S*_xy - T_xy| with T_xy + T_yx = 1, r_xy + r_yx = 1 and T_xz - T_yz >= r_xy - 1.

    So r is an order, down which every column of T falls. The columns are T, r and |S* - T|.
    """
    n, scores = len(given), given @ sizes
    even = 0.5 + np.subtract.outer(scores, scores) / (2 * max(np.ptp(scores), sizes.sum()))
    places = np.argsort(np.argsort(scores, kind="stable"))
    start = np.stack([even, np.greater.outer(places, places), np.abs(given - even)])
    result = solved_lazily(_model(given, sizes), lambda x: _broken_rows(x, n), start, limits)
    return even if result.x is None else result.x[: n * n].reshape(n, n), result.status


def _model(given: Floats, sizes: NDArray[np.intp]) -> Model:
    n, target = len(given), given.ravel()
    each, others = csr_array(eye_array(n * n)), 1 - np.eye(n).ravel()
    both = each + each[np.arange(n * n).reshape(n, n).T.ravel()]
    none, ones, endless = np.zeros(n * n), np.ones(n * n), np.full(n * n, np.inf)
    return Model(
        np.concatenate([none, none, np.outer(sizes, sizes).ravel()]),
        block_array(
            [[both, None, None], [None, both, None], [each, None, each], [-each, None, each]]
        ),
        np.concatenate([ones, others, target, -target]),
        np.concatenate([ones, others, endless, endless]),
        upper=1,
        integer=np.repeat([False, True, False], n * n),
    )


def _broken_rows(values: Floats, n: int) -> Rows | None:
    """r may be taken to be transitive, which tightens the relaxation."""
    T, r, _ = values.reshape(3, n, n)
    x, y, z = most_violated(r[:, :, None] - T[:, None, :] + T[None, :, :] - 1, n)
    falling = [(1, n * n + x * n + y), (-1, x * n + z), (1, y * n + z)]
    x, y, z = most_violated(r[:, :, None] + r[None, :, :] - r[:, None, :] - 1, n)
    transitive = [(1, n * n + x * n + y), (1, n * n + y * n + z), (-1, n * n + x * n + z)]
    return as_rows([falling, transitive], [1, 1], 3 * n * n)
