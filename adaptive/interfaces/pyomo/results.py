"""From a `Result` to Pyomo's `SolverResults`."""

import math
from typing import Any

from pyomo.core import SymbolMap, maximize, minimize
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.suffix import import_suffix_generator
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from adaptive.core.result import Result
from adaptive.interfaces.pyomo.translation import Translation
from adaptive.sparse.products import times

# The solver's status, and the termination condition.
_OUTCOMES = {
    "optimal": ("ok", "optimal"),
    "gap_reached": ("ok", "optimal"),
    "infeasible": ("warning", "infeasible"),
    "unbounded": ("warning", "unbounded"),
    "time_limit": ("aborted", "maxTimeLimit"),
    "iteration_limit": ("aborted", "maxIterations"),
    "node_limit": ("aborted", "maxEvaluations"),
    "numerical_trouble": ("error", "error"),
}


def solver_results(block: Any, translation: Translation, result: Result, suffixes: set[str]) -> Any:
    """`suffixes` are wanted beside those that the model declares."""
    results, model = SolverResults(), translation.model
    status, condition = _OUTCOMES[result.status]
    solver = results.solver
    solver.name, solver.status = "adaptive", SolverStatus[status]
    solver.termination_condition = TerminationCondition[condition]
    solver.termination_message = result.message or result.status
    solver.time = solver.wallclock_time = result.seconds
    solver.statistics.black_box.number_of_iterations = result.iterations
    solver.statistics.branch_and_bound.number_of_bounded_subproblems = result.nodes or 0
    problem, way = results.problem, 1 if model.sense == "min" else -1
    problem.name, problem.sense = block.name, minimize if way > 0 else maximize
    problem.number_of_constraints, problem.number_of_variables = model.shape
    problem.number_of_nonzeros = model.matrix.nonzeros
    problem.number_of_integer_variables = int(model.integer.sum())
    has_plan = result.x is not None and result.status != "unbounded"
    bound = -way * math.inf if result.bound is None else result.bound
    ends = bound, result.objective if has_plan else way * math.inf
    problem.lower_bound, problem.upper_bound = ends[::way]
    if has_plan:
        _add_solution(results, block, translation, result, suffixes | _declared(block))
    return results


def _add_solution(
    results: Any, block: Any, translation: Translation, result: Result, wanted: set[str]
) -> None:
    solution, symbols = Solution(), SymbolMap()
    solution.status = (
        SolutionStatus.optimal if result.status == "optimal" else SolutionStatus.feasible
    )
    by_column, by_row = _figures(translation, result, wanted)
    kinds = (
        ("x", translation.variables, by_column, solution.variable),
        ("c", translation.constraints, by_row, solution.constraint),
        ("o", [translation.objective], {"Value": [result.objective]}, solution.objective),
    )
    for letter, owners, figures, entries in kinds:
        for k, owner in enumerate(owners):
            if owner is not None and not getattr(owner, "fixed", False):
                symbols.addSymbol(owner, symbol := f"{letter}{k}")
                if figures:
                    entries[symbol] = {key: values[k] for key, values in figures.items()}
    if isinstance(block, IBlock):
        solution.symbol_map, solution.default_variable_value = symbols, None
    results.solution.insert(solution)
    results._smap = symbols


def _declared(block: Any) -> set[str]:
    if isinstance(block, IBlock):
        return {suffix.storage_key for suffix in import_suffix_generator(block)}
    return {name for name, _ in active_import_suffix_generator(block)}


def _figures(
    translation: Translation, result: Result, wanted: set[str]
) -> tuple[dict[str, list[float]], dict[str, list[float]]]:
    """Return the columns' and the rows' figures, as far as their suffixes are wanted."""
    assert result.x is not None
    by_column, by_row = {"Value": result.x.tolist()}, {}
    if result.status == "optimal" and result.duals is not None and result.reduced_costs is not None:
        by_column |= {"Rc": result.reduced_costs.tolist()} if "rc" in wanted else {}
        by_row = {"Dual": result.duals.tolist()} if "dual" in wanted else {}
    if "slack" in wanted:
        model = translation.model
        activity = times(model, result.x)[0]
        pairs = zip(model.row_lower - activity, model.row_upper - activity, strict=True)
        by_row["Slack"] = [_slack(float(below), float(above)) for below, above in pairs]
    return by_column, by_row


def _slack(below: float, above: float) -> float:
    """The limit less the activity. Of two limits, Pyomo's other solvers take the further."""
    return max((end for end in (below, above) if math.isfinite(end)), key=abs, default=0.0)
