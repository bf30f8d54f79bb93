"""Conflicts that bound propagation meets, and the Farkas rays that it traces them back to."""

import numpy as np
import pytest
from helpers import INF, assert_proven, disguised, oracle, random_model

from adaptive import Model, Solver, solve
from adaptive.certify import evidence
from adaptive.lp.attempt import denoised
from adaptive.lp.refutation import refutation
from adaptive.presolve._propagation import conflict_rays
from adaptive.presolve._substitution import substitute_doubletons
from adaptive.presolve.reduction import Reduction, workspace_of
from adaptive.presolve.schedule import presolve


def stages(seed, excess=1.0, depth=5, lower=0.0):
    """Three products a stage, each made from those before; the last stage must meet a demand.

    Only the first stage has upper bounds. The demand is `excess` beyond what can be made.
    """
    rng = np.random.default_rng(seed)
    n = 3 * (depth + 1)
    A, most = np.zeros((n - 2, n)), np.full(n, 2.0)
    for j in range(3, n):
        before = slice(j - j % 3 - 3, j - j % 3)
        A[j - 3, before], A[j - 3, j] = -rng.uniform(0.2, 0.5, 3), 1
        most[j] = -A[j - 3, before] @ most[before]
    A[-1, -3:] = rng.uniform(1, 2, 3)
    row_lower, row_upper = [*[-INF] * (n - 3), A[-1] @ most + excess], [*[0] * (n - 3), INF]
    return Model(rng.uniform(1, 2, n), A, row_lower, row_upper, lower, [2] * 3 + [INF] * (n - 3))


def mirrored(model, seed):
    """Negate some of the rows and columns, so that each kind of limit and bound takes part."""
    rng = np.random.default_rng(seed)
    rows, columns = (rng.choice([-1.0, 1.0], size) for size in model.shape)
    limits = np.sort([rows * model.row_lower, rows * model.row_upper], axis=0)
    bounds = np.sort([columns * model.lower, columns * model.upper], axis=0)
    return Model(columns * model.c, rows[:, None] * model.A.toarray() * columns, *limits, *bounds)


def assert_refuted(model):
    result = solve(model)
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert_proven(model, result)
    return result


@pytest.mark.parametrize("lower", [0, -INF])
@pytest.mark.parametrize("seed", range(10))
def test_a_conflict_across_many_rows_needs_no_iteration(seed, lower):
    model = mirrored(stages(seed, lower=lower), seed)
    assert_refuted(model)
    model = disguised(model, seed)
    assert evidence.infeasible(model, conflict_rays(workspace_of(model))[0])


@pytest.mark.parametrize("excess", [-1, 0, 1e-10])
def test_a_demand_that_can_be_met_within_the_tolerance_is_not_refuted(excess):
    for seed in range(10):
        model = stages(seed, excess)
        reduction = presolve(model)
        assert reduction is None or refutation(model, reduction) is None
        assert solve(model).status == "optimal"


def test_a_clear_conflict_is_found_behind_a_narrow_one():
    """Presolve stops at the first row, which misses by less than the tolerance."""
    clear = stages(0)
    A = np.vstack([np.zeros(clear.shape[1]), clear.A.toarray()])
    A[0, :2] = 1
    limits = [4 + 1e-9, *clear.row_lower], [INF, *clear.row_upper]
    model = Model(clear.c, A, *limits, clear.lower, clear.upper)
    assert assert_refuted(model).ray[0] == 0
    assert list(np.flatnonzero(refutation(model, presolve(model), clearly=False).ray)) == [0]


def test_a_ray_leaves_out_the_rows_that_played_no_part():
    A = [[1, 1, 0, 0], [0, 0, 1, 1], [1, 2, 0, 0]]
    model = Model(np.zeros(4), A, [-INF, -INF, 4], [1, 1, INF])
    assert list(np.sign(conflict_rays(workspace_of(model))[0])) == [-1, 0, 1]


def test_bounds_that_chase_each_other_are_given_up():
    """x ≥ 2y + 1 and y ≥ 2x + 1 raise both lower bounds without end."""
    model = Model([1, 1], [[1, -2], [-2, 1]], 1, INF)
    assert conflict_rays(workspace_of(model)) == []
    assert solve(model).status == "infeasible"


@pytest.mark.parametrize("shape", [(0, 2), (2, 2)])
def test_a_matrix_with_no_entries(shape):
    model = Model([1, 1], np.zeros(shape), 1, INF)
    assert len(conflict_rays(workspace_of(model))) == shape[0]


def test_only_infeasible_models_give_rays_and_each_is_a_proof():
    proofs = 0
    for seed in range(400):
        model = disguised(random_model(seed), seed)
        for ray in conflict_rays(workspace_of(model)):
            assert oracle(random_model(seed))[0] == "infeasible", seed
            assert any(evidence.infeasible(model, y) for y in denoised(ray)), seed
            proofs += 1
    assert proofs > 50


def test_a_refuted_model_leaves_a_support_to_go_on_from():
    model, mended = stages(0), stages(0, excess=-1)
    solver = Solver(model)
    support = solver.solve().support
    assert np.count_nonzero(np.concatenate([support.columns, support.rows]) == 0) == model.shape[0]
    solver.set_row_bounds([model.shape[0] - 1], mended.row_lower[-1], INF)
    assert solver.solve().objective == pytest.approx(solve(mended).objective)


def test_postsolve_leaves_no_rounding_in_a_ray():
    """0.1 + 0.2 - 0.3 must not become the multiplier of the row that has replaced column 0."""
    A = [[1, -1, 0, 0], [0.1, 0, 1, 0], [0.2, 0, 0, 1], [0.3, 0, 1, 1]]
    model = Model(np.zeros(4), A, [0, 1, 1, -INF], [0, INF, INF, 1], -INF, [INF, INF, 9, 9])
    w = workspace_of(model)
    substitute_doubletons(w)
    assert list(Reduction(model, w).multipliers(np.array([1.0, 1, -1]))) == [0, 1, 1, -1]


def test_denoising_offers_no_ray_twice():
    assert [list(y) for y in denoised(np.array([1, 0, 1e-12]))] == [[1, 0, 1e-12], [1, 0, 0]]
