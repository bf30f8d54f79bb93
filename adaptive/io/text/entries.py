"""The numbers that the scanners find, as arrays of records, and exact arithmetic on them."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from adaptive.core.decimals import Decimals, fraction_text
from adaptive.core.magnitudes import SMALLEST_INFINITY, means_infinity
from adaptive.io.text._scan import gather
from adaptive.io.text.messages import Fault

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

# The layout of `Entry` in _scan.pxd. A negative `size` marks a sum: see `Digits`.
ENTRY = np.dtype([("value", "f8"), ("row", "i4"), ("column", "i4"), ("at", "i4"), ("size", "i4")])
Entries = NDArray[np.void]
Axis = Literal["row", "column"]

_EXACT_INTEGERS = 1e15
_EXPONENT_LETTERS = bytes.maketrans(b"dD", b"ee")


def as_entries(buffer: bytearray) -> Entries:
    """View a scanner's output."""
    return np.frombuffer(buffer, dtype=ENTRY)


def as_limits(buffer: bytearray) -> Entries:
    """View bounds or row limits, among which a power of ten from 1e20 up is infinite."""
    entries = as_entries(buffer)
    entries["value"][stands_for_infinity(entries)] *= math.inf
    return entries


def stands_for_infinity(entries: Entries) -> NDArray[np.intp]:
    """Return the positions of the numbers that are exactly a power of ten from 1e20 up."""
    value = entries["value"]
    large = np.flatnonzero((value >= SMALLEST_INFINITY) | (value <= -SMALLEST_INFINITY))
    if len(large) == 0:
        return large
    return large.compress(means_infinity(value[large]) & (entries["size"][large] == 0))


def negated(entries: Entries) -> Entries:
    copy = entries.copy()
    copy["value"] *= -1.0
    return copy


def one_each(entries: Entries, axis: Axis, *, last: bool) -> tuple[Entries, Entries]:
    """Keep the first or last entry of each row or column; also return the overruled ones.

    An entry that merely repeats the kept value is not overruled.
    """
    if (np.diff(entries[axis]) > 0).all():
        return entries, entries[:0]
    ordered = entries[::-1] if last else entries
    _, kept, group = np.unique(ordered[axis], return_index=True, return_inverse=True)
    return ordered[kept], ordered[ordered["value"] != ordered["value"][kept][group]]


def repeats(entries: Entries, key: str) -> Entries:
    """Return the entries that agree with an earlier one in their row and in `key`."""
    ordered = entries[np.lexsort((entries["at"], entries[key], entries["row"]))]
    this, before = ordered[1:], ordered[:-1]
    found: Entries = this[(this["row"] == before["row"]) & (this[key] == before[key])]
    return found


class Digits:
    """The exact values behind entries: in the text, or in a list of the sums made here."""

    def __init__(self, text: bytes) -> None:
        self._text = text
        self._sums: list[bytes] = []

    def add_up(self, entries: Entries) -> Entries:
        """Return one entry for each place, by column and then row, holding the exact sum."""
        place = entries["column"].astype(np.int64) * 2**32 + entries["row"]
        order = np.argsort(place, kind="stable")
        entries, place = entries.take(order), place[order]
        edges = np.flatnonzero(np.r_[True, place[1:] != place[:-1], True])
        if len(edges) > len(entries):
            return entries
        starts, ends = edges[:-1], edges[1:]
        value = entries["value"]
        sums = entries.take(starts)
        sums["value"] = np.add.reduceat(value, starts)
        # Floats add small integers exactly, and an infinite sum has no digits to lose.
        whole = np.logical_and.reduceat((value == np.rint(value)) & (entries["size"] == 0), starts)
        small = np.add.reduceat(np.abs(value), starts) < _EXACT_INTEGERS
        inexact = (ends - starts > 1) & ~(whole & small) & np.isfinite(sums["value"])
        if inexact.any():
            terms = entries[np.repeat(inexact, ends - starts)]
            sums["value"][inexact], sums["size"][inexact] = self._exact_sums(
                terms, (ends - starts)[inexact].tolist()
            )
        return sums

    def divide(self, entries: Entries, divisors: Entries) -> Entries:
        """Return the exact quotients, which `record` takes but `add_up` does not."""
        from fractions import Fraction

        quotients = entries.copy()
        quotients["value"] *= np.sign(divisors["value"])
        by_one = (np.abs(divisors["value"]) == 1) & (divisors["size"] == 0)
        places = np.flatnonzero(~by_one & np.isfinite(entries["value"]))
        tops: Sequence[Decimal | Fraction] = self._decimals(entries[places])
        bottoms: Sequence[Decimal | Fraction] = self._decimals(divisors[places])
        for k, top, bottom in zip(places.tolist(), tops, bottoms, strict=True):
            exact = Fraction(top) / Fraction(bottom)
            if exact and not 1e-300 < abs(exact) < 1e300:
                raise Fault(int(entries["at"][k]), "a quotient is out of the range of floats")
            quotients["value"][k], quotients["size"][k] = float(exact), ~len(self._sums)
            self._sums.append(fraction_text(abs(exact)).encode())
        return quotients

    def record(self, entries: Entries, positions: NDArray[np.integer]) -> Decimals:
        """Return the digits of entries that have a `size`, for the given places in an array."""
        written = entries["size"] > 0
        words = gather(self._text, entries["at"][written], entries["size"][written])
        sums = b" ".join(self._sums[~size] for size in entries["size"][~written].tolist())
        positions = np.concatenate([positions[written], positions[~written]])
        return Decimals(positions.astype(np.int32), words.translate(_EXPONENT_LETTERS) + sums)

    def _exact_sums(self, terms: Entries, counts: list[int]) -> tuple[list[float], list[int]]:
        """Return the value and `size` of the sums of consecutive runs of terms."""
        from decimal import MAX_PREC, Context, localcontext
        from itertools import islice

        values: list[float] = []
        sizes: list[int] = []
        exact: Iterator[Any] = iter(self._decimals(terms))
        with localcontext(Context(prec=MAX_PREC)):
            for count in counts:
                first, *others = islice(exact, count)
                total = sum(others, first)
                if total and not float(total):
                    start = sum(counts[: len(values)])
                    at = int(terms["at"][start])
                    raise Fault(at, "a sum is too small for a floating-point number")
                values.append(float(total))
                sizes.append(~len(self._sums))
                self._sums.append(_digits(total, int(terms["at"][0])))
        return values, sizes

    def _decimals(self, entries: Entries) -> "list[Decimal] | list[Fraction]":
        """Decimals are quicker, and serve unless the text has a quotient."""
        from decimal import Decimal

        values = entries["value"].tolist()
        shortest = {value: Decimal(repr(value)) for value in set(values)}
        exact = [shortest[value] for value in values]
        long = np.flatnonzero(entries["size"])
        recorded = self.record(entries[long], long)
        words = zip(recorded.positions.tolist(), recorded.words.decode().split(), strict=True)
        if b"/" in recorded.words:
            from fractions import Fraction

            fractions = list(map(Fraction, exact))
            for k, word in words:
                fractions[k] = -Fraction(word) if values[k] < 0 else Fraction(word)
            return fractions
        for k, word in words:
            exact[k] = Decimal(word).copy_sign(exact[k])
        return exact


def _digits(total: "Decimal | Fraction", at: int) -> bytes:
    """The denominators of many fractions multiply, and Python converts only so many digits."""
    try:
        return str(total).removeprefix("-").encode()
    except ValueError:
        raise Fault(at, "a sum of fractions has too many digits") from None
