"""`method="interior"`: a checked answer with no vertex."""

from functools import partial

import numpy as np
import pytest
from awkward import judged, passes_check
from helpers import assert_as_cold, assert_proven, random_model
from interior_models import KINDS, packing, stages, troubled
from rational import true_verdict

import adaptive

interior = partial(adaptive.solve, method="interior")


@pytest.mark.parametrize("kind", KINDS)
def test_troubled_models(kind):
    for seed in range(4):
        model = troubled(kind, seed)
        result = interior(model, presolve=seed == 0)
        assert_as_cold(result, model, seed)
        assert_proven(model, result)
        assert passes_check(model, result)
        assert (result.method, result.support) == ("interior", None)


def test_random_models_against_rational_arithmetic():
    for seed in range(80, 160):
        model = random_model(seed)
        result = interior(model, presolve=seed % 4 == 0)
        assert judged(model, result, *true_verdict(model)) == "right", seed


def test_the_plan_is_in_the_middle_of_an_optimal_triangle():
    result = interior(adaptive.Model([-1, -1, -1], [[1, 1, 1]], row_upper=3), presolve=False)
    assert result.x == pytest.approx([1, 1, 1], abs=1e-6)


def test_a_large_optimal_face_gives_no_vertex():
    result = interior(packing(60, ties=True))
    assert result.status == "optimal"
    assert np.count_nonzero((result.x > 1e-4) & (result.x < 1 - 1e-4)) > 2 * 60
    assert "crossover" not in stages(result)


def test_a_solver_gives_no_support_either():
    solver = adaptive.Solver(troubled("unbounded", 1))
    result = solver.solve(method="interior")
    assert (result.status, result.support) == ("unbounded", None)


def test_a_result_serves_as_a_start():
    model = packing(40, ties=True)
    assert_as_cold(adaptive.solve(model, start=interior(model)), model)
