"""The order in which the compiled loops run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from adaptive.core.limits import Limits, Loop
from adaptive.core.matrix import Floats
from adaptive.core.options import Method, Options
from adaptive.core.progress import ProgressFields
from adaptive.core.support import Support
from adaptive.core.tasks import Run, Steps, Task
from adaptive.engine._adaptive_loop import AdaptiveLoop
from adaptive.engine._state import Outcome, State
from adaptive.engine._support_loop import SupportLoop
from adaptive.engine._transfer import holds_support
from adaptive.engine.form import Form
from adaptive.engine.progress import adaptive_progress, support_progress
from adaptive.sparse._meter import Meter

WORKING_TOLERANCE = 1e-7
FINAL_TOLERANCE = 1e-9
_PERTURBATION = 1e-6  # of costs: well above the tolerance, yet cheap to undo
_WIDENING = 1e-5  # of bounds, likewise
_FREE_BOX = 1000.0  # wider than the other boxes, so that free columns enter the support first
_ROUNDS = 10
_PLAIN_STEPS = 200
CYCLING = Outcome.RUNNING  # a loop was still running when its patience had run out


class Phases:
    """A support of `form`, and the steps that take it to an outcome, which is not yet checked.

    The methods whose names end in -ing give `Steps`, so that other methods can have turns between.
    """

    def __init__(
        self,
        form: Form,
        options: Options,
        limits: Limits,
        support: Support | None = None,
        start: Floats | None = None,
        state: State | None = None,
        ends_at_stop: bool = False,
    ) -> None:
        """With a `state` of `form`, which is taken as it is, `resume` must come next.

        `ends_at_stop` promises that no loop runs after a stop, so that one may cut short an LU.
        """
        self.form = form
        self._meter = Meter(limits.check_time) if ends_at_stop else None
        self.state = state or self._new_state()
        self.is_direct = options.method == "support"  # χ is then the plan, and not a bound
        self.first_plan: Floats | None = None
        self.logged_as: str | None = None  # a helper model's phase, which hides its figures
        self.potential_limit = np.inf  # past it, the method pauses once with `DIVERGED`
        self._begins_feasible = False
        self._options = options
        self._limits = limits
        self._patience = 10_000 + 100 * self.state.n
        self._start = None if start is None else form.working_point(start)
        self._method: Run | None = None
        if support is not None:
            form.adopt(self.state, support)
        elif self._start is not None:
            form.adopt_inner_columns(self.state, self._start)
        if support is not None and start is None:
            self._suit_method()
        elif state is None:
            self._load()

    def resume(self, form: Form, options: Options, limits: Limits, is_warm: bool) -> None:
        """Keep the support and its weights, for other costs and bounds of the matrix."""
        self.form, self._options, self._limits = form, options, limits
        self._method = self.first_plan = None
        self.potential_limit = np.inf
        self.state.primal_tolerance = self.state.dual_tolerance = WORKING_TOLERANCE
        self.state.pivot_tolerance = 1e-9
        if is_warm:  # a cold solve would be over by then
            self._patience = 2000 + 3 * self.state.n
        self.state.refactorize()
        self._suit_method()

    def reoptimize(self, form: Form, options: Options, limits: Limits) -> bool:
        """Keep the factors too, and tell if a few plain steps reach the optimum, as is usual.

        Nothing is perturbed unless they stall. If they fail, `resume` comes next.
        """
        self.form, self._options, self._limits, state = form, options, limits, self.state
        state.primal_tolerance = state.dual_tolerance = FINAL_TOLERANCE
        state.pivot_tolerance = 1e-9
        end = limits.iterations + _PLAIN_STEPS
        for _ in range(_ROUNDS):
            state.load(form.cost, form.lower, form.upper)
            state.recompute()
            violation, gain = state.flaws()
            if max(violation, gain) <= FINAL_TOLERANCE:
                state.correct()
                violation, gain = state.flaws()
            if violation > FINAL_TOLERANCE:
                loop = self._adaptive_loop(_PERTURBATION, delay=1)
                loop.stay_near()
                run = self._adaptive_run(loop, "dual")
            elif gain > FINAL_TOLERANCE:
                run = self._support_run(SupportLoop(state, _WIDENING, is_near=True), "support")
            else:
                return True
            if run.outcome(limits, end - limits.iterations) != Outcome.OPTIMAL:
                break
        return False

    def holds(self, support: Support) -> bool:
        return holds_support(self.state, support.columns, support.rows)

    def return_to(self, support: Support) -> None:
        self.form.adopt(self.state, support)
        self._flaws()

    def take_bounds(self, form: Form) -> None:
        """Keep χ, which fits them, under the bounds of another form of the same scaled matrix."""
        chi = self.state.targets() * (form.bound_scale / self.form.bound_scale)
        self.form = form
        self._load(targets=chi)
        self.state.refine()

    def counterpart(self, start: Floats | None) -> "Phases":
        """Return the other kind of method, on a support of its own."""
        method: Method = "dual" if self.is_direct else "support"
        options = replace(self._options, method=method, leaving="auto", interior="never")
        return Phases(self.form, options, self._limits, None, start, ends_at_stop=True)

    def optimize(self) -> Outcome:
        return Task(self.optimizing(), self._limits).finish() or Outcome.STUCK

    def settle(self, tolerance: float) -> Outcome:
        return Task(self.settling(tolerance), self._limits).finish() or Outcome.STUCK

    def optimizing(self) -> Steps[Outcome]:
        """Run the chosen method, on costs or bounds that it may perturb; `settling` comes next."""
        outcome = yield from self.preparing()
        return (yield from self.proceeding()) if outcome == Outcome.OPTIMAL else outcome

    def crossing_over(
        self, x: Floats, gains: Floats, nearness: Floats, has_converged: bool
    ) -> Steps[Outcome]:
        """Like `optimizing`, from an interior plan and its gains; `crossover` has the terms."""
        from adaptive.engine.crossover import crossover

        self._method = self.first_plan = None
        self._limits.log.enter_phase("crossover")
        state = self._new_state()  # the old one stays whole, should a stop come meanwhile
        loop, self.state = crossover(self.form, state, x, gains, nearness), state
        if (yield self._run(loop, "crossover")) == CYCLING:
            return CYCLING
        if has_converged:
            return Outcome.OPTIMAL
        self.state.refactorize()
        self._suit_method()
        return (yield from self.optimizing())

    def restarting(self) -> Steps[Outcome]:
        """Like `optimizing`, from the support of slacks again."""
        self.state = self._new_state()
        self._method = self.first_plan = None
        self.is_direct = self._begins_feasible = False
        self._load()
        return (yield from self.optimizing())

    def preparing(self) -> Steps[Outcome]:
        """Find the plan, or the finite bound, from which the method starts."""
        x, as_the_papers = self._start, self._options.leaving == "blocking"
        if self.is_direct:
            if not self._begins_feasible:
                if (outcome := (yield from self.finding_plan(x))) != Outcome.OPTIMAL:
                    return outcome
                self._load(self.form.cost, self.state.targets())
            self.first_plan = self.state.targets()
            self._method = self._support_run(SupportLoop(self.state, _WIDENING), "support")
            return Outcome.OPTIMAL
        if as_the_papers:  # phase 1 comes first, and the costs stay true until the method stalls
            if x is None or not self.form.keeps_rows(x):
                if (outcome := (yield from self.finding_plan(x))) != Outcome.OPTIMAL:
                    return outcome
                x = self.state.targets()
                self._load()
            self.first_plan = x
        yield from self._finding_bound(_PERTURBATION)
        keep_plan = as_the_papers or self._options.method in ("adaptive", "interior")
        loop = self._adaptive_loop(_PERTURBATION, keep_plan=keep_plan, delay=int(as_the_papers))
        if as_the_papers:
            loop.follow_the_papers()
        loop.potential_limit = self.potential_limit
        if loop.plan is not None and x is not None:
            loop.plan.move_to(self.state, x, self.form.keeps_rows(x))
        self._method = self._adaptive_run(loop, "dual" if loop.plan is None else "adaptive")
        return Outcome.OPTIMAL

    def proceeding(self) -> Steps[Outcome]:
        """Run the method that has been prepared, or go on with it after `DIVERGED`."""
        assert self._method is not None
        return Outcome((yield self._method))

    def finding_plan(self, near: Floats | None = None) -> Steps[Outcome]:
        """Make χ feasible. That is quickest with no costs; random ones follow if it stalls."""
        self._load(np.zeros(self.state.n), near)
        # The long step takes each target to be at a bound.
        loop = self._adaptive_loop(0.1, long_step=near is None, delay=2 * self.state.m + 1)
        outcome = Outcome((yield self._run(loop, "find plan")))
        self.state.refine()
        return outcome

    def settling(self, tolerance: float) -> Steps[Outcome]:
        """Restore the true costs and bounds, and mend the support until it fits them."""
        state = self.state
        state.primal_tolerance = state.dual_tolerance = tolerance
        state.refactorize()
        try:
            return (yield from self._mending(tolerance))
        finally:
            state.refines = False

    def flaws_left(self) -> int:
        """Count what the loop has yet to mend. Each will take an iteration, and mostly several."""
        is_improving = self.is_direct and self._method is not None
        return min(self.state.usable(), self.state.m) if is_improving else self.state.violated()

    def working_value(self) -> float | None:
        """Return the objective of a direct method, or else the bound; None before it has begun."""
        return None if self._method is None else self.form.model_objective(self.state.targets())

    def secured(self, limits: Limits) -> "Phases":
        """Return a copy on the true data, mended so that it keeps its plan, or its bound."""
        copy = Phases(self.form, self._options, limits, ends_at_stop=True)
        state, chi = copy.state, self.state.targets()
        state.set_support(self.state.supports(), chi)
        state.primal_tolerance = state.dual_tolerance = FINAL_TOLERANCE
        if self._method is not None and self.is_direct:
            Task(copy.finding_plan(chi), limits).finish()
        elif self._method is not None:
            copy._load()
            Task(copy._finding_bound(5 * FINAL_TOLERANCE, delay=1), limits).finish()
        copy._load(self.form.cost, state.targets() if self.is_direct else chi)
        state.refine()
        return copy

    def _mending(self, tolerance: float) -> Steps[Outcome]:
        """If a loop leaves flaws, it may not have seen them, so the next one refines χ and δ."""
        state = self.state
        violation, gain = self._flaws()
        for _ in range(_ROUNDS):
            before = state.iterations
            if violation > tolerance:
                run = self._adaptive_run(self._adaptive_loop(5 * tolerance, delay=1), "clean-up")
            elif gain > tolerance:
                run = self._support_run(SupportLoop(state, 10 * tolerance), "clean-up")
            else:
                break
            if (outcome := Outcome((yield run))) != Outcome.OPTIMAL:
                return outcome
            previous = violation, gain
            violation, gain = self._flaws()
            if state.refines and state.iterations == before and (violation, gain) == previous:
                break
            state.refines = True
        return Outcome.OPTIMAL if max(violation, gain) <= WORKING_TOLERANCE else Outcome.STUCK

    def _new_state(self) -> State:
        state = self.form.new_state()
        if self._meter:
            state.watch(self._meter)
        return state

    def _suit_method(self) -> None:
        """A support whose χ is feasible, as after a change of costs, needs only direct steps."""
        self._load()
        self.state.recompute()
        self._begins_feasible = self.state.flaws()[0] <= WORKING_TOLERANCE
        may_be_direct = self._begins_feasible and self._options.leaving == "auto"
        self.is_direct = self._options.method == "support" or may_be_direct

    def _finding_bound(self, perturbation: float, delay: int = 0) -> Steps[None]:
        """Look for a support at which no gain points at a missing bound.

        With each range cut to [0, 0], [0, 1], [-1, 0] or a wide box, the bound is the sum of just
        those gains. Any that remain are shifted away until the clean-up, which meets their rays.
        """
        state, form = self.state, self.form
        if state.worst_open_gain() <= state.dual_tolerance:
            return
        falls, rises = np.isinf(form.lower), np.isinf(form.upper)
        width = np.where(falls & rises, _FREE_BOX, 1.0)
        state.load(form.cost, np.where(falls, -width, 0.0), np.where(rises, width, 0.0))
        yield self._run(self._adaptive_loop(perturbation, delay=delay), "find bound")
        self._load()

    def _load(self, cost: Floats | None = None, targets: Floats | None = None) -> None:
        form = self.form
        self.state.load(form.cost if cost is None else cost, form.lower, form.upper)
        if targets is not None:
            self.state.place(targets)

    def _flaws(self) -> tuple[float, float]:
        self._load()
        self.state.refine()
        return self.state.flaws()

    def _adaptive_loop(
        self,
        perturbation: float,
        *,
        keep_plan: bool = False,
        long_step: bool = True,
        delay: int = 0,
    ) -> AdaptiveLoop:
        long_step = long_step and self._options.step == "long"
        return AdaptiveLoop(self.state, keep_plan, long_step, perturbation, delay)

    def _adaptive_run(self, loop: AdaptiveLoop, phase: str) -> Run:
        return self._run(loop, phase, partial(adaptive_progress, self.form, self.state, loop.plan))

    def _support_run(self, loop: SupportLoop, phase: str) -> Run:
        return self._run(loop, phase, partial(support_progress, self.form, self.state))

    def _run(
        self, loop: Loop, phase: str, progress: Callable[[], ProgressFields] = ProgressFields
    ) -> Run:
        patience = self._patience
        if phase == "clean-up":  # it starts near the end, so a long one has lost its way
            patience = min(patience, 1000 + 20 * self.state.n)
        if self.logged_as:
            phase, progress = self.logged_as, ProgressFields
        return Run(loop, phase, progress, patience)
