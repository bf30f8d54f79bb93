"""Thin feasible sets, unlike units, free columns and stops."""

import numpy as np
import pytest
from helpers import INF, PUBLIC, oracle, random_model

from adaptive import (
    Level,
    Model,
    ModelError,
    NoOptimum,
    Objective,
    efficiency,
    multilevel,
    pareto,
    read,
    stem,
)
from adaptive.core.options import Options
from adaptive.multi.front import pareto_observed


def two_goals(first, second, *rows, **rest):
    return Model(first, *rows, sense="max", more_objectives=[Objective(second, "max")], **rest)


def test_a_plan_just_outside_a_bound_can_still_be_dominated():
    found = efficiency(two_goals([1, 0], [0, 1], upper=1000), [1000.00009, 0])
    assert (found.efficient, found.weakly_efficient) == (False, True)
    assert found.better.z == pytest.approx([1000, 1000])


def test_a_plan_just_beyond_a_steep_front_is_efficient():
    model = two_goals([1, 0], [0, 1], [[1000, 1]], row_upper=1000)
    assert efficiency(model, [0.5, 500.00009]).efficient


def test_a_large_objective_does_not_hide_a_small_ones_gain():
    model = two_goals([1e9, 1e9, 0], [0, 0, 1e-6], upper=1)
    found = efficiency(model, [1, 1, 0])
    assert (found.efficient, found.better.x.tolist()) == (False, [1, 1, 1])
    assert [point.x.tolist() for point in pareto(model, plans=True).vertices] == [[1, 1, 1]]


def test_plans_when_the_first_optimum_is_no_vertex():
    model = two_goals([1, 0, 0], [0, 1, 0], [[0, 0, 1]], -1, 1, [0, 0, -INF], [1, 1, INF])
    plans = sorted(point.x.tolist() for point in pareto(model, plans=True).vertices)
    assert plans == [[1, 1, -1], [1, 1, 1]]
    with pytest.raises(ModelError, match="whole line"):
        pareto(model.replace(row_lower=-INF, row_upper=INF), plans=True)


def test_numerical_trouble_keeps_the_points_found():
    def fail(found, _):
        if found > 1:
            raise NoOptimum("numerical_trouble", "rounding")

    model = two_goals([1, 0], [0, 1], [[1, 1]], row_upper=1)
    front = pareto_observed(model, 0, False, Options(), fail)
    assert (front.status, front.complete, len(front.vertices)) == ("numerical_trouble", False, 2)


def test_a_large_constant_does_not_merge_points():
    angles = np.linspace(0.05, 1.5, 30)
    model = two_goals([1, 0], [0, 1], np.c_[np.cos(angles), np.sin(angles)], row_upper=1)
    far = model.replace(constant=1e9, more_objectives=[Objective([0, 1], "max", 1e9)])
    assert len(pareto(far, eps=0.01).vertices) == len(pareto(model, eps=0.01).vertices) > 3


def test_an_ideal_of_zero_is_no_scale_whatever_the_rounding():
    with pytest.raises(ModelError, match="the scale of 'z1' is 0"):
        stem(two_goals([0.1, 0.2, -0.3], [0, 1, 0], lower=1, upper=1), scales="ideal")


def test_objectives_need_distinct_names():
    with pytest.raises(ModelError, match="2 objectives are named 'z2'"):
        stem(two_goals([1, 0], [0, 1], upper=1, objective_name="z2"))


def test_unbounded_fronts_give_every_weighted_optimum():
    """With free columns and rays: the vertices and directions must predict what HiGHS finds."""
    seen = set()
    for seed in range(150):
        rng, model = np.random.default_rng(seed), random_model(seed, 6).replace(constant=0)
        C = np.vstack([model.c, rng.integers(-2, 3, (1 + seed % 3, len(model.c)))])
        front = pareto(model.replace(sense="min", more_objectives=list(map(Objective, C[1:]))))
        for weights in rng.dirichlet(np.ones(len(C)), 4):
            status, optimum = oracle(model.replace(c=weights @ C, sense="min"))
            if front.status != "optimal":
                assert status == front.status, seed
            elif min(weights @ direction for direction in front.directions) < -1e-9:
                assert status == "unbounded", seed
            else:
                least = min(weights @ point.z for point in front.vertices)
                assert least == pytest.approx(optimum, abs=1e-7), seed
            seen.add((front.status, status))
    assert len(seen) == 4


@pytest.mark.skipif(not PUBLIC.exists(), reason="../shared/models is not there")
@pytest.mark.parametrize(("name", "more"), [("israel", 2), ("scagr7", 1), ("agg", 2)])
def test_ties_are_broken_on_a_face_with_no_thickness(name, more):
    model, rng = read(PUBLIC / "netlib" / f"{name}.mps.gz"), np.random.default_rng(1)
    others = [Objective(rng.random(len(model.c))) for _ in range(more)]
    model = model.replace(more_objectives=others)
    optima = [oracle(model.replace(c=o.c, constant=o.constant))[1] for o in model.objectives]
    assert stem(model).ideal == pytest.approx(optima, rel=1e-7)


def test_a_box_around_a_rounded_plan_is_not_called_infeasible():
    """In fractions the box misses the equation, by the rounding of the plan that it came from."""
    A = [
        [21000019.12, 43e6, 0.001],
        [0, 28e5, -28e6],
        [18.27, -14e5, 0],
        [70000007.14, 0, 29000017.96],
    ]
    lower = [774999954.779, -478800000.01, -26600036.54, 411000326.96]
    upper = [774999968.779, -478799999.99, -26600036.54, np.inf]
    other = Objective([7, 2, 8])
    model = Model(
        [1, 1, 1], A, lower, upper, [-3, 0, 0], [np.inf, 29, 1000], more_objectives=[other]
    )
    levels = [Level("z1", ["x1"], 0.5), Level("z2", ["x2", "x3"])]
    assert multilevel(model, levels).x == pytest.approx([-2, 19, 19])
