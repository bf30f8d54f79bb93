"""The model as `adaptive check` sees it: the file's own numbers, as rationals."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpz

from adaptive.core.decimals import exact_numbers
from adaptive.core.model import Model
from adaptive.core.parsed_solution import Vector

ZERO, ONE = fmpq(0), fmpq(1)
FAR = fmpq(10**8)  # a bound from here outwards may merely stand for a missing one


class Line(NamedTuple):
    """A column or a row."""

    kind: str
    name: str
    lower: fmpq | None
    upper: fmpq | None

    @property
    def is_crossed(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower > self.upper

    def end(self, weight: fmpq) -> fmpq | None:
        """Return the value within the bounds at which weight · value is least, if there is one."""
        return self.lower if weight > 0 else self.upper if weight < 0 else ZERO


class Sum(NamedTuple):
    total: fmpq
    size: fmpq  # of the magnitudes of its terms


class RationalModel:
    def __init__(self, model: Model) -> None:
        numbers, matrix = exact_numbers(model), model.matrix
        self.sign = 1 if model.sense == "min" else -1
        self.cost, self.constant = list(map(_exact, numbers.c)), _exact(numbers.constant)
        self.columns = _lines("column", model.column_names, numbers.lower, numbers.upper)
        self.rows = _lines("row", model.row_names, numbers.row_lower, numbers.row_upper)
        self.integer: list[bool] = model.integer.tolist()
        self.largest_cost = largest(self.cost)
        self.largest_bound = largest(
            min(way * end, FAR)
            for line in self.columns + self.rows
            for way, end in ((-1, line.lower), (1, line.upper))
            if end is not None
        )
        self._places = matrix.index.tolist(), matrix.entry_columns().tolist()
        self._entries = list(map(_exact, numbers.A))

    def whole_rows(self) -> set[int]:
        """Return the rows of whole coefficients on integer columns."""
        entries = zip(*self._places, self._entries, strict=True)
        others = {i for i, j, entry in entries if entry.q != 1 or not self.integer[j]}
        return set(range(len(self.rows))) - others

    def times(self, x: Vector) -> list[Sum]:
        """Return Ax."""
        rows, columns = self._places
        return _product(zip(rows, columns, self._entries, strict=True), x, len(self.rows))

    def transposed_times(self, y: Vector) -> list[Sum]:
        """Return A'y."""
        rows, columns = self._places
        return _product(zip(columns, rows, self._entries, strict=True), y, len(self.columns))


def largest(values: Iterable[fmpq]) -> fmpq:
    return max(map(abs, values), default=ZERO)


def _product(entries: Iterable[tuple[int, int, fmpq]], vector: Vector, length: int) -> list[Sum]:
    """A common denominator spares each term a gcd, of thousands of digits in an exact result."""
    common = fmpz(1)
    for denominator in {value.q for value in vector}:
        common = common.lcm(denominator)
    whole = [value.p * (common // value.q) for value in vector]
    totals, sizes = [ZERO] * length, [ZERO] * length
    for target, source, entry in entries:
        if whole[source]:
            term = entry * whole[source]
            totals[target] += term
            sizes[target] += abs(term)
    return [Sum(total / common, size / common) for total, size in zip(totals, sizes, strict=True)]


def _exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _lines(kind: str, names: Sequence[str], *sides: Sequence[Fraction | None]) -> list[Line]:
    lower, upper = ([None if end is None else _exact(end) for end in side] for side in sides)
    return [Line(kind, *line) for line in zip(names, lower, upper, strict=True)]
