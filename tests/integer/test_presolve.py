"""Each step of presolve for integers, against enumeration."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from awkward import judged
from rational import true_verdict
from structured import like_jobs, near_network, plans, structured, symmetric

from adaptive import Model, solve
from adaptive.core.parts import Parts
from adaptive.integer.objective import Grid
from adaptive.integer.presolve import schedule
from adaptive.integer.presolve.cliques import with_merged_cliques
from adaptive.integer.presolve.implied import implied_integers, with_implied_integers
from adaptive.integer.presolve.pooling import pooled
from adaptive.integer.presolve.probing import probed
from adaptive.integer.presolve.rounding import rounded
from adaptive.integer.presolve.schedule import presolved
from adaptive.integer.presolve.symmetry import generators, with_ordered_orbits
from adaptive.integer.problem import Problem
from adaptive.presolve.schedule import presolve

INF = math.inf
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # `solve` silences NumPy


def never():
    pass


def binary(c, A, lower, upper):
    return Model(c, A, lower, upper, 0, 1, integer=True)


def least(model):
    found = plans(model) @ model.c + model.constant
    return pytest.approx(found.min(initial=INF), abs=1e-7)


def as_set(points):
    return set(map(tuple, points))


@pytest.mark.parametrize("step", [with_merged_cliques, lambda model: probed(model, never)])
def test_a_deduction_keeps_exactly_the_plans(step):
    changed = 0
    for seed in range(250):
        model = structured(seed, continuous=False)
        new = step(model)
        changed += new is not model
        assert as_set(plans(new, model) if new else []) == as_set(plans(model)), seed
    assert changed > 35


def test_three_pairs_become_one_clique():
    model = binary([-1, -1, -1], [[1, 1, 0], [0, 1, -1], [-1, 0, 1]], [-INF, -INF, 0], [1, 0, INF])
    assert solve(with_merged_cliques(model).replace(c=[-1, -1, 1], integer=False)).objective == 0


def test_probing_finds_equal_columns_and_a_smaller_coefficient():
    cycle = binary([1, 1, 1], [[1, -1, 0], [0, 1, -1], [-1, 0, 1]], -INF, 0)
    assert probed(cycle, never).A.toarray()[3:].tolist() == [[-1, 1, 0], [-1, 0, 1]]
    weak = binary([1, 1, 1], [[1, 1, 0], [1, 0, 1], [1, 1, 1]], -INF, [1, 1, 2])
    assert probed(weak, never).A.toarray()[2].tolist() == [2, 1, 1]


@pytest.mark.parametrize("effort", ["full", "light"])
def test_each_plan_that_is_left_stands_for_one_as_good(effort):
    makers = (lambda seed: structured(seed, continuous=False), symmetric, like_jobs)
    for make, seed in itertools.product(makers, range(80)):
        model = make(seed)
        known = plans(model)
        best = known[np.argmin(known @ model.c)] if len(known) else None
        problem = presolved(Problem(model, debug_plan=best), effort, Parts(), never)
        if problem is None:
            continue
        assert least(problem.model).expected == least(model), seed
        for x in plans(problem.model)[:20]:
            plan = problem.restored(x)[0]
            assert tuple(plan) in as_set(known), seed
            assert plan @ model.c == pytest.approx(x @ problem.model.c + problem.model.constant)


def test_mixed_models_are_solved_right():
    seen = Counter()
    for model in map(structured, range(150)):
        status, optimum = true_verdict(model)
        seen[judged(model, solve(model, threads=1), status, optimum)] += 1
    assert seen == {"right": 150}


def test_flows_that_one_switch_decides_are_replaced_by_it():
    A = [[1, 1, 0, -2, 0], [0, 0, 1, 0, -1], [1, 0, 1, 0, 0], [0, 1, 1, 0, 0], [0, 0, 0, 2, 3]]
    sides = [-INF, -INF, 1, 1, -INF], [0, 0, INF, INF, 9]
    model = Model([0, 0, 0, 3, 2], A, *sides, 0, 1, integer=[0, 0, 0, 1, 1])
    assert presolve(model, locked=np.zeros(5, bool)).model.integer.all()


def test_the_dearer_of_two_like_options_is_fixed():
    A = [[1, 1, 1, 1], [3, 4, 1, 2], [5, 4, 1, 7]]
    reduction = presolve(
        binary([1, 2, 0, 3], A, [1, -INF, 2], [1, 3, INF]), locked=np.zeros(5, bool)
    )
    assert reduction.plan(np.ones(reduction.model.shape[1]))[1] == 0


def test_pools_keep_the_optimum_and_deal_out_plans():
    found = [(model, pooled(model, never)) for model in map(like_jobs, range(80))]
    assert sum(pooling is not None for _, pooling in found) > 60
    for model, pooling in found:
        if pooling:
            known = plans(model)
            assert as_set(map(pooling.image, known)) == as_set(plans(pooling.model))
            assert as_set(map(pooling.plan, plans(pooling.model))) <= as_set(known)


def permutations(model):
    return [permutation for _, permutation in generators(model, never)]


def test_generators_keep_the_plans_and_ordered_orbits_an_optimum():
    fewer = 0
    for seed in range(90):
        model = symmetric(seed)
        known, found = plans(model), permutations(model)
        assert found, seed
        for p in found:
            assert (model.c[p] == model.c).all()
            assert as_set(known[:, p]) == as_set(known), seed
        ordered = with_ordered_orbits(model, never, 0.5)
        assert least(ordered).expected == least(model), seed
        fewer += len(plans(ordered)) < len(known)
    assert fewer > 60


def edge_rows(edges, vertices):
    return binary(np.ones(vertices), np.eye(vertices)[np.array(edges)].sum(axis=1), 1, INF)


def group_size(permutations, n):
    seen, waiting = set(), [tuple(range(n))]
    while waiting:
        if (p := waiting.pop()) not in seen:
            seen.add(p)
            waiting += [tuple(q[list(p)].tolist()) for q in permutations]
    return len(seen)


def test_the_whole_group_is_found_where_refinement_sees_no_difference():
    petersen = [
        (i + a, (i + b) % 5 + c) for i in range(5) for a, b, c in [(0, 1, 0), (0, 0, 5), (5, 2, 5)]
    ]
    assert group_size(permutations(edge_rows(petersen, 10)), 10) == 120
    triangle_and_square = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 6), (6, 3)]
    assert group_size(permutations(edge_rows(triangle_and_square, 7)), 7) == 6 * 8


def test_a_last_digit_spoils_a_symmetry():
    assert generators(binary([1, 1], [[0.3, 0.3]], 0.1, 1), never)
    assert not generators(binary([1, 1], [[0.3, 0.1 + 0.2]], 0.1, 1), never)


def test_implied_integers_can_be_whole_at_no_cost():
    marked = Counter()
    for seed in range(150):
        model = near_network(seed)
        verdict = true_verdict(model)
        for way, whole in enumerate(
            [implied_integers(model), with_implied_integers(model).integer]
        ):
            if whole.sum() > 2:
                marked[way] += 1
                assert true_verdict(model.replace(integer=whole)) == verdict, seed
    assert marked[0] > marked[1] > 5


def test_an_odd_cycle_is_no_network():
    A = [[1, 1, 0, 0], [0, 1, 1, 0], [1, 0, 1, 1]]
    model = Model([-1, -1, -1, 0], A, -INF, 1, 0, 1, integer=[0, 0, 0, 1])
    assert implied_integers(model).tolist() == [False, False, False, True]
    path = Model(model.c, A[:2], -INF, 1, 0, 1, integer=model.integer)
    assert implied_integers(path).all()


def test_the_optimum_lies_on_the_grid():
    stepped = 0
    for model in [*map(near_network, range(80)), *map(structured, range(80))]:
        status, optimum = true_verdict(model)
        problem = presolved(Problem(model), "full", Parts(), never)
        if status == "optimal" and problem.grid.step:
            stepped += 1
            lowered = problem.grid.lowered(float(optimum) + 0.9 * problem.grid.step)
            assert optimum < lowered < optimum + 0.01 * problem.grid.step
    assert stepped > 30


def test_a_cutoff_off_the_grid_is_lowered_to_it():
    assert Grid(2, 0.5).lowered(3.1) == pytest.approx(2.5, abs=1e-3)
    assert Grid(2, 0.5).lowered(INF) == INF
    assert Grid().lowered(3.1) == 3.1


def test_a_deduction_that_removes_the_debug_plan_fails(monkeypatch):
    model = binary([-2, -3, -4], [[3, 4, 5], [5, 4, 2]], -INF, 8)
    problem = Problem(model, debug_plan=np.array([1.0, 0.0, 1.0]))
    assert problem.within(np.zeros(3), np.array([0, 1, 1])).debug_plan is None
    monkeypatch.setattr(schedule, "rounded", lambda model: model.replace(upper=np.zeros(3)))
    with pytest.raises(AssertionError, match="the debug plan breaks the bounds"):
        presolved(problem, "full", Parts(), never)


def test_probing_and_the_search_for_symmetry_look_at_the_limits():
    def stop():
        raise TimeoutError

    model = edge_rows([(0, 1), (1, 2), (2, 0)], 3)
    for step in (probed, generators):
        with pytest.raises(TimeoutError):
            step(model, stop)


def test_an_implied_integer_keeps_the_value_that_its_bound_just_misses():
    lower = [0, 0, math.nextafter(3, 4)]
    model = Model([0, 0, 1], [[1, 2, -1]], 0, 0, lower, 9, integer=[1, 1, 0])
    assert rounded(with_implied_integers(model)).lower[2] == 3
