"""A solver class for CVXPY: `problem.solve(solver=AdaptiveSolver())`."""

from adaptive.interfaces.cvxpy import AdaptiveSolver

__all__ = ["AdaptiveSolver"]
