"""Other solvers, to be timed beside ours. No answer of ours comes from here."""

from dataclasses import dataclass
from time import perf_counter
from typing import Any

from adaptive.core.model import Model
from adaptive.core.options import Options

_HIGHS_STATUS = {
    "kOptimal": "optimal",
    "kModelEmpty": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible_or_unbounded",
    "kTimeLimit": "time_limit",
}


@dataclass(frozen=True)
class Run:
    """One solver's attempt at one model; the time leaves out reading."""

    status: str
    objective: float | None
    iterations: int
    seconds: float


def loaded_highs(model: Model, options: Options) -> Any:
    """Return a quiet HiGHS on one thread that holds the model; None if it refuses that."""
    import highspy

    # Its thread pool is shared by the process, and refuses a new size otherwise.
    highspy.Highs.resetGlobalScheduler(True)
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    has_integers = bool(model.integer.any()) and not options.relax
    if has_integers:
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 0.0)
    else:
        highs.setOptionValue("solver", "simplex")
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
    if has_integers:
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in model.integer]
    return None if highs.passModel(lp) == highspy.HighsStatus.kError else highs


def run_highs(model: Model, options: Options) -> Run:
    """Solve with HiGHS's dual simplex on one thread, its presolve on; integers to a zero gap."""
    if (highs := loaded_highs(model, options)) is None:
        return Run("error", None, 0, 0.0)
    began = perf_counter()
    highs.run()
    seconds = perf_counter() - began
    status = _HIGHS_STATUS.get(highs.getModelStatus().name, "error")
    info = highs.getInfo()
    objective = info.objective_function_value if status == "optimal" else None
    return Run(status, objective, max(info.simplex_iteration_count, 0), seconds)


RIVALS = {"highs": run_highs}
