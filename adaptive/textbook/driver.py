"""From the outcome of PAM or the direct support method to a status that holds on the model."""

from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.core import sizes
from adaptive.core.answer import Answer, Note
from adaptive.core.keywords import spelled
from adaptive.core.limits import Limits, Stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.textbook import proof
from adaptive.textbook.arithmetic import EXACT, FLOAT, Arithmetic
from adaptive.textbook.loop import Outcome
from adaptive.textbook.phases import Phases
from adaptive.textbook.problem import dense_problem
from adaptive.textbook.steps import Journal
from adaptive.textbook.tableau import SingularSupport

_SPAN = 1e15


def solve_dense(model: Model, options: Options, limits: Limits) -> Answer:
    """Work in fractions where they are needed or cheap, and again where floats have failed."""
    pam = spelled("method", "pam")
    if options.method == "pam":
        sizes.FLOATS.require(model, pam)
    if options.tables:
        remedy = f"{spelled('tables', False)}, or {spelled('method', 'adaptive')}"
        sizes.FRACTIONS.require(model, spelled("tables", True), remedy)
    if options.exact:
        sizes.FRACTIONS.require(model, f"{pam} with {spelled('exact', True)}")
    if not (options.tables or options.exact or sizes.SMALL.holds(model) or _needs_fractions(model)):
        result = solve_in(FLOAT, model, options, limits)
        if result.status != "numerical_trouble" or not sizes.FRACTIONS.holds(model):
            return result
    return solve_in(EXACT, model, options, limits)


def _needs_fractions(model: Model) -> bool:
    """In a sum of floats, the largest of such data would swallow the smallest."""
    limits = (model.lower, model.upper, model.row_lower, model.row_upper)
    data = np.abs(np.concatenate([model.c, model.matrix.value, *limits]))
    data = data[np.isfinite(data) & (data > 0)]
    return sizes.FRACTIONS.holds(model) and len(data) > 0 and data.max() > _SPAN * data.min()


def solve_in(arithmetic: Arithmetic, model: Model, options: Options, limits: Limits) -> Answer:
    problem = dense_problem(model, arithmetic)
    if crossed := proof.crossed_bounds(problem):
        return crossed
    recording = arithmetic.exact and sizes.shows_tables(model, options)
    journal = Journal(recording)
    try:
        result = _decide(Phases(problem, options, limits, journal), options)
    except Stopped as stop:  # before the first tableau
        return Answer(status=stop.status)
    except OverflowError:
        result = Answer(status="numerical_trouble", notes=Note.OVERFLOW)
    if not options.exact:
        result = replace(result, exact_evidence=None)
    return replace(result, steps=journal.steps) if recording else result


def _decide(phases: Phases, options: Options) -> Answer:
    try:
        outcome = phases.optimize()
        check = _exactly_proven if phases.problem.arithmetic.exact else _proven
        if result := check(phases, outcome, options.eps or 0):
            return result
    except SingularSupport:
        pass
    except Stopped as stop:
        return replace(_held(phases, stop.status), notes=stop.note)
    except KeyboardInterrupt:
        return _held(phases, "interrupted")
    return replace(_held(phases, "numerical_trouble"), notes=Note.DENSE_CHECK_FAILED)


def _exactly_proven(phases: Phases, outcome: Outcome, eps: float) -> Answer | None:
    problem = phases.problem
    if outcome == Outcome.SOLVED:
        return proof.solved(problem, phases.x(), phases.potentials(), EXACT.number(eps))
    if outcome == Outcome.INFEASIBLE:
        return proof.infeasible(problem, phases.potentials())
    if outcome == Outcome.UNBOUNDED:
        return proof.unbounded(problem, phases.x(), phases.ray())
    return None


def _proven(phases: Phases, outcome: Outcome, eps: float) -> Answer | None:
    model = phases.problem.model
    if outcome == Outcome.INFEASIBLE:
        return evidence.infeasible(model, -phases.potentials())
    if outcome == Outcome.UNBOUNDED:
        return evidence.unbounded(model, phases.x(), phases.ray())
    duals = phases.problem.sign * phases.potentials()
    return evidence.optimal(model, phases.x(), duals) or within(_held(phases, "gap_reached"), eps)


def within(result: Answer, eps: float) -> Answer | None:
    """Return the result if its checked plan and bound are at most eps apart."""
    if result.objective is None or result.bound is None:
        return None
    return result if abs(result.bound - result.objective) <= eps else None


def _held(phases: Phases, status: Status) -> Answer:
    problem = phases.problem
    u = phases.potentials() if phases.phase == 2 else None
    if problem.arithmetic.exact:
        return proof.held(problem, status, phases.x(), u)
    return evidence.held(problem.model, status, phases.x(), None if u is None else problem.sign * u)
