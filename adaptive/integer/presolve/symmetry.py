"""Permutations of the columns that keep a model, and rows that break this symmetry."""

from collections.abc import Callable

import numpy as np

from adaptive.core.matrix import Floats, Indices, Matrix
from adaptive.core.model import Model
from adaptive.integer.presolve._automorphisms import automorphisms
from adaptive.integer.presolve._components import components
from adaptive.integer.presolve.entries import with_links

_SWEEPS = 300  # work for each entry and line of the matrix
_MOST_WORK = 30_000_000  # which also bounds the entries of all permutations


def with_ordered_orbits(model: Model, check_time: Callable[[], None], least_moved: float) -> Model:
    """Add Schreier-Sims cuts (Salvagnin, 2018): each base column is the largest of its orbit.

    None are added unless the symmetry moves the share `least_moved` of the integer columns.
    """
    columns = np.arange(model.shape[1])
    orbit, followers = columns.astype(np.int32), {}
    for leader, permutation in generators(model, check_time):
        orbit = components(len(orbit), np.tile(columns, 2), np.append(orbit, permutation))
        if model.integer[leader]:
            followers[leader] = np.flatnonzero((orbit == orbit[leader]) & (columns != leader))
    is_moved = np.bincount(orbit)[orbit] > 1
    if not followers or is_moved[model.integer].mean() < least_moved:
        return model
    x = np.concatenate(list(followers.values()))
    y = np.repeat(list(followers), [len(some) for some in followers.values()])
    return with_links(model, x, y, np.ones(len(x)), np.full(len(x), -np.inf), np.zeros(len(x)))


def generators(model: Model, check_time: Callable[[], None]) -> list[tuple[int, Indices]]:
    """Return permutations p such that x[p] is a plan with the same objective whenever x is one.

    Each comes with its base column. They generate the model's group, or a part of it if the work
    runs out.
    """
    matrix, n = model.matrix, model.shape[1]
    of_columns = _colours(model.c, model.lower, model.upper, np.where(model.integer, 0.0, 1.0))
    if len(np.unique(of_columns)) == n:
        return []
    is_turned = np.isinf(model.row_upper)
    of_rows = _colours(
        np.where(is_turned, -model.row_upper, model.row_lower),
        np.where(is_turned, -model.row_lower, model.row_upper),
    )
    value = np.where(is_turned[matrix.index], -matrix.value, matrix.value)
    return automorphisms(
        Matrix(matrix.rows, matrix.start, matrix.index, value),
        np.append(of_columns, n + of_rows).astype(np.int32),
        int(model.integer.sum()),
        min(_SWEEPS * (matrix.nonzeros + sum(model.shape)), _MOST_WORK),
        check_time,
    )


def _colours(*keys: Floats) -> Indices:
    """Number the different combinations of the keys, in the order of the last one first."""
    order = np.lexsort(keys)
    table, colour = np.array(keys)[:, order], np.zeros(len(order), np.int32)
    colour[order[1:]] = np.cumsum((table[:, 1:] != table[:, :-1]).any(axis=0))
    return colour
