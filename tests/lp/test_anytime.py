"""Stops before the end: whatever is reported must hold."""

import numpy as np
import pytest
from helpers import assert_plan, assert_proven, public_models, random_model

import adaptive
from adaptive.core import limits
from adaptive.core.options import Options
from adaptive.core.tasks import Run, Task
from adaptive.core.turns import Turn

METHODS = ["adaptive", "dual", "support"]


def packing_model():
    """Zero is a plan, every column is boxed, and the optimum is hundreds of iterations away."""
    rng = np.random.default_rng(0)
    A = rng.random((300, 400)) * (rng.random((300, 400)) < 0.03)
    return adaptive.Model(-1 - rng.random(400), A, row_upper=1, upper=1)


def assert_holds(model, result, optimum):
    sign, error = 1 if model.sense == "min" else -1, 1e-6 * max(1, abs(optimum))
    if result.x is not None:
        assert_plan(model, result.x)
        assert result.objective == pytest.approx(model.c @ result.x + model.constant)
    assert result.bound is None or sign * result.bound <= sign * optimum + error


@pytest.mark.parametrize(("path", "optimum"), public_models("netlib", 6000))
def test_stops_at_random_iterations(path, optimum):
    model, rng = adaptive.read(path), np.random.default_rng(0)
    for options in ({}, {"method": "support"}, {"gap": 1e-9}):
        full = adaptive.solve(model, **options)
        for limit in rng.integers(0, full.iterations + 1, 2):
            assert_holds(model, adaptive.solve(model, max_iter=limit, **options), optimum)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("setting", [{"gap": 0.3}, {"eps": 20}])
def test_a_gap_stops_early(method, setting):
    model = packing_model()
    optimum = adaptive.solve(model).objective
    result = adaptive.solve(model, method=method, **setting)
    assert result.status == "gap_reached"
    assert_holds(model, result, optimum)
    assert result.objective - result.bound <= setting.get("eps", 0.3 * abs(result.objective))


@pytest.mark.parametrize("method", METHODS)
def test_a_gap_changes_no_other_verdict(method):
    for seed in range(300):
        model = random_model(seed, 30)
        full, result = adaptive.solve(model), adaptive.solve(model, method=method, eps=2)
        if result.status == "gap_reached":
            assert full.status == "optimal"
            assert_holds(model, result, full.objective)
        else:
            assert result.status == full.status, seed
            assert_proven(model, result)


@pytest.mark.parametrize("method", METHODS)
def test_a_time_limit_leaves_a_plan_and_a_bound(method, monkeypatch):
    """The clock counts iterations here, so the test does not depend on the machine."""
    monkeypatch.setattr(limits.Limits, "seconds", property(lambda self: self.iterations / 1e6))
    monkeypatch.setattr(limits, "_BURST_SECONDS", 0)
    model = packing_model()
    optimum, gaps = adaptive.solve(model).objective, []
    for iterations in (60, 150, 300):
        result = adaptive.solve(model, method=method, time_limit=iterations / 1e6)
        assert_holds(model, result, optimum)
        assert result.status == "time_limit"
        gaps.append(result.objective - result.bound)
    assert gaps[0] > gaps[1] > gaps[2]


@pytest.mark.parametrize("slows_at", [0.02, 0.03, 0.04, 0.045])
def test_a_deadline_is_met_though_the_pace_drops(slows_at, monkeypatch):
    class Slowing:
        now = 0.0

        def run(self, count):
            for _ in range(count):
                self.now += 1e-5 if self.now < slows_at else 8e-5
            return 0, count

    def steps():
        yield Run(loop, "adaptive", dict, 10**9)

    loop = Slowing()
    monkeypatch.setattr(limits, "perf_counter", lambda: loop.now)
    task = Task(steps(), limits.Limits(Options(time_limit=0.1)))
    task.advance(Turn(task, until=0.05))
    paused = loop.now
    with pytest.raises(limits.Stopped):
        task.finish()
    assert [paused, loop.now] == pytest.approx([0.05, 0.1], abs=0.002)
