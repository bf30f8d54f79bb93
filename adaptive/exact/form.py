"""A model in rational numbers, in the engine's working form but unscaled."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import NamedTuple, TypeVar, cast

from flint import fmpq, fmpz

from adaptive.core.decimals import exact_numbers
from adaptive.core.model import Model

Sparse = dict[int, fmpq]
ZERO, ONE = fmpq(0), fmpq(1)

_Item = TypeVar("_Item")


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

    def times(self, x: Sequence[fmpq], check_time: Callable[[], None]) -> list[fmpq]:
        """Return Σ x_j columns[j]."""
        tops, below = over_one_denominator(x, check_time)
        total = [ZERO] * self.m
        for top, column in timed(zip(tops, self.columns, strict=True), check_time):
            for i, entry in column.items() if top else ():
                total[i] += entry * top
        return [value / below for value in total]

    def crossed(self) -> int | None:
        for j, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            if lower is not None and upper is not None and lower > upper:
                return j
        return None


def exact_form(model: Model, check_time: Callable[[], None]) -> ExactForm:
    numbers, (m, n) = exact_numbers(model), model.shape
    sign = 1 if model.sense == "max" else -1
    start, index = model.matrix.start.tolist(), model.matrix.index.tolist()
    columns = [
        {index[k]: as_rational(numbers.A[k]) for k in range(start[j], start[j + 1])}
        for j in timed(range(n), check_time)
    ]
    return ExactForm(
        *(m, n, sign, as_rational(numbers.constant)),
        cost=[sign * as_rational(c) for c in numbers.c] + [ZERO] * m,
        columns=columns + [{i: -ONE} for i in range(m)],
        lower=_bounds([*numbers.lower, *numbers.row_lower]),
        upper=_bounds([*numbers.upper, *numbers.row_upper]),
    )


def timed(items: Iterable[_Item], check_time: Callable[[], None]) -> Iterator[_Item]:
    """For loops over long numbers, each turn of which may take milliseconds."""
    for item in items:
        check_time()
        yield item


def over_one_denominator(
    values: Sequence[fmpq], check_time: Callable[[], None]
) -> tuple[list[fmpz], fmpz]:
    """Return the numerators and their denominator. Sums of those need no long gcd."""
    below = fmpz(1)
    for value in timed(values, check_time):
        if below % value.q:
            below = below.lcm(value.q)
    return [value.p * (below // value.q) for value in timed(values, check_time)], below


@Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` takes a `Rational` as it is, but would reduce two integers again, and slowly."""

    numerator: int
    denominator: int


def as_fraction(value: fmpq) -> Fraction:
    return Fraction(cast(Rational, _LowestTerms(int(value.p), int(value.q))))


def as_float(value: fmpq) -> float:
    return int(value.p) / int(value.q)


def as_rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _bounds(values: Iterable[Fraction | None]) -> list[fmpq | None]:
    return [None if value is None else as_rational(value) for value in values]
