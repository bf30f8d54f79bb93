"""The proof search as a method: from any plan that is given to an exact answer."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from adaptive.core.answer import Answer, Note, crossing
from adaptive.core.limits import Limits, Stopped
from adaptive.core.model import Model
from adaptive.core.progress import REPORTED_NODES, ProgressFields, next_milestone
from adaptive.core.result import Status
from adaptive.exact.driver import plan_result, ray_result
from adaptive.exact.form import ZERO, ExactForm, as_fraction, exact_form
from adaptive.integer.proof.best_plan import as_float
from adaptive.integer.proof.search import ProofSearch
from adaptive.integer.proof.system import Bound


class Prover:
    """A proof search that can be left between any two nodes, and taken up again."""

    def __init__(self, model: Model, form: ExactForm, limits: Limits, gap: float = 0.0) -> None:
        """A plan that is better by less than the share `gap` is not sought."""
        self._model, self._form, self._limits = model, form, limits
        self._ray: list[fmpq] | None = None
        self.search = ProofSearch(model, form, limits, gap)

    def steps(self) -> Iterator[float]:
        """Yield the least bound before each node, as floats see it.

        With rational data, an improving ray makes the model unbounded if it has any plan at all.
        """
        yield from self.search.steps()
        if (ray := self.search.best.ray) is not None:
            form, chi = (
                replace(self._form, cost=[ZERO] * len(self._form.cost)),
                self.search.best.held[1],
            )
            without_costs = ProofSearch(
                self._model.replace(c=0 * self._model.c), form, self._limits
            )
            if chi:
                without_costs.best.keep(chi)
            self._ray, self.search = ray, without_costs
            yield from self.search.steps()

    def figures(self, bound: float) -> ProgressFields:
        sign, constant = 1 if self._model.sense == "min" else -1, self._model.constant
        value, figures = as_float(self.search.best.held[0]), ProgressFields()
        if self._ray is None and math.isfinite(value):
            figures["objective"] = constant + sign * value
        if self._ray is None and math.isfinite(bound):
            figures["bound"] = constant + sign * min(bound, value)
        return figures

    def answer(self, stop: Status | None) -> Answer:
        """The limits no longer apply: what is proven must not be lost."""
        form, chi = self._form, self.search.best.held[1]
        bound, certificate = self.search.proof()
        if bound == math.inf:
            return Answer(status="infeasible", notes=Note.NO_WHOLE_PLAN, certificate=certificate)
        if (is_open := bound < self.search.best.enough) and not stop:
            raise ArithmeticError("a node of the proof is still open")
        answer = Answer(status=stop if stop and is_open else "optimal")
        if chi:
            answer = plan_result(form, answer, chi, lambda: None)
        if self._ray is not None:
            unbounded = replace(answer, status="unbounded")
            return ray_result(unbounded, self._ray, lambda: None) if chi else answer
        stated = answer.objective if not is_open else _stated(form, bound)
        return replace(
            answer, bound=stated, certificate=None if bound == -math.inf else certificate
        )


def proven(model: Model, rough: Answer, most_nodes: int | None, limits: Limits) -> Answer:
    """Return the exact answer with its certificate. `rough` supplies only a plan."""
    nodes = milestone = rough.nodes or 0
    prover: Prover | None = None
    stop: Status | None = None
    try:
        if (line := (form := exact_form(model, limits.check_time)).crossed()) is not None:
            return crossing(line).changed(nodes=nodes)
        prover = Prover(model, form, limits)
        prover.search.adopt(rough)
        limits.log.tell("proof", prover.figures(-math.inf) | {"nodes": nodes}, milestone=True)
        for bound in prover.steps():
            limits.iterations_left()
            if most_nodes is not None and nodes >= most_nodes:
                raise Stopped("node_limit")
            nodes += 1
            if (is_milestone := nodes >= next_milestone(milestone)) or nodes % REPORTED_NODES == 0:
                limits.log.tell("proof", prover.figures(bound) | {"nodes": nodes}, is_milestone)
                milestone = nodes
    except Stopped as stopped:
        stop = stopped.status
    except KeyboardInterrupt:
        stop = "interrupted"
    if prover and (not stop or prover.search.best.held[1] or rough.x is None):
        return prover.answer(stop).changed(nodes=nodes)
    notes = Note.EXACT_STAGE_UNFINISHED
    return rough.changed(status=stop, ray=None, exact=None, notes=notes, nodes=nodes)


def _stated(form: ExactForm, bound: Bound) -> float | None:
    """Return the bound in the model's terms, as a float whose decimal claims no more than it."""
    least = bound - form.sign * as_fraction(form.constant)
    if not math.isfinite(near := as_float(least)):
        return None
    while Fraction(repr(near)) > least:
        near = math.nextafter(near, -math.inf)
    return -form.sign * near + 0.0
