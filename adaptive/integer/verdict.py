"""From a model with integer columns to its result."""

import warnings
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.engine.verdict import solve_sparse
from adaptive.errors import StartWarning
from adaptive.integer.search import Search, Unbounded
from adaptive.integer.tally import Tally
from adaptive.integer.tightening import Problem
from adaptive.io.messages import quote
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.options import Options, Start
from adaptive.result import Result
from adaptive.start import given_values
from adaptive.watch import Stopped, Watch

_NODES_FOR_A_START = 500


def solve_integer(model: Model, options: Options, watch: Watch) -> Result:
    watch.hide_loops()
    tally = Tally(model, options, watch)
    try:
        if options.start is not None:
            _adopt_start(tally, options.start)
        Search(tally).run(Problem(tally.model, tally.offer))
    except Unbounded:
        return _without_optimum(model, options, watch)
    except Stopped as stop:
        return tally.result(stop.status, stop.message)
    except KeyboardInterrupt:
        return tally.result("interrupted")
    if tally.x is not None:
        return tally.result("optimal")
    relaxed = solve_sparse(model.replace(c=0 * model.c), Options(), watch)
    if relaxed.status == "infeasible":
        return replace(tally.result("infeasible"), ray=relaxed.ray)
    return tally.result("infeasible", "no plan has whole values in all the integer columns")


def _without_optimum(model: Model, options: Options, watch: Watch) -> Result:
    """With rational data, an improving ray makes the model unbounded if it has any plan at all."""
    plain = Options(presolve=options.presolve)
    found = solve_integer(model.replace(c=0 * model.c), plain, watch)
    if found.x is None:
        return replace(found, bound=None)
    relaxed = solve_sparse(model, plain, watch)
    is_stopped = relaxed.status in ("time_limit", "iteration_limit", "interrupted")
    result = evidence.held(
        model, relaxed.status if is_stopped else "numerical_trouble", found.x, None
    )
    if relaxed.status == "unbounded" and relaxed.ray is not None:
        result = evidence.unbounded(model, found.x, relaxed.ray) or result
    return replace(result, nodes=found.nodes)


def _adopt_start(tally: Tally, start: Start) -> None:
    """Take the start if it is a plan, and search for the best one that keeps its integers."""
    model = tally.model
    values = given_values(model, start)
    given = np.array([value is not None for value in values], dtype=bool)
    x = np.array([value or 0 for value in values], np.float64)
    x = np.where(given, x, np.clip(0.0, model.lower, model.upper))
    whole = np.where(model.integer, np.round(x), x)
    fault = _fraction(model, x) or evidence.worst_breach(model, whole)
    if not fault:
        tally.consider(whole)
    whole = np.clip(whole, model.lower, model.upper)
    kept = given & model.integer & (np.abs(x - whole) <= 1e-6)
    lower, upper = (np.where(kept, whole, side) for side in (model.lower, model.upper))
    try:
        Search(tally, _NODES_FOR_A_START).run(Problem(model, tally.offer).within(lower, upper))
    finally:
        if fault and (given.all() or tally.x is None):
            fate = "no plan was found near it" if tally.x is None else "it is repaired"
            warnings.warn(StartWarning(f"the start {fault}; {fate}"), stacklevel=6)


def _fraction(model: Model, x: Floats) -> str | None:
    for j in np.flatnonzero(model.integer & (np.abs(x - np.round(x)) > 1e-6)):
        return f"gives integer column {quote(model.column_names[j])} the value {x[j]:.12g}"
    return None
