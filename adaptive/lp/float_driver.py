"""The ways to solve an LP in floats, in the order in which they are tried."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Protocol

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.caching import cached_property
from adaptive.core.limits import Limits, Stopped, status_of
from adaptive.core.magnitudes import has_far_ends
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.lp.attempt import ANY_DOUBT, Attempt, is_doubtful_optimum, preferred
from adaptive.lp.best import Best, has_fair_plan
from adaptive.lp.borderline import LeastViolation, loosened
from adaptive.lp.far_bounds import FarBounds
from adaptive.lp.race import Race
from adaptive.lp.refutation import refutation
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve

# Feasibility and pivot tolerances with which each attempt settles, in turn, until the evidence
# holds. The first serves nearly always; the second suits a model that is feasible only within the
# tolerance; the others one whose scaling hides a violation, or whose only pivots are tiny.
_TOLERANCES = ((1e-9, 1e-9), (1e-7, 1e-7), (1e-11, 1e-11), (1e-13, 1e-13), (1e-9, 1e-13))
_ON_A_REDUCTION = _TOLERANCES[:3:2]  # what fails there is better mended on the original
# Well within the check's tolerance, and least first: the gap grows with each.
_LOOSENINGS = (1e-12, 1e-10, 1e-8)


class Live(Protocol):
    """What a `LiveLP` has kept from the last solve."""

    is_warm: bool

    def after_plain_steps(self, model: Model) -> Answer | None: ...
    def resumed(self, model: Model) -> Phases: ...
    def confirm(self, model: Model, support: Support) -> float | None: ...


class Remedy(NamedTuple):
    """A way to an answer, which is tried if there is none yet, or a review of the one there is.

    A review that returns None sends the solve back to the top of the list.
    """

    attempt: Callable[["Solve"], Answer | None] | None = None
    review: Callable[["Solve", Answer], Answer | None] | None = None


@dataclass(eq=False, repr=False)
class Solve:
    """One LP on its way down a list of remedies, and what their failures have left."""

    whole: Model
    options: Options
    limits: Limits
    start: Floats | None = None
    support: Support | None = None
    live: Live | None = None
    minded: Doubt = ANY_DOUBT
    is_inner: bool = False  # of a larger method, which wants a verdict alone, and stops raised
    far: FarBounds | None = None

    def run(self, remedies: Sequence[Remedy]) -> Answer:
        """Return the first answer that passes the reviews, or else what is held."""
        if self.far is None and has_far_ends(self.whole) and FAR_BOUNDS in remedies:
            self.far = FarBounds(self.whole)
        self.model = self.whole if self.far is None else self.far.relaxed()
        self.race: Race | None = None  # the last one
        self._doubtful: Answer | None = None  # an optimum of the reduced model
        self._has_reduced = False  # and so the interior method has had its chance
        answer: Answer | None = None
        for attempt, review in remedies:
            if review:
                if (answer := review(self, answer or self._given_up())) is None:
                    return replace(self).run(remedies)
            elif answer is None and attempt:
                try:
                    answer = attempt(self)
                except (Stopped, KeyboardInterrupt) as stop:
                    if self.is_inner:
                        raise
                    answer = self._held(status_of(stop))
        return answer or self._given_up()

    def plain_steps(self) -> Answer | None:
        answer = self.live.after_plain_steps(self.model) if self.live else None
        return None if answer is None or (answer.doubt and answer.doubt & self.minded) else answer

    def resumed(self) -> Answer | None:
        if self.live is None:
            return None
        is_cold = not self.live.is_warm
        return self._raced(self.live.resumed(self.model), is_cold)

    def given(self) -> Answer | None:
        if self.start is None and self.support is None:
            return None
        return self._raced(self._phases(self.model, self.support, self.start))

    def presolved(self) -> Answer | None:
        if not self.options.presolve or self.start is not None or self.support is not None:
            return None
        self.limits.log.enter_phase("presolve")
        if (reduction := presolve(self.model, self.limits.check_time, self.options._parts)) is None:
            return None
        if result := refutation(self.model, reduction):
            return replace(result, support=reduction.slack_support())
        return self._raced(self._phases(reduction.model), True, reduction)

    def postsolved(self) -> Answer | None:
        if self.race is None or self.race.attempt.reduction is None:
            return None
        support = (self._doubtful or self.race.attempt.point()).support
        self._has_reduced = True
        return self._raced(self._phases(self.model, support))

    def cold(self) -> Answer | None:
        return self._raced(self._phases(self.model), not self._has_reduced)

    def loosened(self, share: float) -> Answer | None:
        return self._raced(self._phases(loosened(self.model, share)))

    def narrowly_refuted(self) -> Answer | None:
        return self._least_violation.proof(clearly=False)

    def within_far_bounds(self, answer: Answer) -> Answer | None:
        if not self.far:
            return answer
        found = self.far.reviewed(answer)
        if found is None or self.start is None or found.x is not None or found.ray is not None:
            return found
        # A plan that broke a far bound has displaced the start.
        plan = evidence.held(self.whole, found.status, self.start, None)
        if not has_fair_plan(self.whole, plan):
            return found
        return replace(found, x=plan.x, objective=plan.objective, doubt=plan.doubt)

    @cached_property
    def _best(self) -> Best:
        best = Best(self.model)
        if self.start is not None:
            best.offer(evidence.held(self.model, "interrupted", self.start, None))
        return best

    @cached_property
    def _least_violation(self) -> LeastViolation:
        return LeastViolation(self.model, self.limits)

    def _phases(
        self, model: Model, support: Support | None = None, start: Floats | None = None
    ) -> Phases:
        return Phases(Form(model), self.options, self.limits, support, start, ends_at_stop=True)

    def _raced(
        self, phases: Phases, is_cold: bool = False, reduction: Reduction | None = None
    ) -> Answer | None:
        model, tolerances = self.model, _ON_A_REDUCTION if reduction else _TOLERANCES
        attempt = Attempt(model, phases, tolerances, reduction, self.minded)
        shared = () if self.is_inner else (self._best, self._least_violation, self.start)
        self.race = race = Race(attempt, self.options, self.limits, *shared)
        result = race.run(is_cold)
        if reduction and result and result.support and is_doubtful_optimum(result):
            self._best.offer(result)
            self._doubtful = result
            return None
        if result := result or self._doubtful:
            return preferred(model, self._doubtful, result)
        if self.is_inner or race.has_cycled:
            return None
        point = attempt.point()
        self._best.offer(evidence.held(model, "interrupted", point.x, point.duals))
        return None if reduction else self._least_violation.proof(clearly=True)

    def _given_up(self) -> Answer:
        if self.is_inner:
            return Answer(status="numerical_trouble")
        return self._held("numerical_trouble").noting(Note.CHECK_FAILED)

    def _held(self, status: Status) -> Answer:
        if self.race is None:
            return self._best.result(status)
        self.race.secure(self._best, status)
        return replace(self._best.result(status), support=self.race.attempt.point().support)


# The list. `driver.REMEDIES` ends it with the exact fallback, which itself needs these.
IN_FLOATS = (
    PLAIN_STEPS := Remedy(Solve.plain_steps),  # a few, on the factors of the last solve
    RESUMED := Remedy(Solve.resumed),  # the whole method, from the support of the last solve
    Remedy(Solve.given),  # from the user's plan or support
    Remedy(Solve.presolved),
    Remedy(Solve.postsolved),  # on the original model, from where the reduced one ended
    COLD := Remedy(Solve.cold),
    *(Remedy(partial(Solve.loosened, share=share)) for share in _LOOSENINGS),
    Remedy(Solve.narrowly_refuted),
    FAR_BOUNDS := Remedy(review=Solve.within_far_bounds),  # all before it have left those out
)


def solve_in_floats(
    model: Model,
    options: Options,
    limits: Limits,
    start: Floats | None = None,
    support: Support | None = None,
) -> Answer:
    """`start` need not be a plan, nor `support` regular. Either one leaves out presolve."""
    return Solve(model, options, limits, start, support).run(IN_FLOATS)
