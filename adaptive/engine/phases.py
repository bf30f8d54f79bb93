"""The order in which the compiled loops run."""

import numpy as np

from adaptive.engine._adaptive_loop import AdaptiveLoop
from adaptive.engine._state import Outcome
from adaptive.engine._support_loop import SupportLoop
from adaptive.engine.form import Form
from adaptive.matrix import Floats
from adaptive.options import Options
from adaptive.support import Support
from adaptive.watch import Figures, Watch

WORKING_TOLERANCE = 1e-7
_PERTURBATION = 1e-6  # of costs: well above the tolerance, yet cheap to undo
_WIDENING = 1e-5  # of bounds, likewise
_FREE_BOX = 1000.0  # wider than the other boxes, so that free columns enter the support first
_ROUNDS = 10


class Phases:
    """Takes a support of `form` to an outcome. No outcome here has been checked on the model."""

    def __init__(self, form: Form, options: Options, watch: Watch, support: Support | None) -> None:
        self.form = form
        self.state = form.new_state()
        self.first_plan: Floats | None = None
        self._options = options
        self._watch = watch
        self._patience = 100_000 + 100 * self.state.n
        self._warm = support is not None
        if support is not None:
            form.adopt(self.state, support)
        self._load()

    def change_form(self, form: Form) -> None:
        """Keep the support, for other costs and bounds on the same scaled matrix."""
        self.form = form
        self._warm = True
        self.state.primal_tolerance = self.state.dual_tolerance = WORKING_TOLERANCE
        self.state.pivot_tolerance = 1e-9
        self._load()

    def optimize(self) -> Outcome:
        """Run the chosen method, on costs or bounds that it may perturb; `settle` comes next.

        A given support whose χ is feasible, as after a change of costs, needs only direct steps.
        """
        if self._warm and self._flaws()[0] <= WORKING_TOLERANCE:
            return self._improve("support", _WIDENING)
        if self._options.method != "support":
            self._seek_finite_bound()
            keep_plan = self._options.method == "adaptive"
            return self._adapt(self._options.method, _PERTURBATION, keep_plan=keep_plan)
        outcome = self.find_plan()
        if outcome != Outcome.OPTIMAL:
            return outcome
        self.first_plan = self.state.targets()
        self._load()
        return self._improve("support", _WIDENING)

    def find_plan(self) -> Outcome:
        """Make χ feasible. Random costs in place of the true ones keep breakpoints apart."""
        self.state.load(np.zeros(self.state.n), self.form.lower, self.form.upper)
        outcome = self._adapt("find plan", 0.1, true_problem=False)
        self.state.refine()
        return outcome

    def settle(self, tolerance: float) -> Outcome:
        """Restore the true costs and bounds, and mend the support until it fits them."""
        state = self.state
        state.primal_tolerance = state.dual_tolerance = tolerance
        violation, gain = self._flaws()
        for _ in range(_ROUNDS):
            before = state.iterations
            if violation > tolerance:
                outcome = self._adapt("clean-up", 5 * tolerance, perturb_now=False)
            elif gain > tolerance:
                outcome = self._improve("clean-up", 10 * tolerance)
            else:
                break
            if outcome != Outcome.OPTIMAL:
                return outcome
            previous = violation, gain
            violation, gain = self._flaws()
            if state.iterations == before and (violation, gain) == previous:
                break
        return Outcome.OPTIMAL if max(violation, gain) <= WORKING_TOLERANCE else Outcome.STUCK

    def restore(self) -> None:
        """Recompute χ, δ and u for the true costs and bounds."""
        self._load()
        self.state.refine()

    def _seek_finite_bound(self) -> None:
        """Look for a support at which no gain points at a missing bound.

        With each range cut to [0, 0], [0, 1], [-1, 0] or a wide box, the bound is the sum of just
        those gains. Any that remain are shifted away until the clean-up, which meets their rays.
        """
        state, form = self.state, self.form
        if state.worst_open_gain() <= WORKING_TOLERANCE:
            return
        falls, rises = np.isinf(form.lower), np.isinf(form.upper)
        width = np.where(falls & rises, _FREE_BOX, 1.0)
        state.load(form.cost, np.where(falls, -width, 0.0), np.where(rises, width, 0.0))
        self._adapt("find bound", _PERTURBATION, true_problem=False)
        self._load()

    def _load(self) -> None:
        self.state.load(self.form.cost, self.form.lower, self.form.upper)

    def _flaws(self) -> tuple[float, float]:
        self.restore()
        return self.state.flaws()

    def _adapt(
        self,
        phase: str,
        perturbation: float,
        *,
        keep_plan: bool = False,
        perturb_now: bool = True,
        true_problem: bool = True,
    ) -> Outcome:
        long_step = self._options.step == "long"
        loop = AdaptiveLoop(self.state, keep_plan, long_step, perturbation, perturb_now)

        def figures() -> Figures:
            return self._adaptive_figures(loop) if true_problem else {}

        return Outcome(self._watch.run(loop, phase, figures, self._patience))

    def _improve(self, phase: str, widening: float) -> Outcome:
        loop = SupportLoop(self.state, widening)
        return Outcome(self._watch.run(loop, phase, self._support_figures, self._patience))

    def _adaptive_figures(self, loop: AdaptiveLoop) -> Figures:
        """The bound is c'χ, and β = δ'(χ - x)."""
        form, chi = self.form, self.state.targets()
        if loop.plan is None:
            return {"bound": form.model_objective(chi)}
        x = loop.plan.x(self.state)
        return {
            "objective": form.model_objective(x),
            "bound": form.model_objective(chi),
            "beta": form.model_gap(float((self.state.gains() * (chi - x)).sum())),
            "residual": loop.plan.residual,
        }

    def _support_figures(self) -> Figures:
        """β = δ'(χ - x), with χ at the bounds that the gains point at."""
        form, x, gains = self.form, self.state.targets(), self.state.gains()
        chi = np.where(gains > 0, form.upper, form.lower)
        chi = np.where(np.abs(gains) > WORKING_TOLERANCE, chi, x)
        beta = form.model_gap(float((gains * (chi - x)).sum()))
        figures: Figures = {"objective": form.model_objective(x), "beta": beta, "residual": 0.0}
        if np.isfinite(beta):
            figures["bound"] = figures["objective"] + form.sign * beta
        return figures
