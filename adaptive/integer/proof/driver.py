"""From the ordinary search's plan to an exact result with its certificate."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from adaptive.core.answer import Answer, Note, crossing
from adaptive.core.limits import Limits, Stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import ProgressFields, next_milestone
from adaptive.core.result import Status
from adaptive.exact.driver import plan_result, ray_result
from adaptive.exact.form import ZERO, ExactForm, as_fraction, exact_form
from adaptive.integer.proof.best_plan import as_float
from adaptive.integer.proof.exact_lp import Unbounded
from adaptive.integer.proof.search import ProofSearch
from adaptive.integer.proof.system import Bound

_REPORTED_NODES = 16


def solve_with_proof(
    model: Model, options: Options, limits: Limits, ordinary: Callable[[Options], Answer]
) -> Answer:
    """`ordinary` is the search in floats, which gets half of each limit to find the plan in."""
    limits.log.hide_loops()
    half = options.max_nodes and (options.max_nodes + 1) // 2
    with limits.halved():
        rough = ordinary(replace(options, exact=False, max_nodes=half))
    if rough.status == "interrupted":
        return replace(rough, notes=Note.EXACT_STAGE_UNFINISHED)
    prover = _Prover(model, rough, options, limits)
    with limits.log.stage("proof"):
        return replace(prover.result(), nodes=prover.nodes)


class _Prover:
    def __init__(self, model: Model, rough: Answer, options: Options, limits: Limits) -> None:
        self.nodes = rough.nodes or 0
        self._model, self._rough, self._limits = model, rough, limits
        self._most_nodes = math.inf if options.max_nodes is None else options.max_nodes
        self._milestone = self.nodes
        self._form: ExactForm | None = None
        self._search: ProofSearch | None = None
        self._ray: list[fmpq] | None = None

    def result(self) -> Answer:
        stop: Status | None = None
        try:
            self._form = exact_form(self._model, self._limits.check_time)
            if (line := self._form.crossed()) is not None:
                return crossing(line)
            self._prove(self._form)
        except Stopped as stopped:
            stop = stopped.status
        except KeyboardInterrupt:
            stop = "interrupted"
        form, search = self._form, self._search
        if stop and not (search and (search.best.held[1] or self._rough.x is None)):
            return replace(
                self._rough, status=stop, ray=None, exact=None, notes=Note.EXACT_STAGE_UNFINISHED
            )
        assert form
        assert search
        return self._exact_result(form, search, stop)

    def _prove(self, form: ExactForm) -> None:
        """With rational data, an improving ray makes the model unbounded if it has any plan."""
        try:
            self._run(self._model, form)
        except Unbounded as unbounded:
            self._ray = unbounded.ray
            self._run(self._model.replace(c=0 * self._model.c), _without_costs(form))

    def _run(self, model: Model, form: ExactForm) -> None:
        self._search = search = ProofSearch(model, form, self._limits)
        search.best.adopt(model, self._rough, self._limits)
        self._report(-math.inf, milestone=True)
        search.run(self._count_node)

    def _count_node(self, bound: float) -> None:
        self._limits.iterations_left()
        if self.nodes >= self._most_nodes:
            raise Stopped("node_limit")
        self.nodes += 1
        if self.nodes % _REPORTED_NODES == 0 or self.nodes == self._milestone:
            self._report(bound, self.nodes == self._milestone)

    def _report(self, bound: float, milestone: bool) -> None:
        assert self._search
        sign, constant = 1 if self._model.sense == "min" else -1, self._model.constant
        value, figures = as_float(self._search.best.held[0]), ProgressFields(nodes=self.nodes)
        if self._ray is None and math.isfinite(value):
            figures["objective"] = constant + sign * value
        if self._ray is None and math.isfinite(bound):
            figures["bound"] = constant + sign * min(bound, value)
        self._limits.log.tell("proof", figures, milestone)
        self._milestone = next_milestone(self.nodes)

    def _exact_result(self, form: ExactForm, search: ProofSearch, stop: Status | None) -> Answer:
        """The limits no longer apply: what is proven must not be lost."""
        (value, chi), (bound, certificate) = search.best.held, search.proof()
        if bound == math.inf:
            return Answer(status="infeasible", notes=Note.NO_WHOLE_PLAN, certificate=certificate)
        if bound < value and not stop:
            raise ArithmeticError("a node of the proof is still open")
        result = Answer(status=stop if stop and bound < value else "optimal")
        if chi:
            result = plan_result(form, result, chi, lambda: None)
        if self._ray is not None:
            unbounded = replace(result, status="unbounded")
            return ray_result(unbounded, self._ray, lambda: None) if chi else result
        stated = result.objective if bound == value else _stated(form, bound)
        is_empty = bound == -math.inf
        return replace(result, bound=stated, certificate=None if is_empty else certificate)


def _without_costs(form: ExactForm) -> ExactForm:
    return replace(form, cost=[ZERO] * len(form.cost))


def _stated(form: ExactForm, bound: Bound) -> float | None:
    """Return the bound in the model's terms, as a float whose decimal claims no more than it."""
    least = bound - form.sign * as_fraction(form.constant)
    if not math.isfinite(near := as_float(least)):
        return None
    while Fraction(repr(near)) > least:
        near = math.nextafter(near, -math.inf)
    return -form.sign * near + 0.0
