"""The checks behind every status must be able to fail."""

import numpy as np
import pytest
from helpers import INF

from adaptive import Model
from adaptive.certify import evidence
from adaptive.core.answer import Doubt

# The optimum is 11 at (3, 1), with duals (2, 0).
MODEL = Model([3, 2], [[1, 1], [1, 3]], row_upper=[4, 7], upper=[3, INF], sense="max")
CONTRADICTORY = Model([0, 0], [[1, 1], [1, 1]], [2, -INF], [INF, 1])
OPEN = Model([-1, 0], [[1, -1]], row_upper=1)


def floats(*values):
    return np.array(values, float)


def test_an_optimum_passes():
    result = evidence.optimal(MODEL, floats(3, 1), floats(2, 0))
    assert (result.objective, result.bound, list(result.reduced_costs)) == (11, 11, [1, 0])


@pytest.mark.parametrize(
    ("x", "duals"),
    [
        ((3, 1.00001), (2, 0)),
        ((3, 0.99999), (2, 0)),
        ((3, 1), (2.00001, 0)),
        ((3, 1), (1.99999, 0)),
        ((3, np.nan), (2, 0)),
        ((3, 1), (np.nan, 0)),
    ],
)
def test_a_false_optimum_fails(x, duals):
    assert evidence.optimal(MODEL, floats(*x), floats(*duals)) is None


def test_a_large_constant_hides_no_gap():
    assert evidence.optimal(MODEL.replace(constant=1e9), floats(3, 0.9), floats(2, 0)) is None


def test_only_a_true_contradiction_passes():
    assert evidence.infeasible(CONTRADICTORY, floats(1, -1)).status == "infeasible"
    for ray in [(-1, 1), (1, 0), (1, -0.9), (0, 0)]:
        assert evidence.infeasible(CONTRADICTORY, floats(*ray)) is None


def test_only_a_true_ray_from_a_plan_passes():
    assert evidence.unbounded(OPEN, floats(0, 0), floats(1, 1)).status == "unbounded"
    for x, ray in [((0, 0), (1, 0.9)), ((0, 0), (0, 1)), ((0, 0), (-1, -1)), ((5, 0), (1, 1))]:
        assert evidence.unbounded(OPEN, floats(*x), floats(*ray)) is None


def test_what_is_held_is_kept_only_if_it_is_valid():
    result = evidence.held(MODEL, "time_limit", floats(3, 3), floats(3, 0))
    assert (result.x, result.bound) == (None, 12)
    result = evidence.held(MODEL, "time_limit", floats(1, 1), floats(0, 0))
    assert (result.objective, result.bound) == (5, None)


def test_cancellation_excuses_nothing():
    model = Model([1, 1], [[1, 1]], 1.5, INF, -2e30, 2e30)
    assert evidence.held(model, "time_limit", floats(2e30, -2e30), None).x is None
    assert evidence.optimal(model, floats(1e15, 1 - 1e15), floats(1)) is None
    assert evidence.optimal(model, floats(1e15, 2 - 1e15), floats(1)) is None
    assert evidence.optimal(model, floats(1e15, 1.5 - 1e15), floats(1)).objective == 1.5


def test_where_floats_cancel_the_decimals_decide():
    """Three times the float 0.1 is the float 0.30000000000000004, but not as written."""
    model = Model([0, 0], [[0.1, -0.30000000000000004]], 0, 0, 0, 2e30)
    assert evidence.held(model, "time_limit", floats(3 * 2**50, 2**50), None).x is None
    model = model.replace(A=[[0.1, -0.3]])
    assert evidence.held(model, "time_limit", floats(3 * 2**50, 2**50), None).x is not None


def test_what_passes_only_by_the_tolerance_is_in_doubt():
    assert not evidence.optimal(MODEL, floats(3, 1), floats(2, 0)).doubt
    assert evidence.optimal(MODEL, floats(3, 1 + 1e-9), floats(2, 0)).doubt == Doubt.PLAN
    assert evidence.optimal(MODEL, floats(3, 1), floats(2 - 1e-9, 0)).doubt == Doubt.PROOF
    assert evidence.infeasible(CONTRADICTORY, floats(1, 1e-10 - 1)).doubt == Doubt.PROOF


def test_a_row_that_seems_slack_only_by_rounding_is_measured_against_its_limit():
    model = Model([0] * 5, [[1, -0.8, 0.1, 0.2, 0.5]], -INF, -4.9, -2e27, 2e27)
    far = [2e27] * 4
    assert evidence.held(model, "time_limit", floats(-3.5, *far), None).x is None
    assert evidence.held(model, "time_limit", floats(-5, *far), None).x is not None


def test_a_large_limit_does_not_excuse_a_breach_of_the_other_one():
    """The row's terms add up to 0, but in floats to a number far below both limits."""
    model = Model([0, 0, 0], [[0.2, 0.5, 0.2]], -1000000001, -1, lower=-np.inf)
    x = np.array([-1.05e31, 3e30, 3e30])
    assert evidence.held(model, "optimal", x, None).x is None
    assert evidence.held(model.replace(row_upper=0), "optimal", x, None).x is not None
