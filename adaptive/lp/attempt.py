"""From an outcome of the engine to a status that holds on the user's model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Doubt
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.support import Point
from adaptive.core.tasks import Steps
from adaptive.engine._state import Outcome
from adaptive.engine.phases import CYCLING, Phases
from adaptive.lp.best import has_fair_plan
from adaptive.presolve.reduction import Reduction

ANY_DOUBT = Doubt.PLAN | Doubt.PROOF


@dataclass(eq=False, repr=False)
class Attempt:
    """One run of the engine, on `model` or on its reduction, and the way back to `model`."""

    model: Model
    phases: Phases
    tolerances: Sequence[tuple[float, float]]  # of feasibility and of pivots, to settle with
    reduction: Reduction | None = None
    minded: Doubt = ANY_DOUBT

    def deciding(self, outcome: Outcome) -> Steps[Answer | None]:
        """Go on from the outcome of `optimizing` until some evidence holds, if possible cleanly."""
        is_ray = outcome in (Outcome.INFEASIBLE, Outcome.UNBOUNDED)
        if is_ray and (result := (yield from self._proving(outcome))):
            return result
        held: Answer | None = None
        for tolerance, pivot_tolerance in self.tolerances:
            self.phases.state.pivot_tolerance = pivot_tolerance
            if (settled := (yield from self.phases.settling(tolerance))) == CYCLING:
                break
            result = yield from self._proving(settled)
            if result is None and held is None and self.reduction:
                break
            if result is None:
                continue
            # Rounded data, such as three times 0.33333333 for 1, may yet get their plan.
            is_narrow = result.status == "infeasible" and outcome == Outcome.OPTIMAL
            if not (is_doubtful_optimum(result, self.minded) or is_narrow):
                return preferred(self.model, held, result)
            if held is not None and "infeasible" in (held.status, result.status):
                return preferred(self.model, held, result)
            held = result
        return held

    def point(self) -> Point:
        point = self.phases.form.point(self.phases.state)
        return self.reduction.point(point) if self.reduction else point

    def counterpart(self, start: Floats | None) -> "Attempt":
        return replace(self, phases=self.phases.counterpart(start))

    def first_plan(self) -> Answer:
        """Return the plan from which direct steps began, if there is one."""
        return self.held(self.phases.first_plan, None)

    def secured(self, limits: Limits) -> Answer:
        """Return the plan and the bound in hand, as far as they hold; the attempt can go on."""
        point = replace(self, phases=self.phases.secured(limits)).point()
        return evidence.held(self.model, "interrupted", point.x, point.duals)

    def held(self, x: Floats | None, potentials: Floats | None) -> Answer:
        """Return what holds of a plan and potentials of the form that belong to no support."""
        return evidence.held(self.model, "interrupted", *self._on_model(x, potentials))

    def optimum(self, x: Floats, potentials: Floats) -> Answer | None:
        """Likewise, but only if they prove each other optimal."""
        plan, duals = self._on_model(x, potentials)
        return None if plan is None or duals is None else evidence.optimal(self.model, plan, duals)

    def refuted_by(self, ray: Floats, clearly: bool = False) -> Answer | None:
        """Return the verdict "infeasible" if these multipliers of the form's rows prove it."""
        reduction = self.reduction
        for kept in denoised(ray):
            for y in (self.phases.form.model_rows(sign * kept) for sign in (1.0, -1.0)):
                y = reduction.multipliers(y) if reduction else y
                # Substitution can magnify a violation that the original would tolerate.
                if result := evidence.infeasible(self.model, y, clearly or reduction is not None):
                    return replace(result, support=self.point().support)
        return None

    def _on_model(
        self, x: Floats | None, potentials: Floats | None
    ) -> tuple[Floats | None, Floats | None]:
        form, reduction = self.phases.form, self.reduction
        x = None if x is None else form.model_columns(np.clip(x, form.lower, form.upper))
        duals = None if potentials is None else form.model_duals(potentials)
        if reduction is None:
            return x, duals
        return (
            None if x is None else reduction.plan(x),
            None if duals is None else reduction.duals(duals),
        )

    def _proving(self, outcome: Outcome) -> Steps[Answer | None]:
        if outcome == Outcome.INFEASIBLE:
            return self.refuted_by(self.phases.state.farkas_ray())
        if outcome == Outcome.UNBOUNDED:
            return (yield from self._proving_unbounded())
        # An engine that is stuck at its own tolerance may still have met the check's.
        point = self.point()
        return evidence.optimal(self.model, point.x, point.duals, point.support)

    def _proving_unbounded(self) -> Steps[Answer | None]:
        phases, reduction = self.phases, self.reduction
        primal_ray, support = phases.state.primal_ray(), self.point().support
        # The loop's own plan may rest on widened bounds.
        outcome = yield from phases.finding_plan()
        if outcome != Outcome.OPTIMAL:
            return (yield from self._proving(outcome))
        x = self.point().x
        for ray in map(phases.form.model_columns, denoised(primal_ray)):
            direction = reduction.direction(ray) if reduction else ray
            if result := evidence.unbounded(self.model, x, direction):
                return replace(result, support=support)
        return None


def is_doubtful_optimum(result: Answer, minded: Doubt = ANY_DOUBT) -> bool:
    return result.status == "optimal" and bool(result.doubt & minded)


def preferred(model: Model, earlier: Answer | None, later: Answer) -> Answer:
    """Return the later verdict; but between a doubtful plan and a Farkas ray, the rows decide."""
    if earlier is None or {earlier.status, later.status} != {"optimal", "infeasible"}:
        return later
    plan, ray = (earlier, later) if earlier.status == "optimal" else (later, earlier)
    return plan if has_fair_plan(model, plan) else ray


def denoised(ray: Floats) -> Iterator[Floats]:
    """Yield the ray without ever larger small entries: it is not known which are rounding."""
    yield ray
    size, count = np.abs(ray), np.count_nonzero(ray)
    for share in (1e-15, 1e-13, 1e-11, 1e-9):
        kept = size > share * size.max(initial=0.0)
        if (left := np.count_nonzero(kept)) < count:
            count = left
            yield np.where(kept, ray, 0.0)
