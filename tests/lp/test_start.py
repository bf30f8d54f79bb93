import warnings

import numpy as np
import pytest
from helpers import INSTANCES, assert_proven, random_model, transport_model

import adaptive
from adaptive import Model, ModelError, StartWarning, solve
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.lp.start import completed

WORKSHOP = adaptive.read(INSTANCES / "workshop.mps")
METHODS = ["adaptive", "dual", "support"]


@pytest.mark.parametrize("method", METHODS)
def test_an_inner_start_is_held_and_improved(method):
    start = [47.5, 11.5, 9.5, 15.5]
    assert solve(WORKSHOP, method=method, start=start, max_iter=0).objective >= WORKSHOP.c @ start
    assert solve(WORKSHOP, method=method, start=start).objective == pytest.approx(4520)


@pytest.mark.parametrize("method", METHODS)
def test_any_start_leads_to_the_same_verdict(method):
    for seed in range(300):
        model, rng = random_model(seed, 12), np.random.default_rng(seed)
        cold = solve(model)
        other = solve(model.replace(c=rng.integers(-2, 3, len(model.c))))
        start = rng.normal(size=len(model.c))
        if cold.x is not None and seed % 3:
            start = 0.3 * cold.x + 0.7 * other.x
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", StartWarning)
            result = solve(model, method=method, start=start)
        assert result.status == cold.status, seed
        assert_proven(model, result)


def test_an_optimal_start_saves_most_of_the_work():
    model = transport_model(0, 40)
    model = model.replace(row_upper=model.row_upper + np.linspace(0, 0.9, 80) ** 2)
    cold = solve(model)
    assert solve(model, start=cold.x).iterations < cold.iterations / 5


def test_columns_left_out_are_zero_or_else_completed():
    assert completed(WORKSHOP, {"desks": 3}, Limits(Options())) == [0, 0, 3, 0]
    model = Model([1, 2, 3], [[1, 1, 1]], 5, 5)
    assert completed(model, {"x3": 2}, Limits(Options())) == [3, 0, 2]


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([0, 5, 0, 0], "breaks row 'seating': -20 is below 0; it is repaired"),
        ({"desks": 11}, "breaks the bounds of column 'desks': 11 is above 10"),
    ],
)
def test_an_infeasible_start_is_repaired_with_a_warning(start, message):
    with pytest.warns(StartWarning, match=message):
        assert solve(WORKSHOP, start=start).objective == pytest.approx(4520)


def test_a_result_restarts_a_changed_model():
    model, rng = transport_model(1, 40), np.random.default_rng(0)
    first = solve(model)
    for changed in (
        model.replace(c=model.c * rng.uniform(0.97, 1.03, len(model.c))),
        model.replace(row_upper=model.row_upper * rng.uniform(1, 1.03, 80)),
    ):
        cold, warm = solve(changed), solve(changed, start=first)
        assert warm.objective == pytest.approx(cold.objective)
        assert warm.iterations < cold.iterations / 3


def test_a_stopped_solve_can_go_on():
    model = transport_model(1, 40)
    full = solve(model)
    rest = solve(model, start=solve(model, max_iter=full.iterations - 10))
    assert rest.objective == pytest.approx(full.objective)
    assert rest.iterations < full.iterations / 2


def test_a_named_support():
    assert solve(WORKSHOP, support="chairs,tables,shelves,joinery").objective == pytest.approx(4520)


def test_a_singular_support_is_mended_with_a_warning():
    model = Model([1, 1], [[1, 2], [2, 4]], row_upper=4, sense="max")
    with pytest.warns(StartWarning, match="singular: slacks replace column 'x"):
        assert solve(model, support=["x1", "x2"]).objective == 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [1]}, "1 values, but the model needs 4"),
        ({"start": {"stools": 1}}, "'stools', which is not a column"),
        ({"start": [0, 0, np.inf, 0]}, "'desks' must be a number"),
        ({"start": solve(Model([1]))}, "another size"),
        ({"support": "chairs"}, "a column for each row: 4, not 1"),
        ({"support": "chairs,chairs"}, "twice"),
        ({"support": "missing.bas"}, "no such file"),
    ],
)
def test_a_bad_start_is_named(options, message):
    with pytest.raises(ModelError, match=message):
        solve(WORKSHOP, **options)
