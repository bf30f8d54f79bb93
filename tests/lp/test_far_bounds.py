"""Bounds and limits that stand for infinity."""

import cvxpy
import numpy as np
import pulp
import pytest
from awkward import passes_check
from helpers import INF, VARIANTS, in_floats, public_models, transport_model

import adaptive
from adaptive import Model, solve
from adaptive.cvxpy import AdaptiveSolver as ForCvxpy
from adaptive.lp import driver
from adaptive.pulp import AdaptiveSolver as ForPulp

SIDES = ("lower", "upper", "row_lower", "row_upper")


def within(model, far):
    return model.replace(**{side: np.clip(getattr(model, side), -far, far) for side in SIDES})


@pytest.mark.filterwarnings("ignore::adaptive.ReadWarning")
@pytest.mark.parametrize(("path", "optimum"), public_models("netlib", max_nonzeros=3000))
def test_netlib_keeps_its_optima(path, optimum):
    for far in (1e15, 1e20, 1e30):
        model = within(adaptive.read(path), far)
        result = solve(model)
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-7))
        assert far > 1e15 or passes_check(model, result)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("far", [1e9, 1e15, 2e30])
def test_a_column_with_no_gain_rests_near_zero(far, variant):
    model = Model([1, 1, 0], [[1, 1, 0], [1, 1, 1]], [1.5, -far], far, -far, far)
    assert np.abs(solve(model, exact=True, **VARIANTS[variant]).x).max() == 1.5
    result = in_floats(model, **VARIANTS[variant])
    assert (result.objective, np.abs(result.x).max()) == (1.5, 1.5)


def test_a_far_bound_that_binds_is_kept(monkeypatch):
    monkeypatch.setattr(driver, "_needs_fractions", lambda *_: False)
    model = Model([-1, 1, 1], [[0, 1, 1]], 1.5, INF, -1e9, 1e9)
    result = solve(model)
    assert (result.objective, sorted(result.x)) == (1.5 - 1e9, [0, 1.5, 1e9])
    assert solve(model.replace(integer=True)).objective == 2 - 1e9
    assert solve(Model([1], [[1e-3]], 1e7, upper=1e9)).status == "infeasible"


def test_a_stop_reports_nothing_beyond_a_far_bound():
    model = transport_model(0, 12)
    model = model.replace(c=-model.c, row_upper=INF, upper=1e9)
    optimum = solve(model).objective
    for limit in range(0, 60, 5):
        result = solve(model, max_iter=limit, presolve=False, method="support")
        assert result.x is None or result.x.max() <= 1e9
        assert result.bound is None or result.bound <= optimum


def test_ranges_end_at_far_bounds():
    model = Model([1, 1], [[1, 1]], 1.5, INF, [0, -1e9], [0, 1e9])
    assert solve(model, sensitivity=True).sensitivity.row_range.tolist() == [[-1e9, 1e9]]


def test_values_at_far_bounds_keep_their_places_in_a_sol_file(cli, write, tmp_path):
    bounds = "bounds\n -2e30 <= x <= 2e30\n y free\n"
    model = write("m.lp", f"min\n x\nst\n r: x + 3 y = 0.5\n{bounds}end\n")
    assert cli("solve", model, "-o", tmp_path / "s.sol", "-q").out == "optimal -2e+30\n"
    assert cli("check", model, tmp_path / "s.sol").code == 0


@pytest.mark.parametrize(
    ("huge", "status"),
    [(1e20, "unbounded"), (1e30, "unbounded"), (3e300, "unbounded"), (2e30, "optimal")],
)
def test_huge_numbers_mean_what_they_mean_in_a_file(huge, status):
    assert solve(Model([-1], upper=huge)).status == status
    assert solve(Model([1], [[1]], lower=-INF).replace(row_lower=-huge)).status == status
    code = {"optimal": 0, "unbounded": 3}[status]
    assert adaptive.linprog([1], bounds=(-huge, huge)).status == code
    assert adaptive.linprog([-1], [[1]], [huge]).status == code
    x = cvxpy.Variable()
    problem = cvxpy.Problem(cvxpy.Maximize(x), [x <= huge])
    problem.solve(ForCvxpy())
    assert problem.status == status
    problem = pulp.LpProblem("far", pulp.LpMaximize)
    y = problem.add_variable("y", 0, huge)
    problem += 1 * y
    problem.solve(ForPulp())
    assert (y.value() == huge) == (status == "optimal")


def test_a_huge_bound_that_keeps_a_column_from_zero_means_itself():
    assert solve(Model([1], lower=1e20)).objective == 1e20
    assert solve(Model([-1], lower=1e20, upper=1e20)).objective == -1e20


def test_a_longer_number_that_rounds_to_1e20_stays_finite(write):
    model = adaptive.read(write("m.lp", f"max\n x\nst\n r: x <= {10**20 + 1}\nend\n"))
    assert solve(model, sense="max", exact=True).exact.objective == 10**20 + 1
    assert solve(model.replace(name="other")).status == "optimal"
