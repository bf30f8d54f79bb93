"""What happens where floats cannot decide, and what the result then says."""

import itertools
from collections import Counter

import numpy as np
import pytest
from awkward import case_of, judged, passes_check
from helpers import IN_FRACTIONS, INF, INSTANCES, solve_with, worker_of
from rational import true_verdict

import adaptive
from adaptive import Model, Result, solve
from adaptive.core.limits import Stopped
from adaptive.core.turns import Turn
from adaptive.integer.fallback import ExactFallback
from adaptive.integer.tree.node_lp import NodeLP, Unsolved
from adaptive.integer.worker import Offer, Worker
from adaptive.lp import driver
from adaptive.lp.attempt import Attempt

NO_FALLBACK = ["exact fallback"]
THIRD = 0.33333333


def knapsack(seed=0, m=3, n=14):
    rng = np.random.default_rng(seed)
    A = rng.integers(1, 100, (m, n))
    c = A.sum(axis=0) // m + rng.integers(0, 30, n)
    return Model(c, A, row_upper=A.sum(axis=1) // 2, upper=1, integer=True, sense="max")


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    "model",
    [
        Model([1, 1, 1], [[1, 1, 1]], 1, 1, 0, THIRD),
        Model([1, 1], [[1, 1e-16]], row_upper=1, lower=1, upper=2, integer=[1, 0]),
        Model([1, 1], [[1, 1e-16]], row_upper=1, lower=1),
    ],
)
def test_a_tolerated_violation_is_named(model, presolve):
    result = solve(model, presolve=presolve)
    assert result.status == "optimal"
    assert "the plan breaks" in result.message
    assert "would otherwise be infeasible" in result.message


@pytest.mark.parametrize("presolve", [True, False])
def test_a_violation_is_not_tolerated_where_a_plan_exists(presolve):
    model = Model([1, 1, 1, 5], [[THIRD] * 3 + [1]], 1, upper=1, integer=True)
    result = solve_with(model, ["confirmation"], presolve=presolve)
    assert (result.objective, result.message) == (5, None)


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    "model",
    [
        Model([1, 1], [[1, 1]], 20_000_001, upper=10_000_000),
        Model([1, 1], [[1e-6, 1e-6]], 2.05e-6, upper=1),
    ],
)
def test_the_units_of_a_row_excuse_nothing(model, presolve):
    assert solve(model, presolve=presolve).status == "infeasible"


def test_an_ordinary_model_needs_no_fractions(monkeypatch):
    monkeypatch.setattr(driver, "_in_fractions", pytest.fail)
    monkeypatch.setattr(ExactFallback, "advance", pytest.fail)
    for model in (adaptive.read(INSTANCES / "workshop.mps"), knapsack()):
        result = solve(model)
        assert (result.status, result.message) == ("optimal", None)


def test_fractions_take_over_from_an_engine_that_fails(monkeypatch):
    def undecided(*_):
        yield from ()

    model = adaptive.read(INSTANCES / "workshop.mps")
    monkeypatch.setattr(Attempt, "deciding", undecided)
    result = solve(model)
    assert (result.objective, result.message) == (4520, IN_FRACTIONS)
    monkeypatch.setattr(driver, "_LARGE", 0)
    result = solve(model)
    assert result.status == "numerical_trouble"
    assert (result.objective, result.bound) == (pytest.approx(4520), pytest.approx(4520))


def test_a_limit_in_the_exact_stage_leaves_the_plan_but_no_verdict(monkeypatch):
    def stop(*_):
        raise Stopped("time_limit")

    monkeypatch.setattr("adaptive.exact.driver.prove", stop)
    result = solve(Model([-1, -1], [[1, 1e-6]], row_upper=1, upper=1))
    assert (result.status, result.bound) == ("time_limit", None)
    assert result.objective == pytest.approx(-1.999999)


def test_a_doubtful_plan_that_fractions_cannot_settle_gives_no_unbounded(monkeypatch):
    model = Model([0, 0, 1], [[1, 1, 0]] * 2, [1e4 + 1e-8, -INF], [INF, 1e4], sense="max")
    assert solve(model).status == "infeasible"
    monkeypatch.setattr(driver, "_LARGE", 0)
    result = solve(model)
    assert (result.status, result.ray, result.x) == ("numerical_trouble", None, None)
    assert "unbounded or infeasible" in result.message


def failing_every(monkeypatch, period):
    solve_node, calls = NodeLP.solve, itertools.count()

    def fail_at_times(node_lp):
        if next(calls) % period == 0:
            raise Unsolved
        return solve_node(node_lp)

    monkeypatch.setattr(NodeLP, "solve", fail_at_times)


@pytest.mark.parametrize("period", [3, 10])
def test_the_search_survives_bad_nodes(monkeypatch, period):
    failing_every(monkeypatch, period)
    for model in map(knapsack, range(5)):
        assert judged(model, solve_with(model, NO_FALLBACK), *true_verdict(model)) == "right"


def test_a_search_that_fails_everywhere_keeps_its_plan_and_bound(monkeypatch):
    model = knapsack(n=16)
    optimum = solve(model).objective
    failing_every(monkeypatch, 1)
    result = solve(model)
    assert (result.objective, result.message) == (optimum, IN_FRACTIONS)
    result = solve_with(model, NO_FALLBACK, start=np.zeros(16))
    assert result.status == "numerical_trouble"
    assert result.objective <= optimum <= result.bound


def test_a_false_infeasible_does_not_get_past_the_exact_search(monkeypatch):
    model = knapsack()
    optimum = solve(model).objective
    monkeypatch.setattr(Worker, "offer", lambda *_: Offer(INF))
    monkeypatch.setattr("adaptive.integer.search.presolved", lambda *_: None)
    assert solve(model).objective == optimum


def test_the_exact_search_alone_agrees_with_enumeration():
    seen = Counter()
    for seed in (seed for seed in range(2000, 2400) if seed % 3):
        model, box = case_of(seed)
        search = ExactFallback(model, worker_of(model), has_handlers=False)
        with np.errstate(all="ignore"):
            while not search.is_done:
                search.advance(Turn(search, 1e6))
        result, (status, optimum) = search.exact, true_verdict(model, box)
        assert result.status == status, seed
        if status == "optimal":
            assert abs(result.exact.objective - optimum) <= abs(optimum) / 10**13, seed
        seen[status] += 1
    assert len(seen) == 3


@pytest.mark.parametrize("settings", [{}, {"method": "pam"}, {"relax": False}])
def test_a_result_that_holds_nothing_is_a_cold_start(settings):
    model, settings = knapsack(), {"relax": True, **settings}
    cold = solve(model, **settings)
    warm = solve(model, start=Result(status="time_limit"), **settings)
    assert (warm.objective, warm.iterations) == (cold.objective, cold.iterations)


def test_a_pivot_in_fractions_looks_at_the_clock(monkeypatch):
    """The clock is a count of its own readings, so that the test does not depend on speed."""
    rng = np.random.default_rng(0)
    model = Model(rng.random(30).round(1), rng.random((25, 30)).round(1), row_upper=1, sense="max")
    stops = Counter()
    for limit in range(1, 1200, 97):
        monkeypatch.setattr("adaptive.core.limits.perf_counter", itertools.count().__next__)
        result = solve(model, method="pam", exact=True, time_limit=limit)
        if result.status == "time_limit":
            assert result.x is None or np.all(model.A @ result.x <= 1 + 1e-12)
            stops[result.iterations] += 1
    assert len(stops) > 3
    assert stops[0] > 1


def test_a_stop_reports_no_point_that_only_a_large_limit_excuses():
    model = Model([1, 1], [[1, 1]], 2e9 + 50, lower=1e9, upper=2e9)
    assert solve(model, max_iter=0, presolve=False).x is None


def test_check_accepts_a_search_that_stopped_with_only_a_bound():
    model = knapsack()
    stops = (solve_with(model, ["jump"], max_iter=limit) for limit in range(40))
    bare = [stop for stop in stops if stop.x is None and stop.bound is not None]
    assert bare
    assert all(passes_check(model, stop) for stop in bare)
