"""A slice of the seeded models of `awkward`, against rational arithmetic."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from awkward import FAMILIES, case_of, judged, noise, outcomes
from helpers import INF, solve_with
from rational import true_verdict

from adaptive import Model, solve


@pytest.mark.parametrize("first", range(0, 630, 210))
def test_no_verdict_is_wrong(first):
    seen = Counter()
    for seed in range(first, first + 210):
        for status, judgement in outcomes(seed):
            assert judgement == "right", seed
            seen[status] += 1
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 5


def test_the_search_in_floats_loses_no_plan():
    """Larger models get no second opinion. Only noise can hide a plan, at values of 1e16."""
    compared = 0
    for seed in range(1000, 1450):
        model, box = case_of(seed)
        if not model.integer.any() or FAMILIES[seed % len(FAMILIES)] is noise:
            continue
        status, optimum = true_verdict(model, box)
        for presolve in (True, False) if status == "optimal" else ():
            result = solve_with(model, ["confirmation"], presolve=presolve)
            assert result.status == "optimal", seed
            loss = (result.objective - optimum) * (1 if model.sense == "min" else -1)
            assert loss <= 1e-6 * max(1, abs(optimum)), seed
            compared += 1
    assert compared > 300


def test_the_oracle_and_the_judge_can_fail():
    model = Model([3, 2], [[1, 1], [1, 3]], row_upper=[4.5, 7], upper=[3.2, INF], sense="max")
    assert true_verdict(model) == ("optimal", Fraction(182, 15))
    assert true_verdict(model.replace(upper=3, integer=True)) == ("optimal", 11)
    assert true_verdict(model.replace(row_lower=[5, 0], row_upper=[9, 4]))[0] == "infeasible"
    assert true_verdict(model.replace(row_upper=INF))[0] == "unbounded"
    result, truth = solve(model), true_verdict(model)
    assert judged(model, result, *truth) == "right"
    assert judged(model, replace(result, objective=12.1334), *truth) == "wrong objective"
    assert judged(model, replace(result, x=result.x + 0.1), *truth) == "refused by check"


@pytest.mark.parametrize("seed", range(24))
def test_whole_points_on_a_line_between_far_bounds(seed):
    """With a and b coprime, the plans of a x + b y = r are (x0 + b t, y0 - a t)."""
    rng = np.random.default_rng(seed)
    a, b = (int(prime) for prime in rng.choice([101, 211, 433, 587, 839, 997], 2, replace=False))
    x0, y0, far = *map(int, rng.integers(-9, 10, 2)), 3 * 10 ** int(rng.integers(9, 31))
    side = (a * x0 + b * y0) / 10
    model = Model([4, 5], [[a / 10, b / 10]], side, side, -float(far), float(far), integer=True)
    most = min((far - x0) // b, (far + y0) // a)
    least = -min((far + x0) // b, (far - y0) // a)
    optimum = min(4 * (x0 + b * t) + 5 * (y0 - a * t) for t in (least, most))
    result = solve(model, presolve=seed % 2 == 0, time_limit=30)
    assert judged(model, result, "optimal", Fraction(optimum)) == "right"


@pytest.mark.parametrize("seed", range(30))
def test_integers_with_no_bounds_find_a_plan_near_zero(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(4, 9)
    A, x = rng.integers(-200, 200, (rng.integers(1, n - 1), n)), rng.integers(-50, 50, n)
    sides = A @ x / 10
    lower = np.where(rng.random(n) < 0.5, -INF, np.minimum(x, 0))
    row_lower = np.where(np.arange(len(A)) % 4 == 3, -INF, sides)
    model = Model(np.zeros(n), A / 10, row_lower, sides, lower, integer=True)
    result = solve(model, presolve=seed % 2 == 0, max_iter=20_000)
    assert judged(model, result, "optimal", 0) == "right"
    assert np.abs(result.x).max() < 1e6


@pytest.mark.parametrize("presolve", [True, False])
def test_equations_with_no_whole_solution_end_the_search(presolve):
    """Each row has whole solutions, but x would have to be both odd and even."""
    A = [[1, -2, 0, 4], [1, 0, -2, 6]]
    model = Model([0, 0, 0, 0], A, [1, 0], [1, 0], -INF, integer=True)
    assert solve(model, presolve=presolve, max_iter=20_000).status == "infeasible"


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("far", [1e15, INF])
def test_a_short_slack_does_not_bridge_the_gap_between_whole_values(far, presolve):
    model = Model([0] * 3, [[2, -2, 1]], 1, 1, [-far, -far, 0], [far, far, 0.5], integer=[1, 1, 0])
    assert solve(model, presolve=presolve, max_iter=20_000).status == "infeasible"
