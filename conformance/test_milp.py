"""SciPy's tests of `milp`."""

import pytest
import scipy.optimize
from scipy.optimize.tests import test_milp as suite

import adaptive

globals().update((name, test) for name, test in vars(suite).items() if name.startswith("test_"))


@pytest.fixture(autouse=True)
def our_solver(monkeypatch):
    for module in (suite, scipy.optimize):
        monkeypatch.setattr(module, "milp", adaptive.milp)
