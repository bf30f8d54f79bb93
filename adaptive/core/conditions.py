"""Discrete conditions: special ordered sets (SOS), semi-continuous columns and indicator rows."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from adaptive.core.errors import ModelError, ReadWarning, warn
from adaptive.core.keywords import spelled
from adaptive.core.matrix import Floats
from adaptive.core.text import counted, quote
from adaptive.core.validation import checked_records, checked_vector

if TYPE_CHECKING:
    from adaptive.core.model import Model


class SOS(NamedTuple):
    """A special ordered set: at most `kind` (1 or 2) of the columns are non-zero, and adjacent.

    `columns` are indices from 0. Their order is that of the `weights`, or else the one given.
    """

    kind: int
    columns: Any
    weights: Any = None
    name: str = ""


class Indicator(NamedTuple):
    """The row's limits hold only where the binary column has the value. Indices are from 0."""

    row: int
    column: int
    value: int = 1


def checked_sets(given: Iterable[SOS] | None, columns: int) -> tuple[SOS, ...]:
    """Return the sets with names and weights, and their members in order."""
    records = enumerate(checked_records("sos", given, SOS), 1)
    return tuple(_checked_set(each, str(each.name) or f"set{k}", columns) for k, each in records)


def _checked_set(given: SOS, name: str, columns: int) -> SOS:
    what = f"set {quote(name)}"
    if not (isinstance(given.kind, Integral) and given.kind in (1, 2)):
        raise ModelError(f"the kind of {what} must be 1 or 2, not {given.kind!r:.60}")
    if not np.iterable(given.columns):
        raise ModelError(f"the columns of {what} must be a sequence, not {given.columns!r:.60}")
    members = [_index(what, "column", j, columns) for j in given.columns]
    if len(set(members)) < len(members):
        raise ModelError(f"{what} holds a column more than once")
    weights = np.arange(1.0, len(members) + 1) if given.weights is None else given.weights
    weights = checked_vector(f"the list of weights of {what}", weights, len(members))
    order = np.argsort(weights, kind="stable")
    ordered = tuple(members[k] for k in order)
    return SOS(int(given.kind), ordered, tuple(weights[order].tolist()), name)


def checked_indicators(
    given: Iterable[Indicator] | None, shape: tuple[int, int]
) -> tuple[Indicator, ...]:
    by_row: dict[int, Indicator] = {}
    for row, column, value in checked_records("indicators", given, Indicator):
        i = _index("an indicator", "row", row, shape[0])
        if not (np.isscalar(value) and value in (0, 1)):
            raise ModelError(f"an indicator's value must be 0 or 1, not {value!r:.60}")
        if i in by_row:
            raise ModelError(f"row {i} has more than one indicator")
        by_row[i] = Indicator(
            i, _index("an indicator", "column", column, shape[1]), int(value == 1)
        )
    return tuple(by_row.values())


def require_binary_indicators(model: "Model") -> None:
    for i, j, _ in model.indicators:
        if not (model.integer[j] and model.lower[j] >= 0 and model.upper[j] <= 1):
            column, row = quote(model.column_names[j]), quote(model.row_names[i])
            raise ModelError(f"column {column} is the indicator of row {row}, so it must be binary")


def _index(owner: str, kind: str, given: Any, size: int) -> int:
    if isinstance(given, bool) or not isinstance(given, Integral) or not 0 <= int(given) < size:
        raise ModelError(f"{owner} has the {kind} {given!r:.60}, not an index below {size}")
    return int(given)


def has_conditions(model: "Model") -> bool:
    return bool(model.sos or model.indicators or model._semi_columns)


def condition_counts(model: "Model") -> list[str]:
    """Return phrases such as "2 indicator rows"."""
    whole = int(model.integer[list(model._semi_columns)].sum())
    counts = {
        "special ordered set": len(model.sos),
        "semi-continuous column": len(model._semi_columns) - whole,
        "semi-integer column": whole,
        "indicator row": len(model.indicators),
    }
    return [counted(count, noun) for noun, count in counts.items() if count]


def conditions_refusal(asker: str, model: "Model") -> ModelError:
    return ModelError(
        f"{asker} cannot honour the model's {', '.join(condition_counts(model))}; "
        f"{spelled('relax', True)} drops such conditions"
    )


def with_conditions_dropped(model: "Model") -> "Model":
    """Return the relaxation, and say what it lacks."""
    if has_conditions(model):
        note = "; such a column may lie anywhere between zero and its bounds"
        dropped = ", ".join(condition_counts(model))
        warn(ReadWarning(f"the relaxation drops {dropped}{note * bool(model._semi_columns)}"))
    return relaxation(model)


def relaxation(model: "Model") -> "Model":
    """Return the model with no sets, free indicator rows, and semi-continuous bounds that reach 0.

    It has the same rows and columns, and its integer columns stay integer.
    """
    if not has_conditions(model):
        return model
    relaxed, is_semi = model._copy(keeps_bounds=False), model.semicontinuous
    relaxed._assign(sos=(), indicators=(), _semi_columns=())
    is_switched = np.isin(np.arange(model.shape[0]), [each.row for each in model.indicators])
    is_crossed = model.lower > model.upper
    _overwrite(relaxed, "lower", is_semi & (is_crossed | (model.lower > 0)), 0.0)
    _overwrite(relaxed, "upper", is_semi & (is_crossed | (model.upper < 0)), 0.0)
    _overwrite(relaxed, "row_lower", is_switched, -math.inf)
    _overwrite(relaxed, "row_upper", is_switched, math.inf)
    return relaxed


def _overwrite(model: "Model", field: str, where: np.ndarray, value: float) -> None:
    values: Floats = np.where(where, value, getattr(model, field))
    model._set(field, values, np.where(where, -1, np.arange(len(where))))


def renumber_conditions(source: "Model", target: "Model", rows: Any, columns: Any) -> None:
    """Give `target` the conditions, where its k-th row or column was `rows[k]` or `columns[k]`.

    A row or a semi-continuous column that is gone takes its condition with it.
    """
    row, column = ({old: new for new, old in enumerate(k.tolist())} for k in (rows, columns))
    uses = [(j, f"a member of set {quote(each.name)}") for each in source.sos for j in each.columns]
    kept = [each for each in source.indicators if each.row in row]
    uses += [(j, f"the indicator of row {quote(source.row_names[i])}") for i, j, _ in kept]
    for j, use in uses:
        if j not in column:
            raise ModelError(f"column {quote(source.column_names[j])} is {use}, so it must stay")
    target._assign(
        sos=tuple(s._replace(columns=tuple(column[j] for j in s.columns)) for s in source.sos),
        indicators=tuple(Indicator(row[i], column[j], value) for i, j, value in kept),
        _semi_columns=tuple(sorted(column[j] for j in source._semi_columns if j in column)),
    )
