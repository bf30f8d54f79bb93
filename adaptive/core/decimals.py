"""A model's numbers as the fractions that its file states: 0.1 is 1/10.

A decimal of at most 15 significant digits is the shortest one that rounds to its float, so `repr`
recovers it. The readers record the text of the others only.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from adaptive.core.matrix import Floats, Indices

if TYPE_CHECKING:
    from fractions import Fraction

    from adaptive.core.model import Model


@dataclass(frozen=True, eq=False)
class Decimals:
    """The k-th word of `words` is the exact magnitude of an array's entry `positions[k]`."""

    positions: Indices
    words: bytes

    def moved(self, origins: np.ndarray) -> "Decimals":
        """Return the digits for an array whose entry k was entry `origins[k]`, or is new if -1."""
        words = dict(zip(self.positions.tolist(), self.words.split(), strict=True))
        positions = np.flatnonzero(np.isin(origins, self.positions)).astype(np.int32)
        return Decimals(positions, b" ".join(words[k] for k in origins[positions].tolist()))


@dataclass(frozen=True)
class ExactNumbers:
    """The numbers of a `Model`. `A` matches `matrix.value`, and a missing bound is None."""

    c: "list[Fraction]"
    A: "list[Fraction]"
    row_lower: "list[Fraction | None]"
    row_upper: "list[Fraction | None]"
    lower: "list[Fraction | None]"
    upper: "list[Fraction | None]"
    constant: "Fraction"


def exact_numbers(model: "Model") -> ExactNumbers:
    """Return the numbers as written; one that came as a float counts as its shortest decimal."""

    def bounds(field: str) -> "list[Fraction | None]":
        return _fractions(getattr(model, field), model._decimals.get(field))

    def finite(field: str, values: Floats | list[float]) -> "list[Fraction]":
        return [q for q in _fractions(values, model._decimals.get(field)) if q is not None]

    return ExactNumbers(
        c=finite("c", model.c),
        A=finite("A", model.matrix.value),
        row_lower=bounds("row_lower"),
        row_upper=bounds("row_upper"),
        lower=bounds("lower"),
        upper=bounds("upper"),
        constant=finite("constant", [model.constant])[0],
    )


def exact_values(model: "Model", field: str, positions: np.ndarray) -> "list[Fraction | None]":
    """Return some entries of one array, named as in `ExactNumbers`."""
    values = np.atleast_1d(model.matrix.value if field == "A" else getattr(model, field))
    if field not in model._decimals:
        return _fractions(values[positions], None)
    exact = _fractions(values, model._decimals[field])
    return [exact[k] for k in positions.tolist()]


def exact_objectives(model: "Model") -> "list[list[Fraction]]":
    """Return each objective's costs, followed by its constant."""
    size, decimals = len(model.c) + 1, model._decimals
    more = [value for other in model.more_objectives for value in (*other.c, other.constant)]
    parts = (model.c, "c"), ([model.constant], "constant"), (more, "more_objectives")
    flat = [
        q for values, key in parts for q in _fractions(values, decimals.get(key)) if q is not None
    ]
    return [flat[start : start + size] for start in range(0, len(flat), size)]


def record_fractions(model: "Model", field: str, values: "Sequence[Fraction]") -> None:
    """Make `values` the exact numbers behind one array of a model, which holds their floats."""
    words = " ".join(fraction_text(abs(value)) for value in values)
    model._decimals[field] = Decimals(np.arange(len(values), dtype=np.int32), words.encode())


def fraction_text(value: "Fraction") -> str:
    """Return "p/q" or "p"."""
    numerator = _digits(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{_digits(value.denominator)}"


def _digits(value: int) -> str:
    """`str` is slow on long integers, and refuses them beyond 4,300 digits or, if so set, 640."""
    if value.bit_length() < 2000:
        return str(value)
    from flint import fmpz

    return str(fmpz(value))


@lru_cache(1024)  # the checks of a search meet the same numbers at every node
def shortest_decimal(value: float) -> "Fraction":
    from decimal import Decimal
    from fractions import Fraction

    return Fraction(Decimal(repr(value)))  # `Decimal` reads the text twice as fast


def _fractions(values: Floats | list[float], recorded: Decimals | None) -> "list[Fraction | None]":
    floats = list(map(float, values))
    shortest = {v: shortest_decimal(v) for v in set(floats) if math.isfinite(v)}
    exact = [shortest.get(value) for value in floats]
    if recorded is not None:
        from fractions import Fraction

        for k, word in zip(recorded.positions.tolist(), recorded.words.split(), strict=True):
            magnitude = Fraction(word.decode())
            if exact[k] is not None:
                exact[k] = -magnitude if floats[k] < 0 else magnitude
    return exact
