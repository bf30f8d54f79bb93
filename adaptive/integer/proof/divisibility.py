"""Chvátal-Gomory cuts from rows of integer columns, on which splits alone might never end."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from adaptive.core.certificate import Leaf, Terms
from adaptive.integer.proof.system import Lemma, System

_MOST_ENTRIES = 5000  # of the equations, as a dense matrix


class _WholeRow(NamedTuple):
    """A row without its fixed columns, whose values have moved into its limits."""

    number: int
    terms: Terms
    lower: fmpq | None
    upper: fmpq | None


def divisibility_cuts(system: System) -> Iterator[Lemma]:
    rows = list(_whole_rows(system))
    found = [lemma for row in rows for lemma in _rounded(row, system)]
    equations = [row for row in rows if row.lower is not None and row.lower == row.upper]
    for lemma in (*found, _off_the_lattice(equations, system)):
        # A longer number would not be the same in the LP.
        if lemma and max(map(abs, [lemma.cut.lower, *lemma.cut.terms.values()])) < 2**53:
            yield lemma


def _whole_rows(system: System) -> Iterator[_WholeRow]:
    ends = enumerate(zip(system.lower, system.upper, strict=True))
    fixed = {j: lower for j, (lower, upper) in ends if lower is not None and lower == upper}
    for i, row in enumerate(system.rows[: system.own_rows]):
        terms = {j: a for j, a in row.terms if j not in fixed}
        if len(terms) > 1 and all(system.integer[j] for j in terms):
            rest = fmpq(sum(a * fixed.get(j, 0) for j, a in row.terms), system.unit)
            yield _WholeRow(i, terms, *(None if end is None else end - rest for end in row[1:]))


def _rounded(row: _WholeRow, system: System) -> Iterator[Lemma | None]:
    """The row is a multiple of its entries' gcd, and its limits may not be."""
    step = math.gcd(*row.terms.values())
    for side, end in ((1, row.lower), (-1, row.upper)):
        if end is not None and (end / step).q != 1:
            terms = {j: side * a // step for j, a in row.terms.items()}
            yield system.lemma(terms, [Leaf(step, {row.number: side * system.scale})])


def _off_the_lattice(equations: list[_WholeRow], system: System) -> Lemma | None:
    """If the equations have no whole solution, some y makes y'A whole and y'b not.

    The Hermite normal form of A' is a basis of all whole Ax, and a column of its inverse is a y.
    """
    columns = sorted({j for row in equations for j in row.terms})
    if len(equations) < 2 or len(columns) * len(equations) > _MOST_ENTRIES:
        return None
    normal = fmpz_mat([[row.terms.get(j, 0) for row in equations] for j in columns]).hnf()
    basis = [line for line in normal.tolist() if any(line)]
    pivots = [next(k for k, entry in enumerate(line) if entry) for line in basis]
    used = [equations[k] for k in pivots]
    inverse = fmpq_mat([[line[k] for k in pivots] for line in basis]).inv()
    for y in inverse.transpose().tolist():
        lines = list(zip(y, used, strict=True))
        if sum((share * (row.lower or 0) for share, row in lines), fmpq(0)).q != 1:
            sums = {j: sum(share * row.terms.get(j, 0) for share, row in lines) for j in columns}
            below = math.lcm(*(int(share.q) for share in y))
            shares = {
                row.number: int(share * below) * system.scale for share, row in lines if share
            }
            return system.lemma({j: int(a) for j, a in sums.items() if a}, [Leaf(below, shares)])
    return None
