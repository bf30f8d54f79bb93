"""From what a caller gives to the checked arrays of a model."""

from collections import Counter
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core._arrays import first_bad
from adaptive.core.errors import ModelError
from adaptive.core.matrix import Flags, Floats, Matrix, as_matrix

_Array = TypeVar("_Array", bound=np.ndarray)


def frozen(array: _Array) -> _Array:
    """Return a read-only view, which unlike the array itself cannot be made writable again."""
    array.setflags(write=False)
    return array.view()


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
    return frozen(vector)


def checked_flags(what: str, given: ArrayLike | None, size: int) -> Flags:
    """A 2 may be meant as an index, or as SciPy's code for a semi-continuous column."""
    if given is None or isinstance(given, bool):
        return frozen(np.full(size, bool(given)))
    if type(given) is np.ndarray and given.dtype == np.bool_ and given.shape == (size,):
        return frozen(given.copy())
    numbers = checked_vector(what, given, size)
    flags: Flags = numbers != 0
    for k in np.flatnonzero(numbers != flags):
        raise ModelError(f"{what}[{k}] must be True or False, not {numbers[k]:g}")
    return frozen(flags)


def plain_numbers(what: str, given: Any) -> Floats:
    """Return an option's one or more numbers. NumPy alone would take text and booleans too."""
    items = np.asarray(given, object).ravel()
    if any(isinstance(item, str | bytes | bool | np.bool_) for item in items):
        raise ModelError(f"{what} must be one number or several, not {given!r:.60}")
    return np.atleast_1d(real_numbers(what, given))


def checked_records(what: str, given: Any, kind: type) -> list[Any]:
    """None stands for no record."""
    records = [] if given is None else list(given) if np.iterable(given) else [None]
    if not all(isinstance(record, kind) for record in records):
        raise ModelError(f"{what} must hold adaptive.{kind.__name__} records, not {given!r:.60}")
    return records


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


def checked_names(what: str, given: Iterable[str], size: int) -> tuple[str, ...]:
    if isinstance(given, set | frozenset) and size > 1:
        raise ModelError(f"{what} must be a sequence: a set has no order")
    try:
        names = tuple(map(str, given))
    except TypeError:
        raise ModelError(f"{what} must be a sequence, not {given!r:.60}") from None
    if len(names) != size:
        raise ModelError(f"{what} has {len(names)} entries, but the model needs {size}")
    if len(set(names)) != size:
        raise ModelError(f"{what} holds {Counter(names).most_common(1)[0][0]!r} more than once")
    return names
