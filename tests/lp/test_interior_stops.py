"""Limits and early stops in each stage of the interior start: whatever is reported must hold."""

import signal
from _thread import interrupt_main
from functools import cache

import pytest
from awkward import passes_check
from helpers import assert_plan
from interior_models import assert_encloses, packing, stages, without_interior

import adaptive
from adaptive.core import limits
from adaptive.core.limits import Limits
from adaptive.engine import crossover
from adaptive.interior.kkt_form import KKTForm
from adaptive.interior.method import InteriorMethod

pytestmark = pytest.mark.usefixtures("eager_race", "leaves_nothing")

MODELS = {
    "plain": packing(150),
    "ties": packing(150, ties=True),
    "no interior": without_interior(packing(150)),
}
WAYS = [{"interior": "always"}, {"threads": 1}, {"threads": 2}]
BEGINNINGS = {
    "ordering": (KKTForm, "try_next"),
    "interior": (InteriorMethod, "step"),
    "crossover": (crossover, "Crossover"),
}


@cache
def optimum(name):
    return adaptive.solve(MODELS[name], interior="never").objective


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """It stands still unless a test moves it, and each burst is one iteration."""
    now = [0.0]
    monkeypatch.setattr(limits, "perf_counter", lambda: now[0])
    monkeypatch.setattr(limits, "_FIRST_BURST", 1)
    return now


@pytest.fixture
def ctrl_c():
    """A process in the background ignores it otherwise."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def assert_holds(name, result, within=None):
    model, best = MODELS[name], optimum(name)
    if result.x is not None:
        assert_plan(model, result.x)
    assert result.bound is None or result.bound <= best + 1e-7 * abs(best)
    if within:
        assert_encloses(model, result, best)
        assert result.objective - result.bound <= within * abs(best)
        assert passes_check(model, result)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("stage", ["ordering", "interior", "crossover"])
@pytest.mark.parametrize("cause", ["cancel", "Ctrl-C", "time"])
def test_a_stop_in_each_stage(way, stage, cause, clock, monkeypatch):
    solver, (owner, name) = adaptive.Solver(MODELS["ties"]), BEGINNINGS[stage]
    begin = getattr(owner, name)

    def stop_and_begin(*arguments):
        monkeypatch.setattr(owner, name, begin)
        if cause == "Ctrl-C":
            interrupt_main()
        elif cause == "cancel":
            solver.cancel()
        else:
            clock[0] = 100.0
        return begin(*arguments)

    monkeypatch.setattr(owner, name, stop_and_begin)
    result = solver.solve(time_limit=100, **way)
    assert result.status == ("time_limit" if cause == "time" else "interrupted")
    assert stage == "crossover" or "crossover" not in stages(result)
    assert_holds("ties", result, within=1e-6 if stage == "crossover" else None)
    assert solver.solve().objective == pytest.approx(optimum("ties"))


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize(
    ("name", "phase", "within"), [("plain", "interior", 0.05), ("ties", "crossover", 1e-6)]
)
def test_a_callback_stops(way, name, phase, within):
    def callback(progress):
        return progress.phase == phase and (progress.beta or 0) < 0.1

    result = adaptive.solve(MODELS[name], callback=callback, **way)
    assert result.status == "interrupted"
    assert_holds(name, result, within)


@pytest.mark.parametrize("name", MODELS)
def test_each_iteration_limit(name):
    full = adaptive.solve(MODELS[name], interior="always")
    inside = stages(full)["interior"]
    for limit in {*range(inside), (inside + full.iterations) // 2 - 1, full.iterations - 1}:
        result = adaptive.solve(MODELS[name], interior="always", max_iter=limit)
        assert (result.status, result.iterations) == ("iteration_limit", limit)
        assert_holds(name, result, within=0.01 if limit >= max(inside - 2, 4) else None)


@pytest.mark.parametrize("way", [*WAYS, {"method": "interior"}], ids=str)
def test_an_iteration_limit_that_just_suffices(way):
    full = adaptive.solve(MODELS["plain"], **way)
    assert adaptive.solve(MODELS["plain"], max_iter=full.iterations, **way).status == "optimal"


@pytest.mark.parametrize("threads", [1, 2])
def test_iteration_limits_in_a_race(threads):
    full = adaptive.solve(MODELS["plain"], threads=threads)
    assert "crossover" in stages(full)
    for limit in range(full.iterations - 1, 0, -full.iterations // 8):
        result = adaptive.solve(MODELS["plain"], threads=threads, max_iter=limit)
        assert (result.status, result.iterations) == ("iteration_limit", limit)
        assert_holds("plain", result)


@pytest.mark.parametrize("name", ["plain", "no interior"])
def test_a_time_limit_leaves_a_plan_and_a_bound(name, monkeypatch):
    """The clock counts iterations here, and no grace follows the limit."""
    monkeypatch.setattr(Limits, "seconds", property(lambda self: float(self.iterations)))
    monkeypatch.setattr(limits, "_SHORT_GRACE_SECONDS", 0)
    for limit, within in ((6, 0.5), (8, 0.05)):
        result = adaptive.solve(MODELS[name], interior="always", time_limit=limit)
        assert result.status == "time_limit"
        assert_holds(name, result, within)


@pytest.mark.parametrize("way", [*WAYS, {"method": "interior"}], ids=str)
@pytest.mark.parametrize("name", ["plain", "no interior"])
@pytest.mark.parametrize("setting", [{"gap": 0.01}, {"eps": 0.05}], ids=str)
def test_a_gap_stops_early(way, name, setting):
    full = adaptive.solve(MODELS[name], interior="always")
    result = adaptive.solve(MODELS[name], **way, **setting)
    assert result.status == "gap_reached"
    assert_holds(name, result, within=setting.get("gap") or 0.05 / abs(optimum(name)))
    assert 0 < stages(result)["interior"] < stages(full)["interior"]
    assert "crossover" not in stages(result)
