"""The tests that PuLP runs on every solver."""

from adaptive.pulp import AdaptiveSolver

try:
    from pulp.tests.solver_common import BaseSolverTest
except ImportError:  # PuLP 3
    from pulp.tests.test_pulp import BaseSolverTest


class TestAdaptive(BaseSolverTest.PuLPTest):
    solveInst = AdaptiveSolver
