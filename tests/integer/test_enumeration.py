"""Small random models against enumeration, and larger ones against HiGHS."""

import itertools
from collections import Counter
from functools import cache

import numpy as np
import pytest
from helpers import INF, assert_plan, oracle, random_ranges, solve_with
from scipy.optimize import Bounds, LinearConstraint, milp

from adaptive import Model


def pure_model(seed):
    """General integers with negative bounds; the rows are often fractional, or equations."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 6), rng.integers(2, 8)
    A = rng.integers(-9, 10, (m, n)) * (rng.random((m, n)) < 0.7) / rng.choice([1, 1, 4, 10])
    lower = rng.integers(-3, 2, n)
    upper = lower + rng.choice([1, 1, 2, 4], n)
    centre = A @ rng.uniform(lower, upper)
    sides = random_ranges(rng, np.round(centre, rng.integers(2)), [0, 0.35, 0.35, 0.2, 0.1])
    c = rng.integers(-9, 10, n) * rng.choice([1, 3, 0.1, np.pi])
    sense = ("min", "max")[seed % 2]
    return Model(
        c, A, *sides, lower - 0.4 * (seed % 3), upper, integer=True, sense=sense, constant=2
    )


def mixed_model(seed, switches=4, big_m=None):
    """Flows that need their switches on, by big-M rows, and rows that mix the two kinds."""
    rng = np.random.default_rng(seed)
    k, m = switches, rng.integers(2, 2 + switches)
    big_m = big_m or rng.choice([7.5, 100, 1e4, 1e6, 1e9])
    flows = rng.integers(-2, 6, (m, k)) * (rng.random((m, k)) < 3 / k)
    others = rng.integers(-6, 7, (m, k)) * (rng.random((m, k)) < 1.2 / k)
    A = np.block([[np.eye(k), -big_m * np.eye(k)], [flows, others]])
    on = rng.random(k) < 0.6
    centre = flows @ (on * rng.uniform(0, 7, k)) + others @ np.abs(on - 0.3 * (seed % 4 == 0))
    row_lower, row_upper = random_ranges(rng, centre, [0, 0.5, 0.15, 0.1, 0.25])
    return Model(
        np.concatenate([rng.integers(0, 5, k), rng.integers(-2, 30, k)]),
        A,
        np.concatenate([np.full(k, -INF), row_lower]),
        np.concatenate([np.zeros(k), row_upper]),
        upper=np.concatenate([np.where(rng.random(k) < 0.3, 9, INF), np.ones(k)]),
        integer=np.arange(2 * k) >= k,
    )


def enumerated(model):
    """Return the optimum, or None. Continuous columns are left to HiGHS, with no big M in sight."""
    whole = model.integer
    ranges = map(np.arange, np.ceil(model.lower[whole]), np.floor(model.upper[whole]) + 1)
    points, A = np.array(list(itertools.product(*ranges))), model.A.toarray()
    activities, objectives = points @ A[:, whole].T, points @ model.c[whole] + model.constant
    if whole.all():
        holds = (model.row_lower - 1e-9 <= activities) & (activities <= model.row_upper + 1e-9)
        found = objectives[holds.all(axis=1)]
    else:
        rest = model.lower[~whole], model.upper[~whole]
        found = [
            oracle(Model(model.c[~whole], A[:, ~whole], *sides, *rest, constant=constant))[1]
            for *sides, constant in zip(
                model.row_lower - activities, model.row_upper - activities, objectives, strict=True
            )
        ]
    best = min if model.sense == "min" else max
    return best((value for value in found if value is not None), default=None)


def by_highs(model):
    rows = LinearConstraint(model.A, model.row_lower, model.row_upper)
    bounds, options = Bounds(model.lower, model.upper), {"mip_rel_gap": 0}
    return milp(
        model.c, constraints=rows, integrality=model.integer, bounds=bounds, options=options
    ).fun


@cache
def optimum_of(reference, family, *arguments):
    return reference(family(*arguments))


def agree(family, count, reference, parts, *sizes):
    seen = Counter()
    for seed in range(count):
        model, optimum = family(seed, *sizes), optimum_of(reference, family, seed, *sizes)
        for presolve in (True, False):
            result = solve_with(model, OFF[parts], presolve=presolve)
            assert result.status == ("infeasible" if optimum is None else "optimal"), seed
            seen[result.status] += 1
            seen["branched"] += result.nodes > 1
            if optimum is not None:
                assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-5), seed
                assert_plan(model, result.x)
                assert np.all((result.x == np.round(result.x))[model.integer])
    return seen


# A heuristic that finds the optimum early would hide a cut, or a bound, that loses it.
OFF = {
    "everything": (),
    "cuts and the tree": ["heuristic"],
    "the tree alone": ["heuristic", "separator"],
}


@pytest.fixture(params=OFF)
def parts(request):
    return request.param


def test_pure_models(parts):
    seen = agree(pure_model, 250, enumerated, parts)
    assert min(seen["optimal"], seen["infeasible"]) > 40
    assert parts != "the tree alone" or seen["branched"] > 40


def test_big_m_models(parts):
    seen = agree(mixed_model, 80, enumerated, parts)
    assert seen["optimal"] > 100


def test_larger_models(parts):
    assert agree(mixed_model, 25, by_highs, parts, 20, 30)["optimal"] > 20
