"""The tests that PuLP runs on every solver."""

from adaptive.pulp import AdaptiveSolver

try:
    from pulp.tests.solver_common import ALLOW_REPEATED_VAR_NAMES, BaseSolverTest, PulpTestConfig
except ImportError:  # PuLP 3
    from pulp.tests.test_pulp import BaseSolverTest

    ABILITIES = {}
else:
    # In PuLP 4 each solver declares what it can do. Like its HiGHS, we tell variables apart by id.
    ABILITIES = {
        "test_repeated_name": ALLOW_REPEATED_VAR_NAMES,
        "test_initial_value": PulpTestConfig(warm_start=True),
        "test_dual_variables_reduced_costs": PulpTestConfig(skip=False),
        "test_sequential_solve": PulpTestConfig(skip=False),
        "test_logPath": PulpTestConfig(skip=False, check_log_path=True),
    }


class TestAdaptive(BaseSolverTest.PuLPTest):
    solveInst = AdaptiveSolver
    pulp_test_overrides = ABILITIES
