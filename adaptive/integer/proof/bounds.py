"""Bounds that follow from single rows, each with its proof.

Multipliers in floats leave a trace of error on every column, which only a finite bound can absorb.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from adaptive.core.certificate import Leaf
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.proof.system import Lemma, System

_PASSES = 100
_WORK, _WORK_PER_ENTRY = 300_000, 10  # entries of the rows that the proofs may use
_LARGEST = 1e15
_WORTHWHILE = 0.1  # of an integer column's range


def tighten(model: Model, system: System, check_time: Callable[[], None]) -> Lemma | None:
    """Narrow the system's bounds. Return a bound that would cross another, if one is met."""
    for j in np.flatnonzero(model.integer).tolist():
        for way, end in ((1, system.lower[j]), (-1, system.upper[j])):
            is_fractional = end is not None and end % system.unit
            if is_fractional and (crossing := _narrow(system, j, way, Leaf(1, {}))):
                return crossing
    work = _WORK + _WORK_PER_ENTRY * model.matrix.nonzeros
    for _ in range(_PASSES):
        before = len(system.lemmas)
        for i, side, j, way in _proposals(model, *float_bounds(system)):
            check_time()
            if (work := work - len(system.rows[i].terms)) < 0:
                break
            entry = abs(dict(system.rows[i].terms)[j])
            common = math.gcd(entry, system.scale)
            leaf = Leaf(entry // common, {i: side * system.scale // common})
            if crossing := _narrow(system, j, way, leaf):
                return crossing
        if len(system.lemmas) == before:
            break
    return None


def float_bounds(system: System) -> tuple[Floats, Floats]:
    lower = [-math.inf if end is None else end / system.unit for end in system.lower]
    upper = [math.inf if end is None else end / system.unit for end in system.upper]
    return np.array(lower), np.array(upper)


def _narrow(system: System, j: int, way: int, leaf: Leaf) -> Lemma | None:
    """Bound way · x_j from below. A bound that would cross the other one is returned instead."""
    if (lemma := system.lemma({j: way}, [leaf])) is None:
        return None
    ends, others = (system.lower, system.upper)[::way]
    new, old, other = lemma.cut.lower * system.unit, ends[j], others[j]
    if other is not None and new > way * other:
        return lemma
    if abs(lemma.cut.lower) < 1e300 and (old is None or new > way * old):
        system.add(lemma)
        ends[j] = way * new
    return None


def _proposals(model: Model, lower: Floats, upper: Floats) -> Iterator[tuple[int, int, int, int]]:
    """Yield a row and its side, and the column and the way of the best bound that floats see."""
    rows, columns = model.matrix.index, model.matrix.entry_columns()
    for side, limits in ((1, model.row_lower), (-1, model.row_upper)):
        a = side * model.matrix.value
        most = a * np.where(a > 0, upper[columns], lower[columns])
        is_endless = most >= _LARGEST
        most[is_endless] = 0.0
        others = np.bincount(rows, most, model.shape[0])[rows] - most
        others[np.bincount(rows, is_endless, model.shape[0])[rows] > is_endless] = np.inf
        new = (side * limits[rows] - others) / np.abs(a)
        old = np.where(a > 0, lower[columns], -upper[columns])
        width = (upper - lower)[columns]
        gain = np.where(model.integer[columns], np.ceil(new - 1e-6) - old, 0.0)
        pays = (gain > 0) & (gain > _WORTHWHILE * np.minimum(width, 1 + np.abs(old) * 10))
        pays |= (old <= -FAR) & (new > 0.01 * old)
        found = np.flatnonzero(pays & (np.abs(new) < _LARGEST))
        found = found[np.argsort(-new[found], kind="stable")]
        _, best = np.unique(2 * columns[found] + (a[found] > 0), return_index=True)
        for k in found[best].tolist():
            yield int(rows[k]), side, int(columns[k]), 1 if a[k] > 0 else -1
