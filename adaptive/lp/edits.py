"""Changes to a model's rows, columns, costs and bounds.

Each function checks what it is given, and returns a new model, so a bad change harms nothing. The
digits of a file that floats do not hold follow their numbers.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress, count
from numbers import Integral
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.conditions import has_conditions, renumber_conditions, require_binary_indicators
from adaptive.core.errors import ModelError
from adaptive.core.magnitudes import SMALLEST_INFINITY
from adaptive.core.matrix import Flags, Floats, Matrix, zero_matrix
from adaptive.core.model import Model, opened
from adaptive.core.text import quote
from adaptive.core.validation import (
    checked_flags,
    checked_matrix,
    checked_names,
    checked_vector,
    real_numbers,
)
from adaptive.sparse._stacking import with_rows

Kind = Literal["row", "column"]
Which = int | str | slice | Sequence[int | str] | np.ndarray
Side = ArrayLike | EllipsisType
Names = str | Sequence[str] | None

_BOUNDS = {"row": ("row_lower", "row_upper"), "column": ("lower", "upper")}
_FIELDS = {"row": _BOUNDS["row"], "column": ("c", "lower", "upper", "integer")}
_PREFIXES = {"row": "r", "column": "x"}


def with_added_columns(
    model: Model,
    c: ArrayLike,
    A: Any,
    lower: ArrayLike,
    upper: ArrayLike,
    integer: ArrayLike,
    names: Names,
) -> Model:
    m, costs = model.matrix.rows, None if isinstance(c, float | int) else real_numbers("c", c)
    k = 1 if costs is None else costs.size
    block = zero_matrix(m, k) if A is None else _block(A, "column", m, k)
    if block.rows != m:
        raise ModelError(f"A has {block.rows} rows, but the model has {m}")
    k = block.columns
    if costs is not None and costs.ndim == 1 and len(costs) != k:
        raise ModelError(f"A has {k} columns, but c has {len(costs)} entries")
    is_integer = integer if isinstance(integer, bool) else checked_flags("integer", integer, k)
    added = _extended(
        model, "column", k, (_numbers("c", c, k), *_range(lower, upper, k), is_integer), names
    )
    added._assign(matrix=model.matrix.with_columns(block).freeze())
    return added


def with_added_rows(
    model: Model, A: Any, lower: ArrayLike, upper: ArrayLike, names: Names
) -> Model:
    m, n = model.shape
    block = _block(A, "row", n, 0)
    if block.columns != n:
        raise ModelError(f"A has {block.columns} columns, but the model has {n}")
    added = _extended(model, "row", block.rows, _range(lower, upper, block.rows), names)
    _set_matrix(added, lambda old, new: with_rows(old, np.arange(m, dtype=np.int32), new), block)
    return added


def without(model: Model, kind: Kind, kept: Flags) -> Model:
    """Delete the rows or columns that are not `kept`. The others keep their names."""
    smaller, origins = model._copy(keeps_bounds=False), np.flatnonzero(kept).astype(np.int32)
    for field in _FIELDS[kind]:
        smaller._set(field, getattr(model, field)[kept], origins)
    smaller._assign(**{f"{kind}_names": tuple(compress(getattr(model, f"{kind}_names"), kept))})
    nothing = zero_matrix(0, model.matrix.columns)
    if kind == "row":
        _set_matrix(smaller, lambda old, new: with_rows(old, origins, new), nothing)
    else:
        _set_matrix(smaller, lambda old, _: old.of_columns(kept), nothing)
    if has_conditions(model):
        lines = {"row": np.arange(model.shape[0]), "column": np.arange(model.shape[1])}
        renumber_conditions(model, smaller, *(lines | {kind: origins}).values())
    return smaller


def with_costs(model: Model, which: Which, c: ArrayLike) -> Model:
    changed, places = model._copy(keeps_bounds=True), _distinct(model, "column", which)
    _overwrite(changed, "c", places, _numbers("c", c, len(places)))
    return changed


def with_bounds(model: Model, kind: Kind, which: Which, lower: Side, upper: Side) -> Model:
    """A side that is `...` stays as it is."""
    changed, places = model._copy(keeps_bounds=False), _distinct(model, kind, which)
    sides = list(zip(_BOUNDS[kind], (lower, upper), strict=True))
    low, high = (getattr(model, field)[places] if given is ... else given for field, given in sides)
    for (field, given), values in zip(sides, _range(low, high, len(places)), strict=True):
        if given is not ...:
            _overwrite(changed, field, places, values)
    require_binary_indicators(changed)
    return changed


def indices(model: Model, kind: Kind, which: Which) -> np.ndarray:
    """Return the rows or columns that indices, names, a slice or a mask select."""
    size = model.shape[kind == "column"]
    given: Any = which.item() if isinstance(which, np.ndarray) and not which.ndim else which
    given = [given] if isinstance(given, str | Integral) else given
    try:
        given = np.arange(size)[given] if isinstance(given, slice) else given
        if not (type(given) is np.ndarray and given.ndim == 1 and given.dtype.kind in "iub"):
            given = _listed(model, kind, list(given))
    except ModelError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"{kind}s are given by index or by name, not as {which!r:.60}") from None
    if given.dtype == bool:
        if len(given) != size:
            raise ModelError(f"the mask has {len(given)} entries, but the model has {size} {kind}s")
        return np.flatnonzero(given)
    if (listed := given.tolist()) and not 0 <= min(listed) <= max(listed) < size:
        k = next(k for k in listed if not 0 <= k < size)
        raise ModelError(f"there is no {kind} {k}: the model has {size}, counted from 0")
    return np.asarray(given)


def _listed(model: Model, kind: Kind, items: list[Any]) -> np.ndarray:
    kinds = set(map(type, items))
    if kinds and kinds <= {bool, np.bool_}:
        return np.array(items)
    if bool in kinds or not all(issubclass(each, str | Integral) for each in kinds):
        raise TypeError
    if any(issubclass(each, str) for each in kinds):
        known = dict(zip(getattr(model, f"{kind}_names"), count()))
        for name in (item for item in items if isinstance(item, str) and item not in known):
            raise ModelError(f"there is no {kind} {quote(name)}")
        items = [known.get(item, item) for item in items]
    return np.array(items, np.int64)


def _distinct(model: Model, kind: Kind, which: Which) -> np.ndarray:
    places = indices(model, kind, which)
    if len(set(places.tolist())) < len(places):
        name = getattr(model, f"{kind}_names")[np.bincount(places.astype(int)).argmax()]
        raise ModelError(f"{kind} {quote(name)} is given more than once")
    return places


def _block(A: Any, kind: Kind, length: int, lines_if_empty: int) -> Matrix:
    """A vector is one row or column. Each has `length` entries, so with 0 an empty list is any."""
    given = A if isinstance(A, np.ndarray) or hasattr(A, "tocsc") else real_numbers("A", A)
    if given.ndim == 1:
        lines = 1 if given.shape[0] else 0 if length else lines_if_empty
        length = given.shape[0] or length
        given = given.reshape((lines, length) if kind == "row" else (length, lines))
    return checked_matrix(given)


def _numbers(what: str, given: ArrayLike, size: int, missing: float = 0.0) -> Floats | float:
    """One ordinary number for all needs no array, which would cost much of a warm solve's time."""
    if isinstance(given, float | int) and (abs(given) < SMALLEST_INFINITY or given == missing):
        return given
    if given is None and missing:
        raise ModelError(f"{what} cannot be None: a missing bound is {missing}")
    return checked_vector(what, given, size, missing)


def _range(lower: ArrayLike, upper: ArrayLike, size: int) -> tuple[Floats | float, Floats | float]:
    low, high = _numbers("lower", lower, size, -math.inf), _numbers("upper", upper, size, math.inf)
    return (
        opened(low, high, -math.inf) if isinstance(low, np.ndarray) else low,
        opened(high, low, math.inf) if isinstance(high, np.ndarray) else high,
    )


def _extended(model: Model, kind: Kind, size: int, vectors: Sequence[Any], names: Names) -> Model:
    larger, key = model._copy(keeps_bounds=False), f"{kind}_names"
    for field, values in zip(_FIELDS[kind], vectors, strict=True):
        first = getattr(model, field)
        longer = np.empty(len(first) + size, first.dtype)
        longer[: len(first)], longer[len(first) :] = first, values
        larger._set(field, longer)
    # Default names that nobody has asked for yet stay to be made.
    if names is not None or key in vars(model):
        old = getattr(model, key)
        larger._assign(**{key: old + _new_names(kind, old, names, size)})
    return larger


def _new_names(kind: Kind, old: tuple[str, ...], names: Names, size: int) -> tuple[str, ...]:
    # For a few names, searching the tuple is quicker than making a set of it.
    taken = old if size < 4 else set(old)
    if names is None:
        defaults = (f"{_PREFIXES[kind]}{k}" for k in count(len(old) + 1))
        unused = (name for name in defaults if name not in taken)
        return tuple(next(unused) for _ in range(size))
    new = checked_names("names", [names] if isinstance(names, str) else names, size)
    for name in filter(taken.__contains__, new):
        raise ModelError(f"there is a {kind} {quote(name)} already")
    return new


def _overwrite(model: Model, field: str, places: np.ndarray, values: Floats | float) -> None:
    changed, origins = getattr(model, field).copy(), None
    changed[places] = values
    if field in model._decimals:
        origins = np.arange(len(changed))
        origins[places] = -1
    model._set(field, changed, origins)


def _set_matrix(model: Model, change: Callable[[Matrix, Matrix], Matrix], new: Matrix) -> None:
    """The same change, made to the entries' positions, shows where their digits go."""
    old = model.matrix
    model._assign(matrix=change(old, new).freeze())
    if "A" in model._decimals:
        positions = replace(old, value=np.arange(old.nonzeros, dtype=np.float64))
        origins = change(positions, replace(new, value=np.full(new.nonzeros, -1.0))).value
        model._decimals = model._decimals | {"A": model._decimals["A"].moved(origins.astype(int))}
