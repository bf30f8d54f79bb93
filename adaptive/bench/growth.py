"""How iterations and time grow with the size of a family's models, solver by solver."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from adaptive._dispatch import published, solve_observed
from adaptive.bench.families import Family, Member
from adaptive.bench.rivals import RIVALS
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.core.result import Exact, Result
from adaptive.textbook.arithmetic import EXACT
from adaptive.textbook.driver import solve_in

TOLERANCE = 1e-6  # on a floating-point objective, relative
# Up to 50 these are the sizes of the PAM paper.
_SIZES = (
    3,
    5,
    7,
    10,
    12,
    15,
    17,
    20,
    23,
    25,
    27,
    30,
    33,
    35,
    37,
    40,
    42,
    45,
    47,
    *range(50, 100, 10),
)
_LIMITS = {"iteration_limit": "capped", "time_limit": "time_limit"}


@dataclass(frozen=True)
class Trial:
    """One solver on one model. Without `iterations` it was not run, having met a limit before."""

    status: str
    iterations: int | None = None
    seconds: float | None = None
    objective: float | None = None
    right: bool | None = None  # None without a verdict
    exact: Exact | None = None


@dataclass(frozen=True)
class Round:
    n: int
    member: Member
    trials: dict[str, Trial]


Solver = Callable[[Member], Trial]


def sizes_up_to(n: int) -> list[int]:
    return [*(size for size in _SIZES if size < n), n]


def solvers(cap: int, time_limit: float, against: str | None) -> dict[str, Solver]:
    """The simplex method with Dantzig's rule is the direct support method from the origin."""
    options = Options(time_limit=time_limit, threads=1)  # as the rival has
    table: dict[str, Solver] = {
        "pam_short": partial(_in_fractions, replace(options, method="pam", step="short")),
        "pam_long": partial(_in_fractions, replace(options, method="pam")),
        "engine": partial(_engine, options),
        "dantzig": partial(_in_fractions, replace(options, method="support", max_iter=cap)),
    }
    return table | ({against: partial(_rival, against, options)} if against else {})


def rounds(family: Family, n: int, entrants: dict[str, Solver]) -> Iterator[Round]:
    """A solver that has met a limit is not run on larger models."""
    retired: dict[str, Trial] = {}
    for size in sizes_up_to(n):
        member = family.build(size)
        trials = {name: retired.get(name) or solver(member) for name, solver in entrants.items()}
        for name, trial in trials.items():
            if trial.status in _LIMITS.values():
                retired[name] = Trial(trial.status)
        yield Round(size, member, trials)


def _in_fractions(options: Options, member: Member) -> Trial:
    """An exact answer is right only if x and the objective are the known ones to the last digit."""
    limits = Limits(options)
    with np.errstate(all="ignore"):
        result = solve_in(EXACT, member.model, options, limits)
    trial = _ours(member, published(member.model, result, options, limits))
    if trial.status != "optimal":
        return trial
    return replace(trial, exact=result.exact, right=result.exact == (member.objective, member.x))


def _engine(options: Options, member: Member) -> Trial:
    return _ours(member, solve_observed(member.model, options))


def _ours(member: Member, result: Result) -> Trial:
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return _judged(member, result.status, result.objective, result.iterations, result.seconds)


def _rival(name: str, options: Options, member: Member) -> Trial:
    run = RIVALS[name](member.model, options)
    return _judged(member, run.status, run.objective, run.iterations, run.seconds)


def _judged(
    member: Member, status: str, objective: float | None, iterations: int, seconds: float
) -> Trial:
    trial = Trial(_LIMITS.get(status, status), iterations, seconds)
    if status == "optimal" and objective is not None:
        error = abs(objective / float(member.objective) - 1)
        return replace(trial, objective=objective, right=error <= TOLERANCE)
    false_verdict = "infeasible" in status or "unbounded" in status
    return replace(trial, right=False) if false_verdict else trial
