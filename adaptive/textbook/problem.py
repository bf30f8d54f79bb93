"""A model's numbers as dense arrays of fractions or floats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from adaptive.core.decimals import exact_numbers
from adaptive.core.model import Model
from adaptive.textbook.arithmetic import EXACT, Arithmetic, Array, Number


@dataclass(frozen=True, eq=False)
class Problem:
    """Maximise F = c'x + constant over the model's rows and bounds. Its objective is sign · F."""

    model: Model
    arithmetic: Arithmetic
    sign: int
    c: Array
    constant: Number
    A: Array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array


def dense_problem(model: Model, arithmetic: Arithmetic) -> Problem:
    sign = 1 if model.sense == "max" else -1
    constant: Number
    if arithmetic.exact:
        numbers = exact_numbers(model)
        c, constant, entries = EXACT.array(numbers.c), numbers.constant, EXACT.array(numbers.A)
        rows = _range(numbers.row_lower, numbers.row_upper)
        bounds = _range(numbers.lower, numbers.upper)
    else:
        c, constant, entries = model.c, model.constant, model.matrix.value
        rows, bounds = (model.row_lower, model.row_upper), (model.lower, model.upper)
    A = arithmetic.zeros(*model.shape)
    A[model.matrix.index, model.matrix.entry_columns()] = entries
    return Problem(model, arithmetic, sign, sign * c, sign * constant, A, *rows, *bounds)


def _range(
    lower: Sequence[Fraction | None], upper: Sequence[Fraction | None]
) -> tuple[Array, Array]:
    return (
        EXACT.array(-math.inf if bound is None else bound for bound in lower),
        EXACT.array(math.inf if bound is None else bound for bound in upper),
    )
