"""The user's start as the first incumbent."""

import numpy as np

from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.core.errors import StartWarning, warn
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Start
from adaptive.core.text import quote
from adaptive.integer.float_search import formulation
from adaptive.integer.handlers.integrality import rounded_integers
from adaptive.integer.search import Search
from adaptive.integer.worker import Worker
from adaptive.lp.start import given_values

_NODES = 500


def adopt_start(worker: Worker, start: Start) -> None:
    """Take the start if it is a plan, and search for the best one that keeps its integers."""
    model, values = worker.model, given_values(worker.model, start)
    given = np.array([value is not None for value in values], dtype=bool)
    x = np.array([value or 0 for value in values], np.float64)
    x = np.where(given, x, np.clip(0.0, model.lower, model.upper))
    whole, fault = rounded_integers(model, x), _fault(worker.check.pinned(x), x)
    if not fault and worker.consider(whole) == np.inf and worker.options.lazy:
        fault = "breaks a lazy row"
    whole = np.clip(whole, model.lower, model.upper)
    kept = np.flatnonzero(given & model.integer & (np.abs(x - whole) <= 1e-6))
    try:
        if worker.disjunctions:
            worker.complete(x)
        problem = formulation(worker)
        lower, upper = problem.model.lower.copy(), problem.model.upper.copy()
        lower[kept] = upper[kept] = whole[kept]
        if len(kept) or not problem.handlers:
            Search(worker, worker.options.presolve, _NODES).run(problem.within(lower, upper))
    finally:
        if fault and (given.all() or worker.store.x is None):
            fate = "no plan was found near it" if worker.store.x is None else "it is repaired"
            warn(StartWarning(f"the start {fault}; {fate}"))


def _fault(model: Model, x: Floats) -> str | None:
    for j in np.flatnonzero(model.integer & (np.abs(x - np.round(x)) > 1e-6)):
        return f"gives integer column {quote(model.column_names[j])} the value {x[j]:.12g}"
    whole = rounded_integers(model, x)
    return worst_breach(model, whole) or whole_breach(
        model, whole, np.flatnonzero(whole_rows(model))
    )
