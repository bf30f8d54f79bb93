"""SciPy's tests of `linprog` with its HiGHS methods."""

import pytest
import scipy.optimize
from scipy.optimize.tests import test_linprog as suite

import adaptive

_OF_OTHER_METHODS = {"test_deprecation"}
globals().update(
    (name, test)
    for name, test in vars(suite).items()
    if name.startswith(("test_", "TestLinprogHiGHS")) and name not in _OF_OTHER_METHODS
)


@pytest.fixture(autouse=True)
def our_solver(monkeypatch):
    for module in (suite, scipy.optimize):
        monkeypatch.setattr(module, "linprog", adaptive.linprog)
