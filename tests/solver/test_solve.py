import numpy as np
import pytest
from helpers import INSTANCES, VARIANTS, assert_plan, transport_model

import adaptive
from adaptive._dispatch import solve_observed
from adaptive.core.options import Options


def test_duals_are_the_change_of_the_objective_per_unit_of_a_bound():
    model = adaptive.read(INSTANCES / "workshop.mps")
    result = adaptive.solve(model)
    assert result.x == pytest.approx([48, 12, 10, 16])
    more_timber = adaptive.solve(model.replace(row_upper=model.row_upper + np.eye(4)[0]))
    assert result.duals[0] > 0
    assert more_timber.objective - result.objective == pytest.approx(result.duals[0])


def test_sense_overrides_the_model():
    model = adaptive.Model([1], upper=4)
    assert adaptive.solve(model, sense="max").objective == 4


def test_integers_count_unless_relaxed():
    model = adaptive.Model([-1], [[2]], row_upper=3, integer=True)
    assert adaptive.solve(model).objective == -1
    assert adaptive.solve(model, relax=True).objective == -1.5


@pytest.mark.parametrize(
    "options",
    [
        {"method": "magic"},
        {"step": 1},
        {"time_limit": -1},
        {"time_limit": np.nan},
        {"max_iter": 1.5},
        {"eps": np.inf, "method": "pam"},
        {"start": "plan.sol", "method": "pam"},
        {"support": [0], "method": "pam"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        adaptive.solve(adaptive.Model([1]), **options)


@pytest.mark.parametrize("variant", VARIANTS)
def test_what_a_limit_leaves_is_valid(variant):
    model = transport_model(0, 15)
    full = adaptive.solve(model, **VARIANTS[variant])
    held = 0
    for limit in range(full.iterations):
        result = adaptive.solve(model, max_iter=limit, **VARIANTS[variant])
        assert (result.status, result.iterations) == ("iteration_limit", limit)
        if result.x is not None:
            assert_plan(model, result.x)
        assert result.bound is None or result.bound <= full.objective + 1e-6
        held += result.x is not None or result.bound is not None
    assert held > 5
    assert adaptive.solve(model, max_iter=full.iterations, **VARIANTS[variant]).status == "optimal"


def test_time_limit():
    assert adaptive.solve(transport_model(0, 15), time_limit=0).status == "time_limit"


@pytest.mark.parametrize("variant", VARIANTS)
def test_watching_does_not_change_the_path(variant):
    model, options, seen = transport_model(1, 60), Options(**VARIANTS[variant]), []
    plain, watched = solve_observed(model, options), solve_observed(model, options, seen.append)
    assert 2 < sum(progress.milestone for progress in seen) < 20
    assert plain.iterations == watched.iterations
    assert np.array_equal(plain.x, watched.x)


def test_ctrl_c_returns_what_is_held():
    def interrupt(progress):
        if progress.iteration >= 10:
            raise KeyboardInterrupt

    model = transport_model(1, 30)
    result = solve_observed(model, Options(), interrupt)
    assert result.status == "interrupted"
    assert result.bound <= adaptive.solve(model).objective
