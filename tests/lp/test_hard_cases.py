"""Small models, each at an edge of what the engine must take."""

import numpy as np
import pytest
from helpers import INF, VARIANTS, assert_proven

from adaptive import Model, solve

CASES = {
    "nothing": (Model([], constant=3), 3),
    "no rows": (Model([1, -1], lower=[-2, 0], upper=[5, 4]), -6),
    "no rows, unbounded": (Model([1], lower=-INF), "unbounded"),
    "no columns": (Model([], np.zeros((2, 0)), -1, 1), 0),
    "no columns, infeasible": (Model([], np.zeros((1, 0)), 1, 2), "infeasible"),
    "all fixed": (Model([1, 2], [[1, 1]], 3, 3, [1, 2], [1, 2]), 5),
    "free columns": (Model([1, 1], [[1, -1], [1, 2]], [1, 4], [1, 4], -INF), 3),
    "redundant rows": (Model([1, 2], [[1, 1], [2, 2], [3, 3]], [1, 2, 3], [1, 2, 3]), 1),
    "contradicting rows": (Model([1, 2], [[1, 1], [2, 2]], [1, 3], [1, 3]), "infeasible"),
    "infeasible with an improving ray": (
        Model([-1, -1], [[1, -1], [-1, 1]], [1, 1]),
        "infeasible",
    ),
    "rounded thirds": (Model([1, 1, 1], [[1, 1, 1]], 1, 1, 0, 0.33333333), 1),
    "tiny cost along a ray": (Model([-1e-9, 0], [[1, -1]], 0, 0), "unbounded"),
    "bounds past 1e20": (Model([1, 1], [[1, 2]], row_upper=5.0**50, sense="max"), 5.0**50),
    "Beale's cycling example": (
        Model(
            [-0.75, 150, -0.02, 6],
            [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]],
            row_upper=[0, 0, 1],
        ),
        -0.05,
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("case", CASES)
def test_case(case, variant):
    model, expected = CASES[case]
    result = solve(model, **VARIANTS[variant])
    if isinstance(expected, str):
        assert result.status == expected
    else:
        assert result.status == "optimal"
        assert result.objective == pytest.approx(expected, rel=1e-7)
    assert_proven(model, result)


def test_crossed_bounds_are_named():
    result = solve(Model([1, 1], lower=[0, 3], upper=[1, 2], column_names=["a", "b"]))
    assert result.status == "infeasible"
    assert result.message == "column b has its lower bound 3.0 above its upper bound 2.0"
