"""From a model with integer columns to its result."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.errors import StartWarning, warn
from adaptive.core.limits import Limits, Stopped, unless_stopped
from adaptive.core.magnitudes import has_wide_entries
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, Start
from adaptive.core.text import quote
from adaptive.integer._decided import Decided
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.referee import Referee
from adaptive.integer.search import Search, Unbounded
from adaptive.integer.tightening import Problem
from adaptive.lp.driver import solve_lp
from adaptive.lp.far_bounds import FarBounds
from adaptive.lp.start import given_values
from adaptive.lp.tolerance import without_false_ray

_NODES_FOR_A_START = 500


class _FarBoundNeeded(Exception):
    """A candidate has broken a far bound that the search had left out."""


def solve_integer(
    model: Model, options: Options, limits: Limits, known: Floats | None = None
) -> Answer:
    """`known` is a plan from an earlier solve, which is the first incumbent."""
    return solve_with(Incumbent(model, options, limits), model, known)


def solve_with(incumbent: Incumbent, model: Model, known: Floats | None) -> Answer:
    """Likewise, for a caller that follows the search through a new incumbent of its own."""
    options, limits = incumbent.options, incumbent.limits
    limits.log.hide_loops()
    referee = Referee(model, incumbent)

    def search() -> Answer:
        if known is not None:
            incumbent.consider(known)
        if options.start is not None:
            limits.log.enter("search")
            _adopt_start(incumbent, options.start)
        incumbent.on_node = referee.take_turn
        return referee.ruling(_in_floats(model, incumbent))

    result = until_stopped(search, incumbent)
    return replace(without_false_ray(result), nodes=incumbent.nodes + referee.nodes)


def until_stopped(search: Callable[[], Answer], incumbent: Incumbent) -> Answer:
    """Return the verdict of a search, or what the incumbent holds when it is stopped."""
    try:
        return search()
    except Decided as decided:
        return decided.result
    except Stopped as stop:
        return incumbent.result(stop.status, stop.note)
    except KeyboardInterrupt:
        return incumbent.result("interrupted")


def _in_floats(model: Model, incumbent: Incumbent) -> Answer:
    try:
        undecided = _search(incumbent)
    except Unbounded:
        return _without_optimum(model, incumbent)
    if undecided < incumbent.cutoff:
        incumbent.raise_bound(undecided)
        return incumbent.result("numerical_trouble", Note.UNDECIDED_NODES)
    if incumbent.is_tolerated:
        return _without_tolerance(incumbent)
    if incumbent.x is not None:
        return incumbent.result("optimal")
    relaxed = solve_lp(model.replace(c=0 * model.c), Options(), incumbent.limits)
    if relaxed.status == "infeasible":
        return relaxed
    return incumbent.result("infeasible", Note.NO_WHOLE_PLAN)


def _search(incumbent: Incumbent) -> float:
    """What presolve has left undecided is tried without it; so is "no plan" on wide entries."""
    undecided, limits = _search_with_far_bounds_last(incumbent), incumbent.limits
    is_doubted = undecided < incumbent.cutoff or (
        incumbent.x is None and has_wide_entries(incumbent.model)
    )
    if not (is_doubted and incumbent.options.presolve):
        return undecided
    incumbent.options = replace(incumbent.options, presolve=False)
    if undecided == math.inf:
        incumbent.bound = -math.inf
        again = limits.within(
            _second_effort(limits), lambda: _search_with_far_bounds_last(incumbent)
        )
        if incumbent.x is None:
            return undecided
        if again is not None:
            return again
    return _search_with_far_bounds_last(incumbent)


def _second_effort(limits: Limits) -> int:
    """Return the iterations that a search may take whose only purpose is to check the first."""
    return 20_000 + 5 * limits.iterations


def _search_with_far_bounds_last(incumbent: Incumbent) -> float:
    """Search without the far bounds, and again whenever one of them turns out to be needed."""
    far = FarBounds(incumbent.model)

    def offer(x: Floats) -> float:
        objective = incumbent.offer(x)
        if far.restore_needed(x):
            raise _FarBoundNeeded
        return objective

    while True:
        try:
            origins = np.arange(len(incumbent.model.c), dtype=np.int32)
            return Search(incumbent).run(Problem(far.relaxed(), offer, origins=origins))
        except _FarBoundNeeded:
            continue
        except Unbounded:
            if not far:
                raise
        relaxed = unless_stopped(solve_lp(far.relaxed(), Options(), incumbent.limits))
        if relaxed.status != "unbounded" or not far.restore_needed(None, relaxed.ray):
            far.restore_all()


def _without_tolerance(incumbent: Incumbent) -> Answer:
    """The best plan breaks a row by more than rounding. It stands only if no clean one is found."""
    tolerated, limits = incumbent.result("optimal"), incumbent.limits
    assert tolerated.x is not None
    incumbent.refuse_tolerated_plans()
    try:
        undecided = limits.within(_second_effort(limits), lambda: _search(incumbent))
    except (Stopped, KeyboardInterrupt) as stop:
        if incumbent.x is None:
            status = stop.status if isinstance(stop, Stopped) else "interrupted"
            raise Decided(replace(tolerated, status=status)) from None
        raise
    if incumbent.x is not None:
        undecided = _search(incumbent) if undecided is None else undecided
        is_decided = undecided >= incumbent.cutoff
        return (
            incumbent.result("optimal")
            if is_decided
            else incumbent.result("numerical_trouble", Note.UNDECIDED_NODES)
        )
    if undecided != math.inf:
        return tolerated
    if incumbent.is_excused(tolerated.x):
        return tolerated.noting(Note.NO_EXACT_PLAN)
    return incumbent.result("infeasible", Note.NO_WHOLE_PLAN)


def _without_optimum(model: Model, incumbent: Incumbent) -> Answer:
    """With rational data, an improving ray makes the model unbounded if it has any plan at all."""
    plain, limits = Options(presolve=incumbent.options.presolve), incumbent.limits
    relaxed = unless_stopped(solve_lp(model, plain, limits))
    if relaxed.status == "infeasible":
        return relaxed
    if relaxed.status != "unbounded" or relaxed.ray is None:
        return incumbent.result("numerical_trouble", Note.UNDECIDED_NODES)
    plain = replace(plain, max_nodes=incumbent.nodes_left())
    found = solve_integer(model.replace(c=0 * model.c), plain, limits)
    incumbent.nodes += found.nodes or 0
    if found.x is None:
        return replace(found, bound=None)
    result = evidence.unbounded(model, found.x, relaxed.ray)
    if result is None or Doubt.PROOF in result.doubt:
        return replace(
            evidence.held(model, "numerical_trouble", found.x, None), notes=Note.UNDECIDED_NODES
        )
    return replace(result, notes=found.notes)


def _adopt_start(incumbent: Incumbent, start: Start) -> None:
    """Take the start if it is a plan, and search for the best one that keeps its integers."""
    model = incumbent.model
    x, given = start_values(model, start)
    whole, fault = np.where(model.integer, np.round(x), x), start_fault(model, x)
    if not fault:
        incumbent.consider(whole)
    whole = np.clip(whole, model.lower, model.upper)
    kept = given & model.integer & (np.abs(x - whole) <= 1e-6)
    lower, upper = (np.where(kept, whole, side) for side in (model.lower, model.upper))
    try:
        Search(incumbent, _NODES_FOR_A_START).run(
            Problem(model, incumbent.offer).within(lower, upper)
        )
    finally:
        if fault and (given.all() or incumbent.x is None):
            warn_of_start(fault, incumbent)


def start_values(model: Model, start: Start) -> tuple[Floats, Flags]:
    """Return a point, with the values nearest zero where the start has none, and where it has."""
    values = given_values(model, start)
    given = np.array([value is not None for value in values], dtype=bool)
    x = np.array([value or 0 for value in values], np.float64)
    return np.where(given, x, np.clip(0.0, model.lower, model.upper)), given


def start_fault(model: Model, x: Floats) -> str | None:
    whole = np.where(model.integer, np.round(x), x)
    fault = _fraction(model, x) or worst_breach(model, whole)
    return fault or whole_breach(model, whole, np.flatnonzero(whole_rows(model)))


def warn_of_start(fault: str, incumbent: Incumbent) -> None:
    fate = "no plan was found near it" if incumbent.x is None else "it is repaired"
    warn(StartWarning(f"the start {fault}; {fate}"))


def _fraction(model: Model, x: Floats) -> str | None:
    for j in np.flatnonzero(model.integer & (np.abs(x - np.round(x)) > 1e-6)):
        return f"gives integer column {quote(model.column_names[j])} the value {x[j]:.12g}"
    return None
