"""The order in which the compiled loops run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from adaptive.core._arrays import extremes
from adaptive.core.limits import Limits, Loop
from adaptive.core.matrix import Floats
from adaptive.core.options import Method, Options
from adaptive.core.progress import ProgressFields
from adaptive.core.support import Support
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
_DIVERGENCE = 1e8  # potentials over costs, from which rounding swamps the gains


class Phases:
    """Takes a support of `form` to an outcome. No outcome here has been checked on the model."""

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
        self.aside: str | None = None  # a helper model's phase in the log, which hides its figures
        self.on_divergence: Callable[[], None] | None = None
        self._begins_feasible = False
        self._options = options
        self._limits = limits
        self._patience = 10_000 + 100 * self.state.n
        self._start = None if start is None else form.working_point(start)
        self._method: Callable[[], Outcome] | None = None
        self._finder: Callable[[], Outcome] | None = None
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
        self._method = self._finder = self.first_plan = self.on_divergence = None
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
        self.form, self._options, self._limits = form, options, limits
        self.state.primal_tolerance = self.state.dual_tolerance = FINAL_TOLERANCE
        self.state.pivot_tolerance = 1e-9
        return bool(limits.within(_PLAIN_STEPS, self._take_plain_steps))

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
        """Run the chosen method, on costs or bounds that it may perturb; `settle` comes next."""
        outcome = self.prepare()
        return self.proceed() if outcome == Outcome.OPTIMAL else outcome

    def finish(self, x: Floats, gains: Floats, nearness: Floats, has_converged: bool) -> Outcome:
        """Like `optimize`, from an interior plan and its gains; `crossover` has the terms."""
        from adaptive.engine.crossover import crossover

        self._method = self._finder = self.first_plan = None
        self._limits.log.enter_phase("crossover")
        state = self._new_state()  # the old one stays whole, should a stop come meanwhile
        loop, self.state = crossover(self.form, state, x, gains, nearness), state
        self._runner(loop, "crossover")()
        if has_converged:
            return Outcome.OPTIMAL
        self.state.refactorize()
        self._suit_method()
        return self.optimize()

    def restart(self) -> Outcome:
        """Like `optimize`, from the support of slacks again."""
        self.state = self._new_state()
        self._method = self._finder = self.first_plan = None
        self.is_direct = self._begins_feasible = False
        self._load()
        return self.optimize()

    def prepare(self) -> Outcome:
        """Find the plan, or the finite bound, from which the method starts.

        The search for a plan goes on after a pause.
        """
        if self.is_direct:
            if not self._begins_feasible:
                if (outcome := self.find_plan(self._start)) != Outcome.OPTIMAL:
                    return outcome
                self._load(self.form.cost, self.state.targets())
            self.first_plan = self.state.targets()
            self._method = self._improving("support", _WIDENING)
            return Outcome.OPTIMAL
        if self._options.leaving == "blocking":
            return self._prepare_as_the_papers()
        self._seek_finite_bound(_PERTURBATION)
        keep_plan = self._options.method in ("adaptive", "interior")
        loop = self._adaptive_loop(_PERTURBATION, keep_plan=keep_plan)
        self._adopt_method(loop, self._start)
        return Outcome.OPTIMAL

    def _prepare_as_the_papers(self) -> Outcome:
        """Phase 1 comes first, unless the start is a plan; the costs stay true until it stalls."""
        x = self._start
        if x is None or not self.form.keeps_rows(x):
            if (outcome := self.find_plan(x)) != Outcome.OPTIMAL:
                return outcome
            x = self.state.targets()
            self._load()
        self.first_plan = x
        self._seek_finite_bound(_PERTURBATION)
        loop = self._adaptive_loop(_PERTURBATION, keep_plan=True, delay=1)
        loop.follow_the_papers()
        self._adopt_method(loop, x)
        return Outcome.OPTIMAL

    def _adopt_method(self, loop: AdaptiveLoop, x: Floats | None) -> None:
        if self.on_divergence:
            loop.potential_limit = _DIVERGENCE * extremes(self.form.cost)[1]
        if loop.plan is not None and x is not None:
            loop.plan.move_to(self.state, x, self.form.keeps_rows(x))
        self._method = self._adapting(loop, "dual" if loop.plan is None else "adaptive")

    def proceed(self) -> Outcome:
        """Run the method, or go on with it after a pause."""
        assert self._method is not None
        outcome = self._method()
        if outcome == Outcome.DIVERGED and self.on_divergence:
            self.on_divergence()
            outcome = self._method()
        return outcome

    def find_plan(self, near: Floats | None = None) -> Outcome:
        """Make χ feasible. That is quickest with no costs; random ones follow if it stalls."""
        self._finder = self._finder or self._plan_finder(near)
        outcome, self._finder = self._finder(), None
        self.state.refine()
        return outcome

    def settle(self, tolerance: float) -> Outcome:
        """Restore the true costs and bounds, and mend the support until it fits them."""
        state = self.state
        state.primal_tolerance = state.dual_tolerance = tolerance
        state.refactorize()
        try:
            return self._mend(tolerance)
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
            copy.find_plan(chi)
        elif self._method is not None:
            copy._load()
            copy._seek_finite_bound(5 * FINAL_TOLERANCE, delay=1)
        copy._load(self.form.cost, state.targets() if self.is_direct else chi)
        state.refine()
        return copy

    def _mend(self, tolerance: float) -> Outcome:
        """If a loop leaves flaws, it may not have seen them, so the next one refines χ and δ."""
        state = self.state
        violation, gain = self._flaws()
        for _ in range(_ROUNDS):
            before = state.iterations
            if violation > tolerance:
                loop = self._adaptive_loop(5 * tolerance, delay=1)
                outcome = self._adapting(loop, "clean-up")()
            elif gain > tolerance:
                outcome = self._improving("clean-up", 10 * tolerance)()
            else:
                break
            if outcome != Outcome.OPTIMAL:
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

    def _plan_finder(self, near: Floats | None) -> Callable[[], Outcome]:
        self._load(np.zeros(self.state.n), near)
        # The long step takes each target to be at a bound.
        loop = self._adaptive_loop(0.1, long_step=near is None, delay=2 * self.state.m + 1)
        return self._runner(loop, "find plan")

    def _take_plain_steps(self) -> bool:
        state, form = self.state, self.form
        for _ in range(_ROUNDS):
            state.load(form.cost, form.lower, form.upper)
            state.recompute()
            violation, gain = state.flaws()
            if max(violation, gain) <= FINAL_TOLERANCE:
                state.correct()
                violation, gain = state.flaws()
            loop: AdaptiveLoop | SupportLoop
            if violation > FINAL_TOLERANCE:
                loop = self._adaptive_loop(_PERTURBATION, delay=1)
                loop.stay_near()
                phase, progress = "dual", partial(adaptive_progress, form, state, None)
            elif gain > FINAL_TOLERANCE:
                loop = SupportLoop(state, _WIDENING, is_near=True)
                phase, progress = "support", partial(support_progress, form, state)
            else:
                return True
            if self._limits.run(loop, phase, progress, self._patience) != Outcome.OPTIMAL:
                break
        return False

    def _suit_method(self) -> None:
        """A support whose χ is feasible, as after a change of costs, needs only direct steps."""
        self._load()
        self.state.recompute()
        self._begins_feasible = self.state.flaws()[0] <= WORKING_TOLERANCE
        may_be_direct = self._begins_feasible and self._options.leaving == "auto"
        self.is_direct = self._options.method == "support" or may_be_direct

    def _seek_finite_bound(self, perturbation: float, delay: int = 0) -> None:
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
        self._runner(self._adaptive_loop(perturbation, delay=delay), "find bound")()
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

    def _adapting(self, loop: AdaptiveLoop, phase: str) -> Callable[[], Outcome]:
        progress = partial(adaptive_progress, self.form, self.state, loop.plan)
        return self._runner(loop, phase, progress)

    def _improving(self, phase: str, widening: float) -> Callable[[], Outcome]:
        loop = SupportLoop(self.state, widening)
        progress = partial(support_progress, self.form, self.state)
        return self._runner(loop, phase, progress)

    def _runner(
        self, loop: Loop, phase: str, progress: Callable[[], ProgressFields] = ProgressFields
    ) -> Callable[[], Outcome]:
        patience = self._patience
        if phase == "clean-up":  # it starts near the end, so a long one has lost its way
            patience = min(patience, 1000 + 20 * self.state.n)
        if self.aside:
            phase, progress = self.aside, ProgressFields
        return partial(_run, self._limits, loop, phase, progress, patience)


def _run(
    limits: Limits, loop: Loop, phase: str, progress: Callable[[], ProgressFields], patience: int
) -> Outcome:
    # Not a method: a `Phases` that held itself would keep its memory until a garbage collection.
    return Outcome(limits.run(loop, phase, progress, patience))
