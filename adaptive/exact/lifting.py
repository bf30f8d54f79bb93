"""Exact solves by p-adic lifting (Dixon, 1982).

Each solve modulo p gives one more digit of the solution in base p, and the fractions are read off
the digits. FLINT has this for dense matrices, but a call to it can be neither timed out nor
interrupted.
"""

from collections.abc import Callable, Iterator, Sequence
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq, fmpz, fmpz_poly
from numpy.typing import NDArray

from adaptive.exact.form import Sparse, over_one_denominator, timed
from adaptive.exact.modular import PRIME_BITS, Integers, ModularFactors, primes

Long = NDArray[Any]  # of Python's or FLINT's integers

_GROWTH = 1.25  # of the number of digits, from one try at reading them to the next
_SPARE_BITS = 40  # digits that are still too few pass for a fraction once in about 2^this tries


class Lifting:
    """Solves with the square matrix of `rows`, whose columns are numbered from 0."""

    def __init__(
        self, rows: Sequence[Sparse], is_regular: bool, check_time: Callable[[], None]
    ) -> None:
        """A prime may divide the determinant; if the matrix `is_regular`, the next is tried."""
        self._check_time, size = check_time, len(rows)
        self._scales = [lcm(*(int(value.q) for value in row.values())) for row in rows]
        self._rows = np.repeat(np.arange(size), [len(row) for row in rows])
        self._columns = np.array([j for row in rows for j in row], np.int64)
        scaled = timed(zip(rows, self._scales, strict=True), check_time)
        entries = np.array([int((v * s).p) for row, s in scaled for v in row.values()], object)
        # A sum of `size` products of a limb and a digit must fit in 63 bits.
        self._limb_bits = 63 - PRIME_BITS - size.bit_length()
        self._limbs = list(_limbs(entries, self._limb_bits))
        for prime in primes():
            matrix = np.zeros((size, size), np.uint32)
            matrix[self._rows, self._columns] = entries % prime
            self.factors = ModularFactors(matrix, prime, check_time)
            if not is_regular or len(self.factors.columns) == size:
                break

    def solve(self, side: Sequence[fmpq], transposed: bool) -> tuple[list[fmpz], fmpz]:
        """Return the solution's numerators and their denominator."""
        if not transposed:
            side = [value * scale for value, scale in zip(side, self._scales, strict=True)]
        whole, below = over_one_denominator(side, self._check_time)
        numerators, denominator = self._lift(np.array(list(map(int, whole)), object), transposed)
        if transposed:
            numerators = [top * scale for top, scale in zip(numerators, self._scales, strict=True)]
        return numerators, denominator * below

    def _lift(self, side: Long, transposed: bool) -> tuple[list[fmpz], fmpz]:
        """After k digits, M x + p^k residual = side. A random mix of x tells when to read x."""
        if not side.any():
            return [fmpz(0)] * len(side), fmpz(1)
        prime, residual, digits = self.factors.prime, side, []
        weights = np.random.default_rng(0).integers(1, 1000, len(side))
        mix, modulus, next_try = 0, 1, 3.0
        while True:
            self._check_time()
            digits.append(self.factors.solve((residual % prime).astype(np.int64), transposed))
            residual = (residual - self._times(digits[-1], transposed)) // prime
            mix += int((weights * digits[-1]).sum()) * modulus
            modulus *= prime
            if len(digits) >= next_try:
                next_try = _GROWTH * len(digits)
                guess = self._denominator(mix, modulus)
                found = guess and self._read(digits, guess, fmpz(modulus))
                if found and self._is_certain(*found, side, modulus):
                    return found

    def _times(self, digit: Integers, transposed: bool) -> Long:
        source, target = (self._rows, self._columns)[:: 1 if transposed else -1]
        total = np.zeros(len(digit), object)
        for places, limb in reversed(self._limbs):
            part = np.zeros(len(digit), np.int64)
            np.add.at(part, target[places], limb * digit[source[places]])
            total = (total << self._limb_bits) + part
        return total

    def _read(
        self, digits: list[Integers], guess: int, modulus: fmpz
    ) -> tuple[list[fmpz], fmpz] | None:
        """Return short numerators over a common denominator, which is a multiple of `guess`."""
        denominator, read = fmpz(guess), []
        for line in np.transpose(digits):
            self._check_time()
            value = fmpz_poly(line.tolist())(self.factors.prime)
            top = _centred(value * denominator, modulus)
            if top.bit_length() + _SPARE_BITS > modulus.bit_length():
                factor = self._denominator(int(top), int(modulus))
                if factor is None:
                    return None
                denominator *= factor
                top = _centred(top * factor, modulus)
            read.append((top, denominator))
        tops = [top * (denominator // below) for top, below in timed(read, self._check_time)]
        return tops, denominator

    def _is_certain(self, tops: list[fmpz], below: fmpz, side: Long, modulus: int) -> bool:
        """M tops - below · side is a multiple of the modulus, so it is 0 if it is smaller."""
        row_bits = len(self._limbs) * self._limb_bits + len(tops).bit_length()
        left = max(top.bit_length() for top in tops) + row_bits
        right = below.bit_length() + max(value.bit_length() for value in side)
        return bool(max(left, right) + 1 < modulus.bit_length())

    def _denominator(self, value: int, modulus: int) -> int | None:
        """Return the q of a fraction p/q ≡ value with pq far below the modulus, if there is one.

        It shows as a huge quotient in Euclid's algorithm (Monagan, 2004).
        """
        previous, remainder, before, q = modulus, value % modulus, 0, 1
        while remainder and previous.bit_length() - remainder.bit_length() < _SPARE_BITS:
            self._check_time()
            quotient, rest = divmod(previous, remainder)
            previous, remainder, before, q = remainder, rest, q, before - quotient * q
        return abs(q) if q.bit_length() + _SPARE_BITS < modulus.bit_length() else None


def _centred(value: fmpz, modulus: fmpz) -> fmpz:
    value %= modulus
    return value - modulus if 2 * value > modulus else value


def _limbs(entries: Long, bits: int) -> Iterator[tuple[Integers, Integers]]:
    """Yield the non-zero digits of the entries in base 2^bits, with their places and signs."""
    signs, rest = np.where(entries < 0, -1, 1), np.abs(entries)
    while rest.any():
        limb = (rest & (2**bits - 1)).astype(np.int64) * signs
        yield np.flatnonzero(limb), limb[limb != 0]
        rest = rest >> bits
