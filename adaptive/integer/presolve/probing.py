"""Propagation of a model's bounds, and probing on its binaries (after Savelsbergh, 1994)."""

from collections.abc import Callable

import numpy as np

from adaptive.core.model import Model
from adaptive.integer._domain import Domain
from adaptive.integer.presolve._probing import Prober
from adaptive.integer.presolve.cliques import binaries, one_sided, packing_signs
from adaptive.integer.presolve.entries import entries_of, with_links, with_rows

_NARROW = 1e-4
_PATIENCE = 60  # work for each entry of the matrix, while nothing is found
_MOST = 10  # times as much, however much is found


def propagated(model: Model) -> Model | None:
    domain = Domain(model)
    return _within(model, domain) if domain.propagate() else None


def probed(model: Model, check_time: Callable[[], None]) -> Model | None:
    """Return a model with the same plans, or None if it has none.

    A column that follows from a binary gets an equation, by which presolve will remove it.
    """
    is_binary = binaries(model)
    if not is_binary.any():
        return model
    domain = Domain(model)
    if not domain.propagate():
        return None
    domain.commit()
    prober, patience = Prober(model, domain, check_time), _PATIENCE * model.matrix.nonzeros
    packing = np.flatnonzero((packing_signs(model) != 0) & one_sided(model))
    prober.probe_slacks(packing.astype(np.int32), patience // 4)
    order = np.argsort(-np.diff(model.matrix.start), kind="stable").astype(np.int32)
    if not prober.probe_columns(order[is_binary[order]], patience, _MOST * patience):
        return None
    if not (prober.removed or prober.tightened):
        return model
    values, lower, upper = prober.rows_now()
    model = with_rows(model, lower, upper, (*entries_of(model.matrix)[:2], values))
    if prober.equivalences:
        x, y, origin, slope = map(np.array, zip(*prober.equivalences, strict=True))
        model = with_links(model, x, y, slope, origin, origin)
    return _within(model, domain)


def _within(model: Model, domain: Domain) -> Model:
    lower, upper = domain.bounds()
    # A range that is open only by its allowance for rounding would trouble the engine.
    is_narrow = ~model.integer & (lower < upper) & (upper - lower < _NARROW * (1 + np.abs(lower)))
    return model.replace(
        lower=np.where(is_narrow & np.isfinite(lower), model.lower, lower),
        upper=np.where(is_narrow & np.isfinite(lower), model.upper, upper),
    )
