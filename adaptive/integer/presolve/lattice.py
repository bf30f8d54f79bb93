"""Equations over integers of wide range, restated on a reduced basis of their whole solutions.

Those are x = x0 + Nt for whole t. Branching on x can wander for ever between them; a branch on t
steps from one to the next (Aardal, Hurkens and Lenstra, 2000).
"""

from typing import NamedTuple

import numpy as np

from adaptive.certify.plans import whole_rows
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.integer.presolve.entries import entries_of, with_rows
from adaptive.integer.problem import Problem
from adaptive.lp.edits import with_added_columns

_WIDE = 1000  # an integer with a wider range is as good as unbounded
_MOST_COLUMNS = 40
_LARGEST = 10**9  # of the entries of N; floats could not branch on longer steps


class _Lattice(NamedTuple):
    origin: list[int]
    basis: list[list[int]]


def wide_integers(model: Model) -> Flags:
    wide: Flags = model.integer & (model.upper - model.lower > _WIDE)
    return wide


def on_lattice(problem: Problem) -> Problem | None:
    """Return an equivalent problem, the same one if none would help, or None if it has no plan."""
    model, matrix = problem.model, problem.model.matrix
    entry_columns, side = matrix.entry_columns(), model.row_upper
    rows = whole_rows(model) & (model.row_lower == side) & (side % 1 == 0) & (np.abs(side) < 2**53)
    rows &= np.bincount(matrix.index, wide_integers(model)[entry_columns], matrix.rows) > 1
    rows[matrix.index[np.abs(matrix.value) >= 2**53]] = False
    used = rows[matrix.index]
    columns, places = np.unique(entry_columns[used], return_inverse=True)
    if not 0 < len(columns) <= _MOST_COLUMNS:
        return problem
    equations = np.zeros((len(columns), rows.sum()), np.int64)
    equations[places, (np.cumsum(rows) - 1)[matrix.index[used]]] = matrix.value[used]
    centre = np.clip(0.0, model.lower, model.upper)[columns]
    lattice = _solutions(equations.tolist(), [*map(int, side[rows])], [*map(int, centre)])
    if lattice is None:
        return None
    steps = [step for line in lattice.basis for step in line]
    if max(map(abs, steps), default=0) > _LARGEST or max(map(abs, lattice.origin)) >= 2**53:
        return problem
    return _restated(problem, rows, columns, lattice)


def _solutions(by_column: list[list[int]], side: list[int], centre: list[int]) -> _Lattice | None:
    """The Hermite normal form of [A' I] is [H U], with UA' = H and U unimodular."""
    from flint import fmpq, fmpz_mat

    n, m = len(by_column), len(side)
    joined = [[*line, *(int(k == j) for k in range(n))] for j, line in enumerate(by_column)]
    normal = [[*map(int, line)] for line in fmpz_mat(joined).hnf().tolist()]
    left = [*side, *centre]  # what is left of the side, then centre - x0
    for line in normal:
        if (lead := next(k for k, entry in enumerate(line) if entry)) < m:
            times = left[lead] // line[lead]
            left = [a - times * b for a, b in zip(left, line, strict=True)]
    if any(left[:m]):
        return None
    away, kernel = fmpz_mat(n, 1, left[m:]), [line[m:] for line in normal if not any(line[:m])]
    if kernel:
        basis = fmpz_mat(kernel).lll()
        nearest = (basis * basis.transpose()).solve(basis * away).entries()
        away -= basis.transpose() * fmpz_mat([[(t + fmpq(1, 2)).floor()] for t in nearest])
        kernel = [[*map(int, line)] for line in basis.tolist()]
    return _Lattice([c - int(d) for c, d in zip(centre, away.entries(), strict=True)], kernel)


def _restated(problem: Problem, rows: Flags, columns: np.ndarray, lattice: _Lattice) -> Problem:
    """The rows x - Nt = x0 replace the equations, and make the wide columns whole by themselves."""
    model, (m, n) = problem.model, problem.model.shape
    origin = np.array(lattice.origin, float)
    basis = np.array(lattice.basis, float).reshape(-1, len(columns))
    steps, places = np.nonzero(basis)
    integer = model.integer.copy()
    integer[columns] = ~wide_integers(model)[columns]
    wider = with_added_columns(
        model.replace(integer=integer), np.zeros(len(basis)), None, -np.inf, np.inf, True, None
    )
    is_kept = ~rows[model.matrix.index]
    restated = with_rows(
        wider,
        np.concatenate([np.where(rows, -np.inf, model.row_lower), origin]),
        np.concatenate([np.where(rows, np.inf, model.row_upper), origin]),
        tuple(part[is_kept] for part in entries_of(model.matrix)),  # type: ignore[arg-type]
        (m + np.arange(len(columns)), columns, np.ones(len(columns))),
        (m + places, n + steps, -basis[steps, places]),
    )
    postsolve = (*problem.postsolve, _Steps(columns, origin, basis))
    origins = None
    if problem.handlers and problem.origins is not None:  # the steps get places after all others
        first = len(problem.restored(np.zeros(n))[0])
        origins = np.append(problem.origins, first + np.arange(len(basis))).astype(np.int32)
    return Problem(restated, postsolve, origins, problem.handlers, is_reduced=problem.is_reduced)


class _Steps:
    """The transform back from the steps t, which are the last columns, to x = x0 + Nt."""

    def __init__(self, columns: np.ndarray, origin: Floats, basis: Floats) -> None:
        self._columns, self._origin, self._basis = columns, origin, basis

    def plan(self, x: Floats) -> Floats:
        x, steps = np.split(x.copy(), [len(x) - len(self._basis)])
        x[self._columns] = self._origin + (self._basis * np.round(steps[:, None])).sum(axis=0)
        return x
