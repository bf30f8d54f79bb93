"""The checks behind every status must be able to fail."""

import numpy as np
import pytest
from helpers import INF

from adaptive import Model
from adaptive.certify import evidence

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
