"""The user's starting plan and support, checked and put in terms of the form's columns."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from adaptive.certify.tolerances import TOLERANCE
from adaptive.core.decimals import fraction_text
from adaptive.core.errors import ModelError
from adaptive.core.options import Start
from adaptive.core.text import quote
from adaptive.lp.start import given_values, split_names
from adaptive.textbook.arithmetic import Array, Number
from adaptive.textbook.form import Form
from adaptive.textbook.problem import Problem
from adaptive.textbook.tableau import SingularSupport, Tableau


def checked_start(problem: Problem, start: Start) -> Array:
    """Return the start in column order, if it keeps the bounds and rows within the tolerance.

    Values written in floats seldom keep them exactly; phase 1 mends that.
    """
    model = problem.model
    x = problem.arithmetic.array(map(_number, given_values(model, start)))
    _check_range("the bounds of column", model.column_names, x, problem.lower, problem.upper)
    activity = (problem.A * x).sum(axis=1)
    _check_range("row", model.row_names, activity, problem.row_lower, problem.row_upper)
    return x


def checked_support(form: Form, given: Any, check_time: Callable[[], None]) -> list[int]:
    """Return the named columns. A row's name stands for its slack, or else its artificial."""
    by_row = form.by_row("artificial") | form.by_row("slack")
    known = {form.row_names[i]: j for i, j in by_row.items()}
    known |= {form.columns[j].name: j for j in (*form.of_kind("variable"), *form.of_kind("slack"))}
    names = split_names(given, known) if isinstance(given, str) else list(given)
    for k, name in enumerate(names):
        if name not in known:
            raise ModelError(f"the support names {quote(name)}, which is no column or limited row")
        if name in names[:k]:
            raise ModelError(f"the support names {quote(name)} twice")
    if len(names) != len(form.rows):
        raise ModelError(
            f"the support needs a column for each row: {len(form.rows)}, not {len(names)}"
        )
    support = [known[name] for name in names]
    try:
        Tableau(form, form.arithmetic.zeros(len(form.columns)), support, check_time)
    except SingularSupport as error:
        raise ModelError(_singular(form, names, support, error.position)) from None
    return support


def _singular(form: Form, names: list[str], support: list[int], position: int) -> str:
    cause = "is zero in every row"
    if form.A[:, support[position]].any():
        cause = f"depends on {', '.join(map(quote, names[:position]))}"
    return f"the support is singular: column {quote(names[position])} {cause}"


def _number(value: Any) -> Number:
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value) if isinstance(value, Decimal) else float(value)


def _check_range(
    subject: str, names: Sequence[str], values: Array, lower: Array, upper: Array
) -> None:
    for name, value, least, most in zip(names, values, lower, upper, strict=True):
        nearest = min(max(value, least), most)
        if abs(value - nearest) > TOLERANCE * max(1, abs(nearest)):
            relation = "below" if value < nearest else "above"
            raise ModelError(
                f"the start breaks {subject} {quote(name)}: "
                f"{_shown(value)} is {relation} {_shown(nearest)}"
            )


def _shown(value: Number) -> str:
    text = fraction_text(value) if isinstance(value, Fraction) else None
    return text if text and len(text) <= 16 else f"{float(value):.12g}"
