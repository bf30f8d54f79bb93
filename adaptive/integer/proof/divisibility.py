"""Chvátal-Gomory cuts from rows of integer columns, on which splits alone might never end."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from adaptive.core.certificate import Leaf, Terms
from adaptive.integer.proof.system import Lemma, System

_MOST_ENTRIES = 5000  # of the equations, as a dense matrix


class _WholeRow(NamedTuple):
    """A row of open integer columns. What its other columns can add has moved into its limits."""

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
    """A row with continuous columns counts if they leave its integers less than one step."""
    for i, row in enumerate(system.rows[: system.own_rows]):
        is_open = {
            j: system.lower[j] is None or system.lower[j] != system.upper[j] for j, _ in row.terms
        }
        terms = {j: a for j, a in row.terms if is_open[j] and system.integer[j]}
        others = [(a, system.lower[j], system.upper[j]) for j, a in row.terms if j not in terms]
        ends = [
            sorted((a * low, a * up)) for a, low, up in others if not (low is None or up is None)
        ]
        if len(terms) < 2 or len(ends) < len(others):
            continue
        least, most = (fmpq(sum(pair[k] for pair in ends), system.unit) for k in (0, 1))
        lower = None if row.lower is None else row.lower - most
        upper = None if row.upper is None else row.upper - least
        is_narrow = (
            lower is not None and upper is not None and upper - lower < math.gcd(*terms.values())
        )
        if least == most or is_narrow:
            yield _WholeRow(i, terms, lower, upper)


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
