"""The closest transitive relation, semiorder or weak order, as a 0-1 model with lazy rows."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from adaptive.core.limits import Limits
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.result import Result, Status
from adaptive.ranking.relations import net_wins
from adaptive.solver import Solver

Kind = Literal["transitive", "semiorder", "weak-order"]

# Each family of rows is a sum of r_ij for pairs of its indices, with signs, and an upper limit.
_FAMILIES: dict[Kind, list[tuple[str, int]]] = {
    "transitive": [("+xy +yz -xz", 1)],
    "semiorder": [("+xy +zu -xu -zy", 1), ("+xy +yz -xu -uz", 1)],
    "weak-order": [("+xy +yx", 1), ("+xz -xy -yz", 0)],
}
_ROWS_PER_PAIR = 3  # at most so many rows are added at a time
_VIOLATED = 1e-6


class Rows(NamedTuple):
    A: Any
    lower: float
    upper: Floats


def closest_relation(
    given: Flags, sizes: NDArray[np.intp], kind: Kind, limits: Limits
) -> tuple[Flags, Status]:
    """Minimise Σ |P_xy - r_xy|. Alternative x stands for `sizes[x]` equal ones."""
    n, cost = len(given), np.outer(sizes, sizes) * np.where(given, -1, 1)
    if _broken_rows(given.astype(float), kind) is None:
        return given, "optimal"
    wins = net_wins(given)
    # Each of these is a weak order, and so is of every kind.
    starts = [np.greater.outer(wins // step, wins // step) for step in range(1, 2 * n)]
    start = min([*starts, given & False], key=lambda relation: cost[relation].sum())
    model = Model(cost.ravel(), upper=1 - np.eye(n).ravel(), integer=True)
    result = solved_lazily(
        model, lambda r: _broken_rows(r.reshape(n, n), kind), start * 1.0, limits
    )
    return start if result.x is None else result.x.reshape(n, n) > 0.5, result.status


def solved_lazily(
    model: Model, broken_rows: Callable[[Floats], Rows | None], start: Floats, limits: Limits
) -> Result:
    """The relaxation gets its rows first, which spares the search most of them."""
    solver = Solver(model)
    while True:
        relaxed = solver.solve(relax=True, threads=1, time_limit=max(limits.seconds_left, 0.0))
        if relaxed.status != "optimal" or relaxed.x is None:
            return Result(status=relaxed.status)
        if (rows := broken_rows(relaxed.x)) is None:
            break
        solver.add_rows(*rows)
    if np.abs(relaxed.x - np.rint(relaxed.x))[model.integer].max(initial=0.0) < 1e-9:
        return relaxed
    left = max(limits.seconds_left, 0.0)
    return solver.solve(lazy=broken_rows, start=start.ravel(), threads=1, time_limit=left)


def _broken_rows(r: Floats, kind: Kind) -> Rows | None:
    n, blocks, limits = len(r), [], []
    for family, limit in _FAMILIES[kind]:
        letters = sorted(set(family) - set("+- "))
        grids = dict(zip(letters, np.ogrid[(slice(n),) * len(letters)], strict=True))
        terms = [(1 if sign == "+" else -1, i, j) for sign, i, j in map(tuple, family.split())]
        total = np.asarray(sum(sign * r[grids[i], grids[j]] for sign, i, j in terms))
        chosen = dict(zip(letters, most_violated(total - limit, n), strict=True))
        blocks.append([(sign, chosen[i] * n + chosen[j]) for sign, i, j in terms])
        limits.append(limit)
    return as_rows(blocks, limits, n * n)


def most_violated(excess: Floats, n: int) -> tuple[NDArray[np.intp], ...]:
    """Return the indices of the worst entries. Among equals, a fixed shuffle spreads them out."""
    found = np.random.default_rng(0).permutation(np.flatnonzero(excess > _VIOLATED))
    worst = found[np.argsort(-excess.ravel()[found].round(6), kind="stable")]
    return np.unravel_index(worst[: _ROWS_PER_PAIR * n * n], excess.shape)


def as_rows(
    blocks: list[list[tuple[int, NDArray[np.intp]]]], limits: list[int], columns: int
) -> Rows | None:
    """Each block has terms, with a coefficient and a column for each of its rows, and a limit."""
    counts = [len(terms[0][1]) for terms in blocks]
    if not sum(counts):
        return None
    entries = [
        (np.full(count, float(sign)), first + np.arange(count), places)
        for terms, count, first in zip(blocks, counts, np.cumsum([0, *counts]), strict=False)
        for sign, places in terms
    ]
    values, *places = map(np.concatenate, zip(*entries, strict=True))
    matrix = coo_array((values, places), shape=(sum(counts), columns))
    return Rows(matrix, -np.inf, np.repeat(limits, counts).astype(float))
