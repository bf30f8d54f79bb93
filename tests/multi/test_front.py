import csv
import itertools

import numpy as np
import pytest
from helpers import INF, INSTANCES, PUBLIC, assert_plan
from scipy.optimize import linprog

import adaptive
from adaptive import Model, Objective, pareto
from adaptive.core.options import Options
from adaptive.multi.front import pareto_observed

EXAMPLE = adaptive.read(INSTANCES / "three-objectives.lp")
# P, Q, T, U, V and W
PLANS = [
    (1, 2, -1, -2, 0, 6), (1, 0, -3, 0, 2, 6), (-1, -2, -3, 4, 4, 6),
    (-1, 2, 1, 0, 0, 6), (-1, 2, 3, 0, 0, 4), (1, 2, 3, -2, 0, 2),
]  # fmt: skip
IMAGES = [(5, 3, -2), (1, 7, -4), (-5, 5, -2), (3, -3, 2), (3, -7, 4), (5, -5, 2)]


def rounded(points):
    return sorted(tuple(np.round(point, 6) + 0.0) for point in points)


def random_goals(seed, n=4, m=3, count=None):
    """Small whole numbers, so that vertices are degenerate and images coincide."""
    rng = np.random.default_rng(seed)
    A, C = rng.integers(-2, 3, (m, n)), rng.integers(-2, 3, (count or 2 + seed % 3, n))
    senses = rng.choice(["min", "max"], len(C)).tolist()
    first, *more = (
        Objective(c, sense, k) for k, (c, sense) in enumerate(zip(C, senses, strict=True))
    )
    b = rng.integers(0, 4, m)
    lower = np.where(np.arange(m) == seed % 7, b * 0, -INF)
    return Model(first.c, A, lower, b * (lower < 0), 0, 2, sense=first.sense, more_objectives=more)


def signed(model):
    signs = np.array([1 if o.sense == "max" else -1 for o in model.objectives])
    return signs, signs[:, None] * np.array([o.c for o in model.objectives])


def all_vertices(model):
    A, eye = model.A.toarray(), np.eye(len(model.c))
    G = np.vstack([A, -A, eye, -eye])
    h = np.concatenate([model.row_upper, -model.row_lower, model.upper, -model.lower])
    G, h = G[np.isfinite(h)], h[np.isfinite(h)]
    sets = (list(rows) for rows in itertools.combinations(range(len(h)), len(eye)))
    points = (
        np.linalg.solve(G[rows], h[rows]) for rows in sets if abs(np.linalg.det(G[rows])) > 0.5
    )
    return np.array(
        list({rounded([x])[0]: x for x in points if np.all(G @ x <= h + 1e-9)}.values())
    )


def gain_over(value, others):
    """The most that a mixture of the others gains in all, none losing; None if none is as good."""
    if not len(others):
        return None
    found = linprog(-others.sum(axis=1), -others.T, 1e-9 - value, [np.ones(len(others))], [1])
    return -found.fun - value.sum() if found.success else None


def test_the_papers_example():
    front = pareto(EXAMPLE)
    assert (front.status, front.complete) == ("optimal", True)
    assert rounded(point.z for point in front.vertices) == rounded(IMAGES)
    assert rounded(point.x for point in pareto(EXAMPLE, plans=True).vertices) == rounded(PLANS)
    assert [*front.ideal, *front.nadir] == pytest.approx([5, 7, 4, -5, -7, -4])
    assert rounded(front.directions) == rounded(-np.eye(3))


def test_random_models_agree_with_enumeration():
    sizes = set()
    for seed in range(60):
        model = random_goals(seed)
        (signs, C), vertices = signed(model), all_vertices(model)
        constants = np.array([objective.constant for objective in model.objectives])
        images = np.array(list({rounded([z])[0]: z for z in vertices @ C.T}.values()))
        extreme = [z for k, z in enumerate(images) if gain_over(z, np.delete(images, k, 0)) is None]
        efficient = [x for x in vertices if gain_over(C @ x, images) < 1e-6]
        front, plans = pareto(model), pareto(model, plans=True)
        assert rounded(p.z for p in front.vertices) == rounded(signs * extreme + constants), seed
        assert rounded(p.x for p in plans.vertices) == rounded(efficient), seed
        for point in front.vertices + plans.vertices:
            assert_plan(model, point.x)
            assert point.weights.min() > 0
            assert point.weights @ C @ point.x == pytest.approx((images @ point.weights).max())
        sizes.add(len(extreme))
    assert max(sizes) > 5


def test_units_do_not_matter():
    for seed in range(20):
        model = random_goals(seed, 8, 5, 3)
        a, b, c = model.objectives
        scaled = model.replace(c=1e6 * a.c, more_objectives=[b._replace(c=1e-6 * b.c), c])
        assert len(pareto(scaled).vertices) == len(pareto(model).vertices), seed


def test_eps_gives_fewer_points_within_the_distance():
    model = random_goals(3, 25, 12, 3)
    (_, C), full, rough = signed(model), pareto(model), pareto(model, eps=0.5)
    assert (rough.status, rough.complete) == ("gap_reached", False)
    assert len(rough.vertices) < len(full.vertices) / 2
    assert 0 < rough.distance <= 0.5
    kept, everything = (np.array([C @ p.x for p in front.vertices]) for front in (rough, full))
    assert all(gain_over(z - rough.distance, kept) is not None for z in everything)
    assert all(gain_over(z, everything) < 1e-5 for z in kept)


def test_ctrl_c_leaves_efficient_points_marked_incomplete():
    def interrupt(found, _):
        if found > 6:
            raise KeyboardInterrupt

    model = random_goals(3, 25, 12, 3)
    front = pareto_observed(model, 0, False, Options(), interrupt)
    assert (front.status, front.complete, len(front.vertices) > 3) == ("interrupted", False, True)
    assert all(adaptive.efficiency(model, point.x).efficient for point in front.vertices)
    assert pareto(model, time_limit=0).status == "time_limit"


def test_an_objective_without_a_limit_gives_a_direction():
    model = Model([1, 0], [[1, -2]], row_upper=2, sense="max", more_objectives=[Objective([0, 1])])
    front = pareto(model)
    assert rounded(point.z for point in front.vertices) == [(2, 0)]
    assert rounded(front.directions) == [(-1, 0), (1, 0.5)]
    assert (list(front.ideal), list(front.nadir)) == ([INF, 0], [2, INF])


@pytest.mark.parametrize("costs", [([1, 0], [0, 1]), ([1, -1], [-1, 1])])
def test_a_front_without_a_vertex_is_unbounded(costs):
    model = Model(costs[0], sense="max", more_objectives=[Objective(costs[1], "max")])
    assert pareto(model).status == "unbounded"


@pytest.mark.skipif(not PUBLIC.exists(), reason="../shared/models is not there")
def test_public_models():
    with (PUBLIC / "multiobjective" / "expected.csv").open() as lines:
        for row in csv.DictReader(lines):
            front = pareto(adaptive.read(PUBLIC / "multiobjective" / row["file"]))
            counts = [int(row[key] or 0) for key in ("vertices", "directions")]
            assert [front.status, len(front.vertices), len(front.directions)] == [
                row["status"],
                *counts,
            ]
