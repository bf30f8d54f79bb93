"""Each reduction alone, then all together, undone with no help from the engine's mending."""

from collections import Counter

import numpy as np
import pytest
from helpers import INF, assert_plan, assert_proven, disguised, oracle, random_ranges

from adaptive import Model, solve
from adaptive.certify import evidence
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.core.support import AT_LOWER, IN_SUPPORT
from adaptive.engine._state import Outcome
from adaptive.engine.form import Form
from adaptive.engine.phases import Phases
from adaptive.presolve._columns import absorb_slacks, reduce_columns
from adaptive.presolve._dominance import use_dual_bounds
from adaptive.presolve._parallel import merge_parallel_columns, merge_parallel_rows
from adaptive.presolve._rows import reduce_rows
from adaptive.presolve._substitution import substitute_doubletons, substitute_free
from adaptive.presolve.reduction import Reduction, workspace_of
from adaptive.presolve.schedule import presolve

PASSES = {
    "rows": reduce_rows,
    "columns": reduce_columns,
    "slacks": absorb_slacks,
    "doubletons": substitute_doubletons,
    "implied free": lambda w: substitute_free(w, 100, 100),
    "parallel rows": merge_parallel_rows,
    "parallel columns": merge_parallel_columns,
    "dual bounds": use_dual_bounds,
}


def reducible_model(seed, size=9):
    """A sparse model with parallel lines; most have an optimum, and a degenerate one."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, size + 1, 2)
    A = rng.choice([-3, -2, -1, 1, 2, 3], (m, n)) * (rng.random((m, n)) < rng.uniform(2, 4) / size)
    if rng.random() < 0.5:
        A[0] = rng.choice([-2, 1, 3]) * A[1]
    if rng.random() < 0.5:
        A[:, 0] = rng.choice([-2, 1, 3]) * A[:, 1]
    x = rng.integers(-2, 3, n)
    activity = A @ x + rng.integers(-5, 6, m) * (rng.random() < 0.25)
    lower, upper = random_ranges(rng, x, [0.1, 0.4, 0.15, 0.3, 0.05])
    row_lower, row_upper = random_ranges(rng, activity, [0.03, 0.25, 0.25, 0.12, 0.35])
    c = A.T @ signs(rng, row_lower, row_upper) + signs(rng, lower, upper)
    if rng.random() < 0.25:
        c = rng.integers(-2, 3, n)
    sign, sense = ((1, "min"), (-1, "max"))[rng.integers(2)]
    return Model(sign * c, A, row_lower, row_upper, lower, upper, sense=sense, constant=7)


def signs(rng, lower, upper):
    """Duals that point at no missing bound, many of them zero."""
    duals = rng.integers(-2, 3, len(lower))
    return duals * np.isfinite(np.where(duals > 0, lower, upper))


def assert_support(model, point):
    """The support is regular, and each line outside it rests on its bound with the right dual."""
    m, _ = model.shape
    A, sign = model.A.toarray(), 1 if model.sense == "min" else -1
    places = np.concatenate([point.support.columns, point.support.rows])
    inside = places == IN_SUPPORT
    assert inside.sum() == m
    assert np.linalg.matrix_rank(np.hstack([A, np.eye(m)])[:, inside]) == m
    lower = np.concatenate([model.lower, model.row_lower])
    upper = np.concatenate([model.upper, model.row_upper])
    bound = np.where(places == AT_LOWER, lower, upper)
    values = np.concatenate([point.x, A @ point.x])
    resting = ~inside & np.isfinite(bound)
    assert np.all((resting | inside) | (np.isinf(lower) & np.isinf(upper)))
    assert values[resting] == pytest.approx(bound[resting], abs=1e-8)
    duals = sign * np.concatenate([model.c - A.T @ point.duals, point.duals])
    assert duals[inside] == pytest.approx(0, abs=1e-8)
    assert np.all((np.where(places == AT_LOWER, duals, -duals) >= -1e-8)[lower < upper])


def assert_undone(model, reduction):
    """Return the status, after checking on the original what the reduction makes of its proof."""
    status, objective = oracle(model)
    result = solve(reduction.model, presolve=False)
    assert result.status == status
    if status == "optimal":
        assert result.objective == pytest.approx(objective, abs=1e-7)
        phases = Phases(Form(reduction.model), Options(), Limits(Options()), None)
        assert phases.optimize() == phases.settle(1e-9) == Outcome.OPTIMAL
        point = reduction.point(phases.form.point(phases.state))
        assert_support(model, point)
        assert_proven(model, evidence.optimal(model, point.x, point.duals))
    elif status == "infeasible":
        y = reduction.multipliers(result.ray)
        assert_proven(model, evidence.infeasible(model, y * (np.abs(y) > 1e-12)))
    else:
        ray = reduction.direction(result.ray)
        x = reduction.plan(result.x)
        assert_plan(model, np.clip(x, model.lower, model.upper))
        assert_proven(model, evidence.unbounded(model, x, ray * (np.abs(ray) > 1e-12)))
    return status


def check(seeds, reduce, size=9):
    seen = Counter()
    for seed in seeds:
        model = reducible_model(seed, size)
        if reduction := reduce(model):
            try:
                seen[assert_undone(model, reduction)] += 1
            except Exception as error:
                error.add_note(f"seed {seed}")
                raise
    return seen


def only(reduce):
    def reduced(model):
        w = workspace_of(model)
        reduce(w)
        return Reduction(model, w) if w.lines_left < sum(model.shape) else None

    return reduced


@pytest.mark.parametrize("name", PASSES)
def test_one_reduction(name):
    seen = check(range(500), only(PASSES[name]))
    assert seen["optimal"] > 50
    assert min(seen["infeasible"], seen["unbounded"]) > 0


@pytest.mark.parametrize("size", [6, 12, 30])
def test_all_reductions(size):
    assert len(check(range(1000, 1500), presolve, size)) == 3


def test_units_do_not_change_the_answer():
    for seed in range(300):
        model = reducible_model(seed, 12)
        status, objective = oracle(model)
        result = solve(disguised(model, seed, decades=5))
        assert result.status == status, seed
        assert status != "optimal" or result.objective == pytest.approx(objective, abs=1e-6)


def test_a_row_in_tiny_units_is_not_taken_for_redundant():
    model = Model([1, 2], [[1e-12, 1e-12]], 5e-12, upper=10)
    assert solve(model).objective == pytest.approx(5)


def test_a_long_chain_is_removed_whole():
    n = 300
    A = np.eye(n - 1, n) - np.eye(n - 1, n, 1)
    model = Model(np.ones(n), A, 1, 1, upper=INF)
    assert presolve(model).model.shape == (0, 0)
    result = solve(model)
    assert (result.iterations, result.objective) == (0, n * (n - 1) / 2)


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_conflict_that_presolve_meets_needs_no_iteration(sense, sign):
    """x1 = x2 = x3 ≤ 1 leaves the last row short; the other rows would keep the engine busy."""
    rng = np.random.default_rng(0)
    A = np.zeros((23, 33))
    A[:20, 3:] = 100 * rng.random((20, 30))
    A[20:, :3] = [[1, -1, 0], [0, 1, -1], [sign, sign, sign]]
    last = sorted([4 * sign, INF * sign])
    lower, upper = [*[300] * 20, 0, 0, last[0]], [*[310] * 20, 0, 0, last[1]]
    model = Model(rng.random(33), A, lower, upper, upper=[1, *[9] * 32], sense=sense)
    result = solve(model)
    assert (result.status, result.iterations) == ("infeasible", 0)
    assert_proven(model, result)
