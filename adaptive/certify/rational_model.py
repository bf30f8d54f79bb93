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

    def with_zero(self) -> "Line":
        """Return the least range that holds this one and zero."""
        lower, upper = (ZERO, ZERO) if self.is_crossed else (self.lower, self.upper)
        return self._replace(lower=lower and min(lower, ZERO), upper=upper and max(upper, ZERO))

    def end(self, weight: fmpq) -> fmpq | None:
        """Return the value within the bounds at which weight · value is least, if there is one."""
        return self.lower if weight > 0 else self.upper if weight < 0 else ZERO


class Sum(NamedTuple):
    total: fmpq
    size: fmpq  # of the magnitudes of its terms


class RationalModel:
    """`columns` and `rows` are the relaxation's, and `semis` and `indicators` those as stated."""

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
        self.sets = model.sos
        self.semis = {
            j: self.columns[j]._replace(kind="semi-continuous column") for j in model._semi_columns
        }
        self.indicators = {
            each: self.rows[each.row]._replace(kind="indicator row") for each in model.indicators
        }
        for j, line in self.semis.items():
            self.columns[j] = line.with_zero()
        for each, line in self.indicators.items():
            self.rows[each.row] = line._replace(lower=None, upper=None)
        self._places = matrix.index.tolist(), matrix.entry_columns().tolist()
        self._entries = list(map(_exact, numbers.A))

    def whole_rows(self) -> set[int]:
        """Return the rows of whole coefficients on integer columns."""
        entries = zip(*self._places, self._entries, strict=True)
        others = {i for i, j, entry in entries if entry.q != 1 or not self.integer[j]}
        return set(range(len(self.rows))) - others

    def row_terms(self) -> list[dict[int, fmpq]]:
        terms: list[dict[int, fmpq]] = [{} for _ in self.rows]
        for i, j, entry in zip(*self._places, self._entries, strict=True):
            terms[i][j] = entry
        return terms

    def nonzero_columns(self) -> set[int]:
        """Return the columns at whose zero the bounds, or one row within them, cannot hold."""
        found = {j for j, line in enumerate(self.columns) if line != line.with_zero()}
        for line, row in zip(self.rows, self.row_terms(), strict=True):
            for way, limit in ((-1, line.lower), (1, line.upper)):
                if limit is not None:
                    found |= self._needed_in({j: way * a for j, a in row.items()}, way * limit)
        return found

    def _needed_in(self, row: dict[int, fmpq], most: fmpq) -> set[int]:
        """Return the columns without which the least value of a row is above `most`."""
        ends = {j: self.columns[j].end(a) for j, a in row.items()}
        least = {j: row[j] * end for j, end in ends.items() if end is not None}
        endless, total = row.keys() - least.keys(), sum(least.values(), ZERO)
        if len(endless) > 1:
            return set()
        return {j for j in endless or row if total - least.get(j, ZERO) > most}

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
