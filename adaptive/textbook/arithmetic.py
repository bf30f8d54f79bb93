"""Fractions or floats. The methods are written once, over arrays of either.

A missing bound is a float infinity in both. It is compared but never added or multiplied, which
would turn a fraction into a float.
"""

import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Flags

Number = Fraction | float
Array = NDArray[Any]

_CANCELLATION = 1e-10  # what is left of a float sum below this share of its terms is rounding


@dataclass(frozen=True)
class Arithmetic:
    exact: bool

    def number(self, value: Number) -> Number:
        """A float counts as its shortest decimal, as in a file."""
        if self.exact and type(value) is Fraction:
            return value
        if not self.exact or not is_finite(value):
            return float(value)
        return Fraction(repr(float(value))) if isinstance(value, float) else Fraction(value)

    def array(self, values: Iterable[Number]) -> Array:
        return np.array([self.number(value) for value in values], object if self.exact else float)

    def zeros(self, *shape: int) -> Array:
        return np.full(shape, self.number(0))

    def minus(self, a: Array, b: Array) -> Array:
        """Return a - b. Rounding must not pass for a gain or a pivot."""
        difference: Array = a - b
        if not self.exact:
            difference[np.abs(difference) <= _CANCELLATION * np.abs(a)] = 0.0
        return difference

    def times(self, matrix: Array, vector: Array) -> Array:
        """Return the product, likewise. Zeros are skipped, since fractions are slow."""
        used = np.flatnonzero(vector)
        matrix, vector = matrix[:, used], vector[used]
        if self.exact:
            tops, below = _over_one_denominator(vector.tolist())
            return np.array([_dot(row, tops) / below for row in matrix.tolist()], object)
        terms = matrix * vector
        return self.minus(np.maximum(terms, 0).sum(axis=1), np.maximum(-terms, 0).sum(axis=1))

    def inner(self, a: Array, b: Array) -> Number:
        if not self.exact:
            return self.number((a * b).sum())
        tops, below = _over_one_denominator(b.tolist())
        return _dot(a.tolist(), tops) / below


EXACT, FLOAT = Arithmetic(exact=True), Arithmetic(exact=False)


def _over_one_denominator(values: list[Fraction]) -> tuple[list[int], int]:
    """Sums of the numerators need no gcd, which is most of what long fractions cost."""
    below = 1
    for denominator in {value.denominator for value in values}:
        if below % denominator:
            below = math.lcm(below, denominator)
    return [value.numerator * (below // value.denominator) for value in values], below


def _dot(row: list[Fraction], tops: list[int]) -> Fraction:
    own, below = _over_one_denominator(row)
    return Fraction(sum(map(operator.mul, own, tops)), below)


def is_finite(value: Number) -> bool:
    """`math.isfinite` would overflow on a large fraction."""
    return not isinstance(value, float) or math.isfinite(value)


def finite(values: Array) -> Flags:
    if values.dtype == object:
        return np.array([is_finite(value) for value in values], dtype=np.bool_)
    flags: Flags = np.isfinite(values)
    return flags


def magnitude(value: Number) -> Number:
    """`abs`, whose type the checker cannot tell for a union."""
    return -value if value < 0 else value


def distance(a: Number, b: Number) -> Number:
    return magnitude(a - b) if is_finite(a) and is_finite(b) else math.inf
