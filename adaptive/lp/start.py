"""A warm start: the user's plan and support, in the order of a model's columns and rows."""

import math
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import worst_breach
from adaptive.core.errors import ModelError, StartWarning, warn
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, Start, SupportSource
from adaptive.core.result import Result
from adaptive.core.support import AT_LOWER, IN_SUPPORT, Support
from adaptive.core.text import quote
from adaptive.engine.form import Form
from adaptive.lp.float_driver import solve_in_floats


def beginning(
    model: Model, options: Options, limits: Limits
) -> tuple[Floats | None, Support | None]:
    """Return where the sparse engine is to start, and warn of what it will have to repair."""
    start, support = options.start, None
    if options.support is not None:
        support = _support(model, options.support)
        _warn_if_singular(model, support)
    elif isinstance(start, Result) and start.support is not None:
        support = _support(model, start)
        # An optimum's plan is in its support; a stopped solve has the two apart.
        if start.status == "optimal" or evidence.held(model, "optimal", start.x, None).x is None:
            return None, support
    if start is None:
        return None, support
    x = np.array(completed(model, start, limits), dtype=np.float64)
    if breach := worst_breach(model, x):
        warn(StartWarning(f"the start {breach}; it is repaired"))
    return x, support


def completed(model: Model, start: Start, limits: Limits) -> list[Any]:
    """Fill in the columns left out: with zeros if that gives a plan, else with the best values."""
    values = given_values(model, start)
    given = np.array([value is not None for value in values], dtype=bool)
    if given.all():
        return values
    x = np.clip(np.array([value or 0 for value in values], np.float64), model.lower, model.upper)
    if worst_breach(model, x):
        lower, upper = np.where(given, x, model.lower), np.where(given, x, model.upper)
        best = solve_in_floats(model.replace(lower=lower, upper=upper), Options(), limits)
        if best.status == "interrupted":
            raise KeyboardInterrupt
        x = x if best.x is None else best.x
    return [
        found if value is None else value for value, found in zip(values, x.tolist(), strict=True)
    ]


def given_values(model: Model, start: Start) -> list[Any]:
    """Return the numbers as they were given, in column order, with None for those left out."""
    names = model.column_names
    if isinstance(start, Result):
        if start.x is None:
            raise ModelError(f"the result to start from is {start.status}, and holds no plan")
        start = start.x
    if isinstance(start, Mapping):
        for name in sorted(map(str, start.keys() - set(names))):
            raise ModelError(f"the start names {quote(name)}, which is not a column")
        return [_number(name, start[name]) if name in start else None for name in names]
    if len(start) != len(names):
        raise ModelError(f"the start has {len(start)} values, but the model needs {len(names)}")
    return [_number(name, value) for name, value in zip(names, start, strict=True)]


def support_names(model: Model, source: SupportSource) -> Any:
    """Return names as they are, and any other form of a support as the names in it."""
    if not isinstance(source, Result | Support):
        return source
    support = _support(model, source)
    limited = np.isfinite(model.row_lower) | np.isfinite(model.row_upper)
    return [model.column_names[j] for j in np.flatnonzero(support.columns == IN_SUPPORT)] + [
        model.row_names[i] for i in np.flatnonzero((support.rows == IN_SUPPORT) & limited)
    ]


def split_names(text: str, known: Collection[str]) -> list[str]:
    """Split at the commas, except those within a known name such as ship[1,2]."""
    pieces = text.split(",") if text.strip() else []
    most = 1 + max((name.count(",") for name in known), default=0)
    names, at = [], 0
    while at < len(pieces):
        counts = range(min(most, len(pieces) - at), 1, -1)
        count = next((k for k in counts if ",".join(pieces[at : at + k]).strip() in known), 1)
        names.append(",".join(pieces[at : at + count]).strip())
        at += count
    return names


def _number(name: str, value: Any) -> Any:
    try:
        if isinstance(value, Real | Decimal) and math.isfinite(value):
            return value
    except OverflowError:
        pass
    raise ModelError(f"the start of column {quote(name)} must be a number, not {value!r:.60}")


def _support(model: Model, source: Any) -> Support:
    if not isinstance(source, Result | Support):
        return _named_support(model, source)
    support, what = (
        (source.support, "result") if isinstance(source, Result) else (source, "support")
    )
    if support is None:
        raise ModelError("the result to start from holds no support")
    if (len(support.rows), len(support.columns)) != model.shape:
        raise ModelError(f"the {what} to start from belongs to a model of another size")
    count = np.count_nonzero(np.concatenate([support.columns, support.rows]) == IN_SUPPORT)
    if count != len(support.rows):
        raise ModelError(
            f"the support needs a column for each row: {len(support.rows)}, not {count}"
        )
    return support


def _named_support(model: Model, given: str | Sequence[str]) -> Support:
    """A name that a column and a row share stands for the column."""
    m, n = model.shape
    known = {name: n + i for i, name in enumerate(model.row_names)}
    known |= {name: j for j, name in enumerate(model.column_names)}
    places = np.full(n + m, AT_LOWER, np.int8)
    names = split_names(given, known) if isinstance(given, str) else list(given)
    for name in names:
        if name not in known:
            raise ModelError(f"the support names {quote(name)}, which is no column or row")
        if places[known[name]] == IN_SUPPORT:
            raise ModelError(f"the support names {quote(name)} twice")
        places[known[name]] = IN_SUPPORT
    if len(names) != m:
        raise ModelError(f"the support needs a column for each row: {m}, not {len(names)}")
    return Support(places[:n], places[n:])


def _warn_if_singular(model: Model, support: Support) -> None:
    form = Form(model)
    state = form.new_state()
    if form.adopt(state, support):
        lost = np.setdiff1d(np.flatnonzero(support.columns == IN_SUPPORT), state.supports())
        others = f" and {len(lost) - 1:,} more" if len(lost) > 1 else ""
        name = quote(model.column_names[lost[0]])
        warn(StartWarning(f"the support is singular: slacks replace column {name}{others}"))
