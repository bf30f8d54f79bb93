"""Other solvers, to be timed beside ours. No answer of ours comes from here."""

import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from adaptive._drivers import needs_search
from adaptive.core.model import Model
from adaptive.core.options import Options

# The simplex method is last because on a hard model it gains most from being cut off.
LP_METHODS = ("ipx", "hipo", "simplex")
_WORKING_PAIR = "highspy==1.16.0 highspy-extras==1.16.0"
_HIGHS_STATUS = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    "kTimeLimit": "time_limit",
}


class MissingMethod(Exception):
    """The installed HiGHS lacks a method."""


@dataclass(frozen=True)
class Run:
    """One solver's attempt at one model; the time leaves out reading."""

    status: str
    objective: float | None
    iterations: int
    seconds: float
    bound: float | None = None
    method: str | None = None


def loaded_highs(model: Model, options: Options, method: str = "simplex") -> Any:
    """Return a quiet HiGHS on one thread that holds the model; None if it refuses that."""
    import highspy

    # Its thread pool is shared by the process, and refuses a new size otherwise.
    highspy.Highs.resetGlobalScheduler(True)
    highs = _quiet_highs()
    is_integer = needs_search(model, options)
    if is_integer:
        highs.setOptionValue("mip_rel_gap", float(options.gap or 0))
        highs.setOptionValue("mip_abs_gap", 0.0)
    else:
        _choose(highs, method)
    highs.setOptionValue("threads", 1)
    if options.time_limit is not None:
        highs.setOptionValue("time_limit", float(options.time_limit))
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.shape
    lp.sense_ = highspy.ObjSense.kMaximize if model.sense == "max" else highspy.ObjSense.kMinimize
    lp.col_cost_, lp.offset_ = model.c, model.constant
    lp.col_lower_, lp.col_upper_ = model.lower.tolist(), model.upper.tolist()
    lp.row_lower_, lp.row_upper_ = model.row_lower.tolist(), model.row_upper.tolist()
    lp.a_matrix_.start_ = model.matrix.start.tolist()
    lp.a_matrix_.index_ = model.matrix.index.tolist()
    lp.a_matrix_.value_ = model.matrix.value.tolist()
    if is_integer:
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in model.integer]
    return None if highs.passModel(lp) == highspy.HighsStatus.kError else highs


def run_highs(model: Model, options: Options, method: str = "simplex") -> Run:
    """Solve on one thread with presolve: an LP by `method`, integers to the gap that was asked."""
    is_integer = needs_search(model, options)
    name = "mip" if is_integer else method
    if (highs := loaded_highs(model, options, method)) is None:
        return Run("error", None, 0, 0.0, method=name)
    began = perf_counter()
    highs.run()
    seconds = perf_counter() - began
    status = _HIGHS_STATUS.get(highs.getModelStatus().name, "error")
    info = highs.getInfo()
    objective = bound = info.objective_function_value if status == "optimal" else None
    if status == "optimal" and is_integer and options.gap and info.mip_gap > 0:
        status, bound = "gap_reached", info.mip_dual_bound  # HiGHS calls this optimal too
    if status == "time_limit" and is_integer:
        has_plan = math.isfinite(info.objective_function_value) and info.primal_solution_status == 2
        objective = info.objective_function_value if has_plan else None
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else None
    counts = info.simplex_iteration_count, info.ipm_iteration_count, info.crossover_iteration_count
    return Run(status, objective, sum(max(count, 0) for count in counts), seconds, bound, name)


def run_best_highs(model: Model, options: Options, is_right: Callable[[Run], bool]) -> Run:
    """Return the quickest right run of HiGHS's methods, each cut off at the best time so far."""
    if needs_search(model, options):
        return run_highs(model, options)
    runs = []
    for method in LP_METHODS:
        runs.append(run := run_highs(model, options, method))
        if is_right(run):
            options = replace(options, time_limit=min(run.seconds, options.time_limit or math.inf))
    # Failing quickly is no feat, so a method that used up its time comes before one that failed.
    return min(runs, key=lambda run: (not is_right(run), run.status != "time_limit", run.seconds))


def require_methods() -> None:
    """Raise `MissingMethod` before anything is timed, and not in the middle of a set."""
    highs = _quiet_highs()
    for method in LP_METHODS:
        _choose(highs, method)


def _choose(highs: Any, method: str) -> None:
    """After a refusal, HiGHS would go on with its simplex method without a word."""
    if highs.setOptionValue("solver", method).name != "kOk":
        raise MissingMethod(
            f"HiGHS {highs.version()} refuses its method {method}. All its methods need highspy "
            f"and highspy-extras of the same version: pip install {_WORKING_PAIR}"
        )
    highs.setOptionValue("run_crossover", "on")


def _quiet_highs() -> Any:
    import highspy

    with _no_output():  # the banner comes before any option can be set
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
    return highs


@contextmanager
def _no_output() -> Iterator[None]:
    """Compiled code writes to the descriptor, whatever `sys.stdout` is."""
    with open(os.devnull, "wb") as nowhere:
        saved = os.dup(1)
        try:
            os.dup2(nowhere.fileno(), 1)
            yield
        finally:
            os.dup2(saved, 1)
            os.close(saved)


RIVALS = {"highs": run_highs}
