"""The floating-point driver: presolve, the engine and the remedies, until a status is proven."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from adaptive.certify import evidence
from adaptive.core.answer import Answer, Note
from adaptive.core.limits import Limits, Stopped, grace_after
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.engine._state import Outcome
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.lp.attempt import Attempt, is_doubtful_optimum, preferred
from adaptive.lp.best import Best, has_fair_plan
from adaptive.lp.borderline import LeastViolation, loosened
from adaptive.lp.far_bounds import with_far_bounds_last
from adaptive.lp.harvest import Harvest
from adaptive.lp.partner import Decided, PrimalPartner
from adaptive.lp.race import Race, may_start_inside
from adaptive.lp.refutation import refutation
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve

# Well within the check's tolerance, and least first: the gap grows with each.
_LOOSENINGS = (1e-12, 1e-10, 1e-8)

Warm = Callable[[Model], Phases]


def solve_in_floats(
    model: Model,
    options: Options,
    limits: Limits,
    start: Floats | None = None,
    support: Support | None = None,
    warm: Warm | None = None,
) -> Answer:
    """`start` need not be a plan, nor `support` regular. Either one leaves out presolve.

    `warm` gives the phases for a first attempt; should that fail, a cold solve follows.
    """

    def solve(near: Model) -> Answer:
        attempts = _attempts(near, options, limits, start, support, warm)
        return _solve(near, attempts, options, limits, start)

    result = with_far_bounds_last(model, solve)
    if start is None or result.x is not None or result.status == "infeasible":
        return result
    # A plan that broke a far bound has displaced the start.
    plan = evidence.held(model, result.status, start, None)
    if not has_fair_plan(model, plan):
        return result
    return replace(result, x=plan.x, objective=plan.objective, doubt=plan.doubt)


def _solve(
    model: Model,
    attempts: Iterator[Attempt],
    options: Options,
    limits: Limits,
    start: Floats | None,
) -> Answer:
    best = Best(model)
    doubtful: Answer | None = None
    running: list[Attempt] = []
    if start is not None:
        best.offer(evidence.held(model, "interrupted", start, None))
    least_violation = LeastViolation(model, limits)

    def suspect_infeasibility() -> None:
        if result := least_violation.proof(clearly=True):
            raise Decided(result)

    try:
        for attempt in attempts:
            attempt.phases.on_divergence = suspect_infeasibility
            partner = PrimalPartner(attempt, options, limits, best, start)
            try:
                result = attempt.decide(_optimize(attempt, options, limits, best, partner))
            finally:
                running = partner.attempts
                partner.dismiss()
            if result and is_doubtful_optimum(result) and not attempt.is_on_original:
                best.offer(doubtful := result)
            elif result := result or doubtful:
                return preferred(model, doubtful, result)
            else:
                point = attempt.point()
                best.offer(evidence.held(model, "interrupted", point.x, point.duals))
            if attempt.is_on_original:
                suspect_infeasibility()
        if result := least_violation.proof(clearly=False):
            return result
        raise Stopped("numerical_trouble", Note.CHECK_FAILED)
    except Decided as decided:
        return preferred(model, doubtful, decided.result)
    except Stopped as stop:
        if doubtful and stop.status == "numerical_trouble":
            return doubtful
        return _held(best, running, stop.status, stop.note)
    except KeyboardInterrupt:
        return _held(best, running, "interrupted", Note.NONE)


def _optimize(
    attempt: Attempt, options: Options, limits: Limits, best: Best, partner: PrimalPartner
) -> Outcome:
    if not (attempt.may_race and may_start_inside(options, limits)):
        return attempt.phases.optimize()
    return Race(attempt.phases, options, limits, Harvest(attempt, options, best, partner)).run()


def _attempts(
    model: Model,
    options: Options,
    limits: Limits,
    start: Floats | None,
    support: Support | None,
    warm: Warm | None,
) -> Iterator[Attempt]:
    """From what was given or on the reduced model; then on the original; last on looser rows."""

    def phases(of: Model, support: Support | None = None, start: Floats | None = None) -> Phases:
        return Phases(Form(of), options, limits, support, start, ends_at_stop=True)

    reduction = None
    if warm:
        yield Attempt(model, warm(model))
    if start is not None or support is not None:
        yield Attempt(model, phases(model, support, start))
    elif options.presolve and (reduction := _presolved(model, limits)):
        if result := refutation(model, reduction):
            raise Decided(replace(result, support=reduction.slack_support()))
        yield (reduced := Attempt(model, phases(reduction.model), reduction, may_race=True))
        yield Attempt(model, phases(model, reduced.point().support))
    yield Attempt(model, phases(model), may_race=reduction is None)
    for share in _LOOSENINGS:
        yield Attempt(model, phases(loosened(model, share)))


def _presolved(model: Model, limits: Limits) -> Reduction | None:
    limits.log.enter_phase("presolve")
    return presolve(model, limits.check_time)


def _held(best: Best, running: list[Attempt], status: Status, notes: Note) -> Answer:
    for attempt in running if status != "gap_reached" else ():
        try:
            best.offer(attempt.first_plan())
            best.offer(attempt.secured(grace_after(status)))
        except Stopped:
            continue
        except KeyboardInterrupt:
            break
    support = running[0].point().support if running else None
    return replace(best.result(status, notes), support=support)
