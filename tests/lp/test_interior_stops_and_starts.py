"""Starts that are far from the optimum, and what a stop in the interior start leaves behind."""

import numpy as np
import pytest
from awkward import passes_check
from interior_models import packing, stages, troubled

import adaptive
from adaptive.core.limits import Stopped
from adaptive.engine.phases import Phases
from adaptive.lp import race


def decision_process(states, discount):
    """The values are free, and about 1 / (1 - discount) times the least-squares start."""
    rng = np.random.default_rng(0)
    moves = np.zeros((4 * states, states))
    for row in moves:
        row[rng.choice(states, 3, replace=False)] = rng.dirichlet(np.ones(3))
    A = np.tile(np.eye(states), (4, 1)) - discount * moves
    return adaptive.Model(np.ones(states), A, rng.random(4 * states), np.inf, -np.inf)


@pytest.mark.parametrize("discount", [0.999, 0.9999, 0.99999])
@pytest.mark.parametrize("states", [50, 200])
def test_an_optimum_far_beyond_the_start(states, discount):
    model = decision_process(states, discount)
    result = adaptive.solve(model, interior="always")
    assert result.objective == pytest.approx(adaptive.solve(model, interior="never").objective)
    assert stages(result)["interior"] < 45
    assert "adaptive" not in stages(result)


def test_diverging_potentials_give_no_bound_that_check_refuses():
    bounds = 0
    for model in (troubled("infeasible", seed) for seed in range(6)):
        for count in range(3, 30, 2):
            result = adaptive.solve(model, interior="always", presolve=False, max_iter=count)
            assert passes_check(model, result) or (result.x is None and result.bound is None)
            bounds += result.bound is not None
    assert bounds > 0


@pytest.mark.usefixtures("eager_race")
def test_a_gap_stops_the_engine_while_it_keeps_the_lead(monkeypatch):
    monkeypatch.setattr(race, "_YIELD_FOR_GAP", 1e9)
    result = adaptive.solve(packing(300), gap=0.3, threads=1)
    assert "ordering" in stages(result)
    assert result.status == "gap_reached"


@pytest.mark.usefixtures("eager_race")
def test_a_solver_starts_afresh_after_a_stop_in_the_interior_start():
    lp = adaptive.Solver(packing(300))
    assert lp.solve(gap=0.01, threads=1).status == "gap_reached"
    result = lp.solve(threads=1)
    assert result.status == "optimal"
    assert "interior" in stages(result)
    assert lp.solve().iterations == 0


@pytest.mark.usefixtures("eager_race")
def test_a_solver_gets_on_under_a_limit_that_cuts_the_interior_start_short():
    model = packing(300)
    whole = stages(adaptive.solve(model, threads=1))
    limit = whole["adaptive"] + whole.get("find bound", 0) + 3
    lp = adaptive.Solver(model)
    assert "interior" in stages(lp.solve(max_iter=limit, threads=1))
    assert any(lp.solve(max_iter=limit, threads=1).status == "optimal" for _ in range(100))


def test_a_stop_in_the_clean_up_keeps_the_interior_plan_and_bound(monkeypatch):
    def out_of_time(*_):
        raise Stopped("time_limit")

    optimum = adaptive.solve(model := packing(100)).objective
    for name in ("settling", "secured"):
        monkeypatch.setattr(Phases, name, out_of_time)
    result = adaptive.solve(model, interior="always")
    assert result.status == "time_limit"
    assert [result.objective, result.bound] == pytest.approx([optimum] * 2, rel=1e-6)
