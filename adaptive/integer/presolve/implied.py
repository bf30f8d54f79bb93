"""Implied integers: continuous columns that are whole in some optimum."""

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.integer.presolve._components import components
from adaptive.integer.presolve.entries import entries_of
from adaptive.sparse._safe import leeways

_ROUNDS = 3
_LARGEST = 1e9  # of the whole numbers that are trusted to be no accident of rounding


def implied_integers(model: Model) -> Flags:
    """Mark the integer columns, and those that can then be whole too at no cost."""
    whole = _by_equations(model)
    return whole if whole.all() else whole | _in_networks(model, whole)


def with_implied_integers(model: Model) -> Model:
    """Declare those that share no row with other continuous columns integer, for stronger cuts.

    A network's flows stay continuous, since the cuts from variable bounds need them so.
    """
    whole = _by_equations(model)
    if not whole.all():
        counts, is_unit = _unit_rows(model, whole)
        whole |= _fit_columns(model, is_unit & (counts == 1))
    if not (is_new := whole & ~model.integer).any():
        return model
    # These bounds will be rounded inwards, and may have been computed with an error.
    lower, upper = model.lower - leeways(model.lower), model.upper + leeways(model.upper)
    return model.replace(
        integer=whole,
        lower=np.where(is_new, lower, model.lower),
        upper=np.where(is_new, upper, model.upper),
    )


def _by_equations(model: Model) -> Flags:
    """Mark the columns that are whole in every plan."""
    whole, matrix = model.integer.copy(), model.matrix
    for _ in range(0 if whole.all() else _ROUNDS):
        counts, is_unit = _unit_rows(model, whole)
        decides = is_unit & (counts == 1) & (model.row_lower == model.row_upper)
        if not decides.any():
            break
        whole[matrix.entry_columns()[decides[matrix.index]]] = True
    return whole


def _fit_columns(model: Model, fit_rows: Flags) -> Flags:
    """Mark the columns that have whole bounds, and entries in these rows only."""
    fits = _are_multiples(model.lower, 1.0) & _are_multiples(model.upper, 1.0)
    fits[model.matrix.entry_columns()[~fit_rows[model.matrix.index]]] = False
    return fits


def _unit_rows(model: Model, whole: Flags) -> tuple[np.ndarray, Flags]:
    """Count each row's other columns, and tell if it scales to whole numbers with ±1 for those."""
    rows, columns, values = entries_of(model.matrix)
    is_open, scale = ~whole[columns], np.ones(model.shape[0])
    scale[rows[is_open]] = np.abs(values[is_open])
    fits = np.where(is_open, np.abs(values) == scale[rows], _are_multiples(values, scale[rows]))
    is_unit = _are_multiples(model.row_lower, scale) & _are_multiples(model.row_upper, scale)
    is_unit[rows[~fits]] = False
    return np.bincount(rows[is_open], minlength=len(scale)), is_unit


def _are_multiples(values: Floats, unit: Floats | float) -> Flags:
    """A missing limit counts as one."""
    finite = np.where(np.isinf(values), 0.0, values)
    fits: Flags = (np.fmod(finite, unit) == 0) & (np.abs(finite) <= _LARGEST * unit)
    return fits


def _in_networks(model: Model, whole: Flags) -> Flags:
    """Mark the blocks of other columns that have whole data and a totally unimodular matrix.

    Their vertices are whole. A row with one such column is only a bound on it.
    """
    (m, n), (counts, is_unit) = model.shape, _unit_rows(model, whole)
    rows, columns, values = entries_of(model.matrix)
    is_unfit = ~_fit_columns(model, is_unit)
    if (is_unfit | whole).all():
        return whole
    links = ~whole[columns] & (counts[rows] > 1)
    rows, columns, is_positive = rows[links], columns[links], values[links] > 0
    block = components(n + m, columns, n + rows)[:n]
    no_flow = block[columns[_spoilers(columns, rows, is_positive, m)]]
    no_tension = block[columns[_spoilers(rows, columns, is_positive, n)]]
    return ~np.isin(block, np.append(block[is_unfit], np.intersect1d(no_flow, no_tension)))


def _spoilers(arcs: np.ndarray, nodes: np.ndarray, is_positive: Flags, count: int) -> Flags:
    """Mark entries that keep their block from being a directed graph, even with nodes negated.

    Vertex 2v stands for node v as it is, and 2v + 1 for its negative.
    """
    order = np.argsort(arcs, kind="stable")
    ends = (2 * nodes + is_positive)[order]
    pairs = np.flatnonzero(np.diff(arcs[order]) == 0)
    tails, heads = ends[pairs], ends[pairs + 1]
    side = components(2 * count, np.append(tails, tails ^ 1), np.append(heads ^ 1, heads))
    spoils: Flags = (side[2 * nodes] == side[2 * nodes + 1]) | (np.bincount(arcs)[arcs] > 2)
    return spoils
