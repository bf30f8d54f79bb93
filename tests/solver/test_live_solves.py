"""The solves of a `Solver`: keywords, stops, incumbents, threads, copies and warnings."""

import copy
import inspect
import pickle
import sys
import threading

import numpy as np
import pytest
from helpers import (
    INSTANCES,
    assert_as_cold,
    transport_model,
)

import adaptive
from adaptive import Solver, solve
from adaptive.lp import live

WORKSHOP = adaptive.read(INSTANCES / "workshop.mps")
M, N = WORKSHOP.shape


def test_the_keywords_of_solve():
    lp = Solver(WORKSHOP)
    first = lp.solve(presolve=False)
    assert lp.solve(sense="min").objective == solve(WORKSHOP, sense="min").objective
    assert lp.solve(support=first.support).iterations == lp.solve().iterations == 0
    assert lp.solve(method="pam").steps
    assert lp.solve(exact=True).exact.objective == 4520
    ranges = solve(WORKSHOP, sensitivity=True).sensitivity.cost_range
    assert lp.solve(sensitivity=True).sensitivity.cost_range == pytest.approx(ranges)
    lp.add_rows(np.ones(N), lower=1e6, names="greed")
    assert "greed" in [row.name for row in lp.solve(explain=True).conflict.rows]
    with pytest.raises(TypeError, match="unexpected keyword argument 'timelimit'"):
        lp.solve(timelimit=1)
    with pytest.raises(TypeError, match="takes a Model"):
        Solver("workshop.mps")


def test_a_stopped_solve_goes_on_where_it_was():
    model = transport_model(2, 30)
    lp = Solver(model)
    results = [lp.solve(max_iter=10) for _ in range(40)]
    assert [result.status for result in results[:3]] == ["iteration_limit"] * 3
    assert results[-1].objective == solve(model).objective
    lp.set_costs(slice(None), model.c[::-1])
    stopped = lp.solve(max_iter=3)
    assert (stopped.status, stopped.iterations) == ("iteration_limit", 3)
    assert stopped.objective > lp.solve().objective


def test_the_incumbent_is_kept_while_it_is_a_plan():
    lp = Solver(adaptive.read(INSTANCES / "plant-location.lp"))
    first = lp.solve()
    lp.add_columns(1, np.zeros(lp.model.shape[0]), integer=True)
    lp.delete_columns(np.flatnonzero(first.x == 0)[0])
    kept = lp.solve(time_limit=0)
    assert (kept.status, kept.objective) == ("time_limit", pytest.approx(first.objective))
    lp.set_bounds(np.flatnonzero(kept.x * lp.model.integer)[0], upper=0)
    assert lp.solve(time_limit=0).x is None
    assert_as_cold(lp.solve(), lp.model)


@pytest.mark.parametrize("is_warm", [False, True])
def test_cancel_from_another_thread(is_warm):
    model, running, cancelled = transport_model(3, 60), threading.Event(), threading.Event()
    lp, results = Solver(model), []
    if is_warm:
        lp.solve(sense="max")

    def wait(progress):
        running.set()
        assert cancelled.wait(30)

    worker = threading.Thread(target=lambda: results.append(lp.solve(callback=wait)))
    worker.start()
    assert running.wait(30)
    for call in (lp.solve, lambda: lp.set_costs(0, 1), lambda: lp.delete_rows(0)):
        with pytest.raises(RuntimeError, match="busy"):
            call()
    lp.cancel()
    cancelled.set()
    worker.join()
    assert results[0].status == "interrupted"
    lp.cancel()
    assert_as_cold(lp.solve(), model)


def test_an_error_in_the_callback_harms_nothing():
    lp = Solver(transport_model(4, 20))
    lp.solve(sense="max")
    with pytest.raises(ZeroDivisionError):
        lp.solve(callback=lambda progress: 1 / (progress.iteration < 5) < 0)
    assert_as_cold(lp.solve(), lp.model)


def test_a_warm_start_that_stalls_gives_way_to_a_cold_one(monkeypatch):
    lp = Solver(transport_model(5, 20))
    lp.solve(sense="max")
    resumed = live.LiveLP.resumed

    def impatient(self, model):
        phases = resumed(self, model)
        phases._patience = 1
        return phases

    monkeypatch.setattr("adaptive.engine.phases._PLAIN_STEPS", 1)
    monkeypatch.setattr(live.LiveLP, "resumed", impatient)
    result = lp.solve()
    assert_as_cold(result, lp.model)
    assert "presolve" in [stage.name for stage in result.stages]
    assert lp.solve().iterations == 0


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda lp: pickle.loads(pickle.dumps(lp))]
)
def test_a_copy_goes_its_own_way(twin):
    lp = Solver(transport_model(6, 10))
    assert lp.solve().objective == lp.solve().objective
    other = twin(lp)
    other.delete_rows(slice(12, None))
    assert_as_cold(other.solve(), other.model)
    lp.add_rows(np.ones(100), lower=500)
    assert_as_cold(lp.solve(), lp.model)


def test_ctrl_c_at_any_call_leaves_the_solver_usable():
    def interrupt_at(count):
        calls = iter(range(count))

        def profile(frame, event, _):
            # A generator that is being discarded cannot raise.
            is_plain = not frame.f_code.co_flags & inspect.CO_GENERATOR
            if is_plain and event in ("call", "c_return") and next(calls, None) is None:
                sys.setprofile(None)
                raise KeyboardInterrupt

        sys.setprofile(profile)

    for count in range(0, 400, 3):
        lp = Solver(WORKSHOP)
        assert lp.solve().objective == lp.solve().objective
        try:
            interrupt_at(count)
            lp.add_columns(200, np.ones(M), upper=1)
            lp.delete_rows(0)
            lp.solve()
            sys.setprofile(None)
        except KeyboardInterrupt:
            pass
        assert_as_cold(lp.solve(), lp.model, count)


def test_warnings_name_the_line_of_the_caller():
    several = adaptive.read(INSTANCES / "three-objectives.lp")
    for call in (
        lambda: Solver(several),
        lambda: solve(several),
        lambda: solve(WORKSHOP, start=[1e6] * N),
        lambda: Solver(WORKSHOP.replace(integer=True)).solve(start=[0.5] * N),
    ):
        with pytest.warns(UserWarning, match="objectives|start") as caught:
            call()
        [warning] = caught
        assert (warning.filename, warning.lineno) == (__file__, call.__code__.co_firstlineno)
