"""Pyomo's linear test models, solved and validated as its own solvers are.

Its packages lack the files of expected solutions, so CBC writes them first, through Pyomo.
"""

import os
import shutil
import unittest

import pulp
import pyomo.environ  # noqa: F401
import pytest
from pyomo.core.kernel.block import IBlock
from pyomo.solvers.tests import models

import adaptive.pyomo  # noqa: F401

MODELS = {
    name: kind
    for name, kind in models.base.all_models().items()
    if kind.capabilities <= {"linear", "integer", "sos1", "sos2"}
}


@pytest.fixture(autouse=True)
def cbc_on_the_path(monkeypatch):
    """PuLP 3 brings one."""
    if not (program := shutil.which("cbc") or getattr(pulp.apis.coin_api, "pulp_cbc_path", None)):
        pytest.skip("CBC is not installed")
    monkeypatch.setenv("PATH", os.path.dirname(program), prepend=os.pathsep)


def solved(name, solver, io, is_loaded):
    case = MODELS[name]()
    case.generate_model(["dual", "rc"] if case.capabilities == {"linear"} else [])
    case.warmstart_model()
    return case, case.solve(solver, io, {}, {}, False, is_loaded)[1]


@pytest.mark.parametrize("is_loaded", [False, True])
@pytest.mark.parametrize("name", MODELS)
def test_model(name, is_loaded):
    # A model of the kernel has the solution of its twin. CBC is first, since each solve makes the
    # values of all earlier ones stale.
    twin = next(
        n for n, kind in MODELS.items() if kind().results_file == MODELS[name]().results_file
    )
    if not MODELS[name]().solve_should_fail:
        expected, _ = solved(twin, "cbc", "lp", is_loaded=True)
        expected.save_current_solution("expected.json", suffixes=expected.test_suffixes)
    case, results = solved(name, "adaptive", "python", is_loaded)
    if not is_loaded or case.solve_should_fail:
        case.post_solve_test_validation(unittest.TestCase(), results)
    if case.solve_should_fail:
        return
    if not is_loaded and isinstance(case.model, IBlock):
        case.model.load_solution(results.Solution)
    elif not is_loaded:
        case.model.solutions.load_from(results)
    case.results_file = "expected.json"
    is_valid, fault = case.validate_current_solution(
        suffixes=case.test_suffixes, exclude_suffixes={}
    )
    assert is_valid, fault
