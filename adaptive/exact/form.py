"""A model in rational numbers, in the engine's working form but unscaled."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from adaptive.decimals import exact_numbers
from adaptive.model import Model

Sparse = dict[int, fmpq]
ZERO, ONE = fmpq(0), fmpq(1)


@dataclass(frozen=True, eq=False)
class ExactForm:
    """max cost'x with Σ x_j columns[j] = 0. Column n + i is -e_i, so it is row i's activity."""

    m: int
    n: int
    sign: int  # the model's objective is sign · cost'x + constant
    constant: fmpq
    cost: list[fmpq]
    columns: list[Sparse]
    lower: list[fmpq | None]
    upper: list[fmpq | None]

    def crossed(self) -> int | None:
        for j, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            if lower is not None and upper is not None and lower > upper:
                return j
        return None


def exact_form(model: Model) -> ExactForm:
    numbers, (m, n) = exact_numbers(model), model.shape
    sign = 1 if model.sense == "max" else -1
    start, index = model.matrix.start.tolist(), model.matrix.index.tolist()
    entries = list(map(_rational, numbers.A))
    columns = [{index[k]: entries[k] for k in range(start[j], start[j + 1])} for j in range(n)]
    return ExactForm(
        *(m, n, sign, _rational(numbers.constant)),
        cost=[sign * _rational(c) for c in numbers.c] + [ZERO] * m,
        columns=columns + [{i: -ONE} for i in range(m)],
        lower=_bounds([*numbers.lower, *numbers.row_lower]),
        upper=_bounds([*numbers.upper, *numbers.row_upper]),
    )


def as_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def as_float(value: fmpq) -> float:
    return int(value.p) / int(value.q)


def _rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _bounds(values: Iterable[Fraction | None]) -> list[fmpq | None]:
    return [None if value is None else _rational(value) for value in values]
