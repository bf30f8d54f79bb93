"""From what a caller gives to the checked arrays of a model."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core._arrays import first_bad
from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats, Matrix, as_matrix


def real_numbers(what: str, given: Any) -> Floats:
    """Return a copy."""
    if type(given) is np.ndarray and given.dtype == np.float64:
        return given.copy()
    try:
        if not isinstance(given, float | int) and np.iscomplexobj(given):
            raise TypeError("complex number")
        return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{what} must hold real numbers: {error}") from None


def checked_vector(what: str, given: ArrayLike, size: int | None, missing: float = 0.0) -> Floats:
    """Return a read-only copy of finite numbers; `missing` is the one infinity allowed."""
    vector = real_numbers(what, given)
    if vector.ndim == 0 and size is not None:
        vector = vector.repeat(size)
    if vector.ndim != 1:
        raise ModelError(f"{what} must have one dimension, not {vector.ndim}")
    if size is not None and len(vector) != size:
        raise ModelError(f"{what} has {len(vector)} entries, but the model needs {size}")
    if (k := first_bad(vector, missing)) >= 0:
        raise ModelError(f"{what}[{k}] cannot be {vector[k]}")
    vector.setflags(write=False)
    return vector


def checked_matrix(given: Any) -> Matrix:
    try:
        matrix = as_matrix(given)
    except ModelError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"A must be a matrix of real numbers: {error}") from None
    if (k := first_bad(matrix.value, 0.0)) >= 0:
        row, column = matrix.index[k], matrix.entry_columns()[k]
        raise ModelError(f"A[{row}, {column}] cannot be {matrix.value[k]}")
    return matrix


def checked_names(what: str, given: Sequence[str], size: int) -> tuple[str, ...]:
    try:
        names = tuple(map(str, given))
    except TypeError:
        raise ModelError(f"{what} must be a sequence, not {given!r:.60}") from None
    if len(names) != size:
        raise ModelError(f"{what} has {len(names)} entries, but the model needs {size}")
    if len(set(names)) != size:
        raise ModelError(f"{what} holds {Counter(names).most_common(1)[0][0]!r} more than once")
    return names
