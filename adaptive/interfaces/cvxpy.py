"""A solver class for CVXPY: `problem.solve(solver=AdaptiveSolver())`."""

from typing import Any

import numpy as np

from adaptive.core.errors import missing_package
from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.solver import solve

try:
    from cvxpy import settings
    from cvxpy.reductions.solution import Solution, failure_solution
    from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
    from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
except ModuleNotFoundError as error:
    raise missing_package("cvxpy") from error

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "gap_reached": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
}


class AdaptiveSolver(ConicSolver):  # type: ignore[misc]
    """The keywords of `problem.solve` that CVXPY does not take go to `adaptive.solve`."""

    MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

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
        model = Model(
            *(c, data[settings.A], np.where(is_equation, b, -np.inf), b),
            lower=np.where(is_binary, 0, -np.inf),
            upper=np.where(is_binary, 1, np.inf),
            constant=float(data[settings.OFFSET]),
            integer=is_binary | np.isin(columns, data[settings.INT_IDX]),
        )
        result = solve(model, **{k: v for k, v in solver_opts.items() if k != "use_quad_obj"})
        if result.status == "interrupted":
            raise KeyboardInterrupt
        if verbose:
            print(f"adaptive: {result.status} after {result.iterations:,} iterations")
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        stopped = settings.SOLVER_ERROR if solution.x is None else settings.USER_LIMIT
        status = _STATUSES.get(solution.status, stopped)
        figures = {settings.SOLVE_TIME: solution.seconds, settings.NUM_ITERS: solution.iterations}
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, figures)
        duals = {}
        if solution.status == "optimal" and solution.duals is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = get_dual_values(-solution.duals, extract_dual_value, constraints)
        plan = {inverse_data[self.VAR_ID]: solution.x}
        return Solution(status, solution.objective, plan, duals, figures)
