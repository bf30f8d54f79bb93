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
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve
from adaptive.result import Result, Status
from adaptive.support import Point
from adaptive.watch import Stopped, Watch

# Feasibility and pivot tolerances to settle with, in turn, until the evidence holds. The first
# serves nearly always; the second suits a model that is feasible only within the tolerance; the
# others one whose scaling hides a violation, or whose only pivots are tiny.
_TOLERANCES = ((1e-9, 1e-9), (1e-7, 1e-7), (1e-11, 1e-11), (1e-13, 1e-13), (1e-9, 1e-13))


def solve_sparse(model: Model, options: Options, watch: Watch) -> Result:
    for attempt in _attempts(model, options, watch):
        try:
            if result := attempt.decide():
                return result
        except Stopped as stop:
            return replace(attempt.held(stop.status), message=stop.message)
        except KeyboardInterrupt:
            return attempt.held("interrupted")
    message = "no answer passed the check on the original model"
    return replace(attempt.held("numerical_trouble"), message=message)


def _attempts(model: Model, options: Options, watch: Watch) -> Iterator["Attempt"]:
    """The reduced model; then the original, from the support reached, and last from the start."""
    if options.presolve and (reduction := presolve(model)):
        reduced = Attempt(model, Phases(Form(reduction.model), options, watch, None), reduction)
        yield reduced
        yield Attempt(model, Phases(Form(model), options, watch, reduced.point()))
    yield Attempt(model, Phases(Form(model), options, watch, None))


class Attempt:
    """One run of the engine, on `model` or on its reduction."""

    def __init__(self, model: Model, phases: Phases, reduction: Reduction | None = None) -> None:
        self._model = model
        self._phases = phases
        self._reduction = reduction

    def decide(self) -> Result | None:
        phases = self._phases
        outcome = phases.optimize()
        if outcome in (Outcome.INFEASIBLE, Outcome.UNBOUNDED) and (result := self._proven(outcome)):
            return result
        narrowly_infeasible = None
        # What fails on a reduction is better mended on the original.
        for tolerance, pivot_tolerance in _TOLERANCES[: 1 if self._reduction else None]:
            phases.state.pivot_tolerance = pivot_tolerance
            result = self._proven(phases.settle(tolerance))
            if result is None:
                continue
            if result.status != "infeasible" or outcome != Outcome.OPTIMAL:
                return result
            # Rounded data, such as three times 0.33333333 for 1, deserve their plan if it passes.
            if narrowly_infeasible:
                break
            narrowly_infeasible = result
        return narrowly_infeasible

    def point(self) -> Point:
        point = self._phases.form.point(self._phases.state)
        return self._reduction.point(point) if self._reduction else point

    def held(self, status: Status) -> Result:
        """Return the plan and the bound in hand, as far as they hold on the model."""
        self._phases.restore()
        point, first_plan = self.point(), self._phases.first_plan
        result = evidence.held(self._model, status, point.x, point.duals)
        if result.x is None and first_plan is not None:
            x = self._phases.form.model_columns(first_plan)
            x = self._reduction.plan(x) if self._reduction else x
            return evidence.held(self._model, status, x, point.duals)
        return result

    def _proven(self, outcome: Outcome) -> Result | None:
        if outcome == Outcome.INFEASIBLE:
            return self._proven_infeasible()
        if outcome == Outcome.UNBOUNDED:
            return self._proven_unbounded()
        # An engine that is stuck at its own tolerance may still have met the check's.
        point = self.point()
        return evidence.optimal(self._model, point.x, point.duals)

    def _proven_infeasible(self) -> Result | None:
        reduction = self._reduction
        for ray in _denoised(self._phases.state.contradiction()):
            for y in (self._phases.form.model_rows(sign * ray) for sign in (1.0, -1.0)):
                y = reduction.multipliers(y) if reduction else y
                # Substitution can magnify a violation that the original would tolerate.
                if result := evidence.infeasible(self._model, y, clearly=reduction is not None):
                    return result
        return None

    def _proven_unbounded(self) -> Result | None:
        phases, reduction = self._phases, self._reduction
        runaway = phases.state.runaway()
        # The loop's own plan may rest on widened bounds.
        outcome = phases.find_plan()
        if outcome != Outcome.OPTIMAL:
            return self._proven(outcome)
        x = self.point().x
        for ray in map(phases.form.model_columns, _denoised(runaway)):
            direction = reduction.direction(ray) if reduction else ray
            if result := evidence.unbounded(self._model, x, direction):
                return result
        return None


def _denoised(ray: Floats) -> Iterator[Floats]:
    """Yield the ray without ever larger small entries: it is not known which are rounding."""
    size = np.abs(ray)
    for share in (0.0, 1e-15, 1e-13, 1e-11, 1e-9):
        yield np.where(size > share * size.max(), ray, 0.0)
