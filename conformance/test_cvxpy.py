"""CVXPY's standard tests for a linear and integer solver."""

import pytest
from cvxpy.tests.solver_test_helpers import StandardTestLPs

from adaptive.cvxpy import AdaptiveSolver


@pytest.mark.parametrize("name", [name for name in vars(StandardTestLPs) if name[:5] == "test_"])
def test_standard(name):
    getattr(StandardTestLPs, name)(solver=AdaptiveSolver())
