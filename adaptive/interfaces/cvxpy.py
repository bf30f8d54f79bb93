"""A solver class for CVXPY: `problem.solve(solver=AdaptiveSolver())`."""

from inspect import signature
from typing import Any

import numpy as np

from adaptive.core.errors import missing_package
from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.interfaces.series import Series
from adaptive.interfaces.settings import read_settings, read_switch, read_verbosity

try:
    from cvxpy import settings
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
except ModuleNotFoundError as error:
    raise missing_package("cvxpy") from error

_TAKES_RAYS = "dual_vars" in signature(failure_solution).parameters
_STATUSES = {
    "optimal": settings.OPTIMAL,
    "gap_reached": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
}


class AdaptiveSolver(ConicSolver):  # type: ignore[misc]
    """The keywords of `problem.solve` that CVXPY does not take go to `adaptive.solve`."""

    MIP_CAPABLE = BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __eq__(self, other: object) -> bool:
        """CVXPY forgets what it has compiled and solved whenever it is given another solver."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "ADAPTIVE"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> Any:
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        # CVXPY 1.6 takes the bounds out of the constraints, and does not put them in the data.
        data.setdefault(settings.LOWER_BOUNDS, problem.lower_bounds)
        data.setdefault(settings.UPPER_BOUNDS, problem.upper_bounds)
        # A relative gap is one of the whole objective.
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self, data: Any, warm_start: bool, verbose: bool, solver_opts: Any, solver_cache: Any = None
    ) -> Result:
        """The data say Ax <= b, with equality in the first rows."""
        c, b = data[settings.C], data[settings.B]
        columns, is_equation = np.arange(len(c)), np.arange(len(b)) < data[self.DIMS].zero
        is_binary = np.isin(columns, data[settings.BOOL_IDX])
        lower, upper = (
            np.full(len(c), missing) if data[key] is None else data[key]
            for key, missing in ((settings.LOWER_BOUNDS, -np.inf), (settings.UPPER_BOUNDS, np.inf))
        )
        model = Model(
            *(c, data[settings.A], np.where(is_equation, b, -np.inf), b),
            lower=np.where(is_binary, np.maximum(lower, 0), lower),
            upper=np.where(is_binary, np.minimum(upper, 1), upper),
            constant=float(data[settings.OFFSET]),
            integer=is_binary | np.isin(columns, data[settings.INT_IDX]),
        )
        cache = {} if solver_cache is None else solver_cache
        if not (read_switch("warm_start", warm_start) and self.name() in cache):
            cache[self.name()] = Series()
        verbose = read_verbosity("verbose", verbose)
        keywords = {"log": verbose} | read_settings(solver_opts, {})
        keywords.pop("use_quad_obj", None)
        result: Result = cache[self.name()].solve(model, **keywords)
        if verbose:
            print(f"adaptive: {result.status} after {result.iterations:,} iterations")
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        stopped = settings.SOLVER_ERROR if solution.x is None else settings.USER_LIMIT
        status = _STATUSES.get(solution.status, stopped)
        figures: dict[str, Any] = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: solution.iterations,
        }
        figures[settings.EXTRA_STATS] = solution
        multipliers = {"optimal": solution.duals, "infeasible": solution.ray}.get(solution.status)
        duals = {}
        if multipliers is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(-multipliers, extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, figures)
            # Earlier versions take no certificate of infeasibility, and would fail on one.
            failure.dual_vars = duals if _TAKES_RAYS else {}
            return failure
        plan = {inverse_data[self.VAR_ID]: solution.x}
        # To earlier versions only None means that there are no duals.
        return Solution(status, solution.objective, plan, duals or None, figures)
