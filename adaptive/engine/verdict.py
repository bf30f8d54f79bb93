"""From the engine's outcomes to a status that holds on the user's model."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.engine._state import Outcome
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.options import Options
from adaptive.result import Result, Status
from adaptive.watch import Stopped, Watch

# Feasibility and pivot tolerances to settle with, in turn, until the evidence holds. The first
# serves nearly always; the second suits a model that is feasible only within the tolerance; the
# others one whose scaling hides a violation, or whose only pivots are tiny.
_ATTEMPTS = ((1e-9, 1e-9), (1e-7, 1e-7), (1e-11, 1e-11), (1e-13, 1e-13), (1e-9, 1e-13))


def solve_sparse(model: Model, options: Options, watch: Watch) -> Result:
    phases = Phases(Form(model), options, watch)
    try:
        return _decide(model, phases)
    except Stopped as stop:
        return replace(_held(model, phases, stop.status), message=stop.message)
    except KeyboardInterrupt:
        return _held(model, phases, "interrupted")


def _decide(model: Model, phases: Phases) -> Result:
    outcome = phases.optimize()
    if outcome != Outcome.OPTIMAL and (result := _proven(model, phases, outcome)):
        return result
    narrowly_infeasible = None
    for tolerance, pivot_tolerance in _ATTEMPTS:
        phases.state.pivot_tolerance = pivot_tolerance
        result = _proven(model, phases, phases.settle(tolerance))
        if result is None:
            continue
        if result.status != "infeasible" or outcome != Outcome.OPTIMAL:
            return result
        # Rounded data, such as three times 0.33333333 for 1, deserve their plan if it passes.
        if narrowly_infeasible:
            break
        narrowly_infeasible = result
    if narrowly_infeasible:
        return narrowly_infeasible
    raise Stopped("numerical_trouble", "no answer passed the check on the original model")


def _proven(model: Model, phases: Phases, outcome: Outcome) -> Result | None:
    form, state = phases.form, phases.state
    if outcome == Outcome.OPTIMAL:
        x = form.model_columns(state.targets())
        return evidence.optimal(model, x, form.model_duals(state.last_potentials()))
    if outcome == Outcome.INFEASIBLE:
        for ray in _denoised(state.contradiction()):
            y = form.model_rows(ray)
            if result := evidence.infeasible(model, y) or evidence.infeasible(model, -y):
                return result
    if outcome == Outcome.UNBOUNDED:
        return _proven_unbounded(model, phases)
    return None


def _proven_unbounded(model: Model, phases: Phases) -> Result | None:
    form, direction = phases.form, phases.state.runaway()
    # The loop's own plan may rest on widened bounds.
    outcome = phases.find_plan()
    if outcome != Outcome.OPTIMAL:
        return _proven(model, phases, outcome)
    x = form.model_columns(phases.state.targets())
    for ray in _denoised(direction):
        if result := evidence.unbounded(model, x, form.model_columns(ray)):
            return result
    return None


def _denoised(ray: Floats) -> Iterator[Floats]:
    """Yield the ray without ever larger small entries: it is not known which are rounding."""
    size = np.abs(ray)
    for share in (0.0, 1e-15, 1e-13, 1e-11, 1e-9):
        yield np.where(size > share * size.max(), ray, 0.0)


def _held(model: Model, phases: Phases, status: Status) -> Result:
    """Return the plan and the bound in hand, as far as they hold on the model."""
    form, state = phases.form, phases.state
    phases.restore()
    duals = form.model_duals(state.last_potentials())
    result = evidence.held(model, status, form.model_columns(state.targets()), duals)
    if result.x is None and phases.first_plan is not None:
        return evidence.held(model, status, form.model_columns(phases.first_plan), duals)
    return result
