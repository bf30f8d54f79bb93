"""From a model with integer columns to its result."""

import math
import warnings
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.core.errors import StartWarning
from adaptive.core.limits import Stopped, Watch, unless_stopped
from adaptive.core.magnitudes import has_wide_entries
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, Start
from adaptive.core.result import Doubt, Result
from adaptive.core.text import quote
from adaptive.integer.incumbent import Tally
from adaptive.integer.referee import NO_WHOLE_PLAN, Referee
from adaptive.integer.search import Search, Unbounded
from adaptive.integer.tightening import Problem
from adaptive.lp.driver import solve_lp
from adaptive.lp.far_bounds import FarBounds
from adaptive.lp.partner import Decided
from adaptive.lp.start import given_values
from adaptive.lp.tolerance import with_tolerance_noted

_NODES_FOR_A_START = 500
_UNDECIDED = "floating point could not decide some of the search's nodes"


class _FarBoundNeeded(Exception):
    """A candidate has broken a far bound that the search had left out."""


def solve_integer(model: Model, options: Options, watch: Watch) -> Result:
    watch.hide_loops()
    tally = Tally(model, options, watch)
    referee = Referee(model, tally)
    try:
        if options.start is not None:
            _adopt_start(tally, options.start)
        tally.on_node = referee.take_turn
        result = referee.ruling(_in_floats(model, tally))
    except Decided as decided:
        result = decided.result
    except Stopped as stop:
        result = tally.result(stop.status, stop.message)
    except KeyboardInterrupt:
        result = tally.result("interrupted")
    return replace(with_tolerance_noted(model, result), nodes=tally.nodes + referee.nodes)


def _in_floats(model: Model, tally: Tally) -> Result:
    try:
        undecided = _search(tally)
    except Unbounded:
        return _without_optimum(model, tally)
    if undecided < tally.cutoff:
        tally.raise_bound(undecided)
        return tally.result("numerical_trouble", _UNDECIDED)
    if tally.is_tolerated:
        return _without_tolerance(tally)
    if tally.x is not None:
        return tally.result("optimal")
    relaxed = solve_lp(model.replace(c=0 * model.c), Options(), tally.watch)
    if relaxed.status == "infeasible":
        return relaxed
    return tally.result("infeasible", NO_WHOLE_PLAN)


def _search(tally: Tally) -> float:
    """What presolve has left undecided is tried without it; so is "no plan" on wide entries."""
    undecided, watch = _search_with_far_bounds_last(tally), tally.watch
    is_doubted = undecided < tally.cutoff or (tally.x is None and has_wide_entries(tally.model))
    if not (is_doubted and tally.options.presolve):
        return undecided
    tally.options = replace(tally.options, presolve=False)
    if undecided == math.inf:
        tally.bound = -math.inf
        again = watch.within(_second_effort(watch), lambda: _search_with_far_bounds_last(tally))
        if tally.x is None:
            return undecided
        if again is not None:
            return again
    return _search_with_far_bounds_last(tally)


def _second_effort(watch: Watch) -> int:
    """Return the iterations that a search may take whose only purpose is to check the first."""
    return 20_000 + 5 * watch.iterations


def _search_with_far_bounds_last(tally: Tally) -> float:
    """Search without the far bounds, and again whenever one of them turns out to be needed."""
    far = FarBounds(tally.model)

    def offer(x: Floats) -> float:
        objective = tally.offer(x)
        if far.restore_needed(x):
            raise _FarBoundNeeded
        return objective

    while True:
        try:
            return Search(tally).run(Problem(far.relaxed(), offer))
        except _FarBoundNeeded:
            continue
        except Unbounded:
            if not far:
                raise
        relaxed = unless_stopped(solve_lp(far.relaxed(), Options(), tally.watch))
        if relaxed.status != "unbounded" or not far.restore_needed(None, relaxed.ray):
            far.restore_all()


def _without_tolerance(tally: Tally) -> Result:
    """The best plan breaks a row by more than rounding. It stands only if no clean one is found."""
    tolerated, watch = tally.result("optimal"), tally.watch
    assert tolerated.x is not None
    tally.refuse_tolerated_plans()
    try:
        undecided = watch.within(_second_effort(watch), lambda: _search(tally))
    except Stopped as stop:
        if tally.x is None:
            raise Decided(replace(tolerated, status=stop.status)) from None
        raise
    if tally.x is not None:
        undecided = _search(tally) if undecided is None else undecided
        is_decided = undecided >= tally.cutoff
        return (
            tally.result("optimal") if is_decided else tally.result("numerical_trouble", _UNDECIDED)
        )
    if undecided != math.inf:
        return tolerated
    if excuse := tally.excuse(tolerated.x):
        return replace(tolerated, message=excuse)
    return tally.result("infeasible", NO_WHOLE_PLAN)


def _without_optimum(model: Model, tally: Tally) -> Result:
    """With rational data, an improving ray makes the model unbounded if it has any plan at all."""
    plain, watch = Options(presolve=tally.options.presolve), tally.watch
    relaxed = unless_stopped(solve_lp(model, plain, watch))
    if relaxed.status == "infeasible":
        return relaxed
    if relaxed.status != "unbounded" or relaxed.ray is None:
        return tally.result("numerical_trouble", _UNDECIDED)
    found = solve_integer(model.replace(c=0 * model.c), plain, watch)
    tally.nodes += found.nodes or 0
    if found.x is None:
        return replace(found, bound=None)
    result = evidence.unbounded(model, found.x, relaxed.ray)
    if result is None or Doubt.PROOF in result._doubt:
        return replace(evidence.held(model, "numerical_trouble", found.x, None), message=_UNDECIDED)
    return replace(result, message=found.message)


def _adopt_start(tally: Tally, start: Start) -> None:
    """Take the start if it is a plan, and search for the best one that keeps its integers."""
    model = tally.model
    values = given_values(model, start)
    given = np.array([value is not None for value in values], dtype=bool)
    x = np.array([value or 0 for value in values], np.float64)
    x = np.where(given, x, np.clip(0.0, model.lower, model.upper))
    whole = np.where(model.integer, np.round(x), x)
    fault = _fraction(model, x) or worst_breach(model, whole)
    fault = fault or whole_breach(model, whole, np.flatnonzero(whole_rows(model)))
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
