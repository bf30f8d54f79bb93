"""`interior="auto"`: who wins, and that every run goes the same way."""

import subprocess
import sys

import numpy as np
import pytest
from helpers import INSTANCES, ROOT, assert_proven, random_model
from interior_models import course, packing, stages, troubled

import adaptive
from adaptive.core import limits
from adaptive.lp import race

pytestmark = pytest.mark.usefixtures("leaves_nothing")

EASY = """
import sys, adaptive
result = adaptive.solve(adaptive.read(sys.argv[1]), presolve=False)
assert result.status == "optimal"
assert not {"ordering", "interior", "crossover"} & {stage.name for stage in result.stages}
heavy = "scipy", "threadpoolctl", "adaptive.interior", "adaptive.cholesky"
assert not [name for name in sys.modules if name.startswith(heavy)]
"""


@pytest.mark.parametrize("name", ["workshop.mps", "plant-location.lp"])
def test_an_easy_model_pays_nothing(name):
    subprocess.run([sys.executable, "-c", EASY, INSTANCES / name], cwd=ROOT, check=True)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_hard_model_is_overtaken(threads):
    model = packing(500)
    result = adaptive.solve(model, threads=threads)
    assert result.status == "optimal"
    assert_proven(model, result)
    assert {"adaptive", "interior", "crossover"} <= set(stages(result))


@pytest.mark.usefixtures("eager_race")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("settings", [{}, {"gap": 0.01}], ids=str)
def test_every_run_is_the_same(threads, settings, monkeypatch):
    """The bursts follow the clock, and a callback cuts them short. Neither may matter."""
    model = packing(200)
    first = adaptive.solve(model, threads=threads, **settings)
    assert stages(first)["interior"] > 0
    for seconds, callback in ((0.02, None), (0, None), (1e-4, None), (0.02, lambda _: None)):
        monkeypatch.setattr(limits, "_BURST_SECONDS", seconds)
        again = adaptive.solve(model, threads=threads, callback=callback, **settings)
        assert course(again) == course(first)


def test_the_interior_method_is_the_same_on_any_number_of_threads():
    model = packing(500)
    first, again = (adaptive.solve(model, method="interior", threads=count) for count in (1, 3))
    assert course(again) == course(first)


@pytest.mark.usefixtures("eager_race")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("settings", [{}, {"interior": "always"}, {"gap": 0.01}], ids=str)
def test_a_generous_time_limit_changes_nothing(threads, settings):
    model = packing(200)
    free = adaptive.solve(model, threads=threads, **settings)
    assert course(adaptive.solve(model, threads=threads, time_limit=1e4, **settings)) == course(
        free
    )


@pytest.mark.parametrize("threads", [1, 2])
def test_a_race_from_the_first_iterations_changes_no_verdict(threads, monkeypatch):
    for name in ("_EASY", "_LOADING", "_FIRST_TURN", "_SHORTEST_TURN"):
        monkeypatch.setattr(race, name, 1)
    for name in ("_YIELD", "_BESIDE"):
        monkeypatch.setattr(race, name, 0.001)
    models = [troubled(kind, seed) for kind in ("infeasible", "unbounded") for seed in range(5)]
    raced = set()
    for model in (*models, *(random_model(seed, 40) for seed in range(40))):
        result = adaptive.solve(model, threads=threads, presolve=False)
        assert result.status == adaptive.solve(model, interior="never").status
        assert_proven(model, result)
        if "interior" in stages(result):
            raced.add(result.status)
    assert raced == {"optimal", "infeasible", "unbounded"}


@pytest.mark.usefixtures("eager_race")
@pytest.mark.parametrize("integers", [0, 3])
def test_never(integers, interior_starts):
    model = packing(150).replace(integer=np.arange(300) < integers)
    never = adaptive.solve(model, interior="never")
    assert adaptive.Solver(model).solve(interior="never").status == "optimal"
    assert not interior_starts
    assert adaptive.solve(model).objective == pytest.approx(never.objective, rel=1e-4)
    assert interior_starts


@pytest.mark.usefixtures("eager_race")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("phase", ["interior", "crossover"])
def test_an_exception_from_a_callback_leaves_nothing_behind(threads, phase):
    def callback(progress):
        if progress.phase == phase:
            raise ZeroDivisionError

    solver = adaptive.Solver(packing(150, ties=True))
    with pytest.raises(ZeroDivisionError):
        solver.solve(threads=threads, callback=callback)
    assert_proven(solver.model, solver.solve(threads=threads))


@pytest.mark.usefixtures("eager_race")
def test_an_exception_while_the_other_thread_is_at_work(interior_starts):
    def callback(progress):
        is_beside = any(start._turn and start._turn.beside for start in interior_starts)
        if is_beside and progress.phase != "interior":
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        adaptive.solve(packing(200), threads=2, callback=callback)
