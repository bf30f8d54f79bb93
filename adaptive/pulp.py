"""A solver class for PuLP 3.3 and 4: `problem.solve(AdaptiveSolver())`."""

from adaptive.interfaces.pulp import AdaptiveSolver

__all__ = ["AdaptiveSolver"]
