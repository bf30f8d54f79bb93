import cvxpy as cp
import numpy as np
import pytest

from adaptive.cvxpy import AdaptiveSolver


def random_problem(seed, **attributes):
    rng = np.random.default_rng(seed)
    x, y = cp.Variable(4, bounds=[-5, 5], **attributes), cp.Variable((2, 2), nonneg=True)
    constraints = [
        rng.normal(size=(5, 4)) @ x <= rng.uniform(1, 3, 5),
        rng.normal(size=4) @ x + cp.sum(y) == 3,
        y >= rng.uniform(0, 0.1, (2, 2)),
        cp.norm1(x - rng.normal(size=4)) <= 9,
    ]
    cost = rng.normal(size=4) @ x + cp.sum(cp.multiply(rng.uniform(1, 2, (2, 2)), y)) + 7
    return cp.Problem(cp.Maximize(-cost) if seed % 2 else cp.Minimize(cost), constraints)


def answer(problem, solver, **options):
    problem.solve(solver=solver, **options)
    assert problem.status == "optimal"
    plan = [v.value for v in problem.variables()]
    return [problem.value, problem.solution.opt_val, *plan]


@pytest.mark.parametrize("seed", range(10))
def test_plan_and_duals_match_highs(seed):
    ours, theirs = random_problem(seed), random_problem(seed)
    got = answer(ours, AdaptiveSolver()) + [row.dual_value for row in ours.constraints]
    expected = answer(theirs, "HIGHS") + [row.dual_value for row in theirs.constraints]
    for a, b in zip(got, expected, strict=True):
        np.testing.assert_allclose(a, b, atol=1e-7)
    assert ours.solver_stats.solver_name == "ADAPTIVE"


@pytest.mark.parametrize("seed", range(4))
def test_integers_match_highs(seed):
    ours, theirs = random_problem(seed, integer=True), random_problem(seed, integer=True)
    expected = answer(theirs, "HIGHS", mip_rel_gap=0)[0]
    assert answer(ours, AdaptiveSolver())[0] == pytest.approx(expected, abs=1e-5)


def test_the_bounds_of_variables_hold():
    low, high = np.array([[1.0, -2, 3], [4, 5, -np.inf]]), np.array([[2.0, 0, 9], [4, np.inf, 6]])
    x, y = cp.Variable((2, 3), bounds=[low, high]), cp.Variable(nonpos=True)
    free, cost = cp.Variable(), np.array([[1, -1, 1], [1, 1, -1]])
    objective = cp.Minimize(cp.sum(cp.multiply(cost, x)) - y + free)
    assert cp.Problem(objective, [free >= -1]).solve(AdaptiveSolver()) == 6
    assert x.value.tolist() == [[1, 0, 3], [4, 5, 6]]


def test_boolean_variables():
    n, on = cp.Variable(integer=True), cp.Variable(boolean=True)
    assert cp.Problem(cp.Maximize(n + on), [2 * n <= 7]).solve(AdaptiveSolver()) == 4
    assert cp.Problem(cp.Maximize(n), [2 * n == 7]).solve(AdaptiveSolver()) == -np.inf


def test_verdicts():
    x = cp.Variable()
    for constraints, status in [([x >= 1, x <= 0], "infeasible"), ([], "unbounded")]:
        problem = cp.Problem(cp.Minimize(x), constraints)
        problem.solve(solver=AdaptiveSolver())
        assert (problem.status, x.value) == (status, None)


def test_parameters():
    x, side = cp.Variable(), cp.Parameter()
    problem, solver = cp.Problem(cp.Minimize(x + side), [x >= side]), AdaptiveSolver()
    for side.value in (1, 5):
        assert problem.solve(solver=solver) == problem.solution.opt_val == 2 * side.value


def test_a_limit_without_a_plan_is_an_error():
    with pytest.raises(cp.SolverError):
        random_problem(0).solve(solver=AdaptiveSolver(), max_iter=0, presolve=False)


def test_a_cone_is_refused():
    x = cp.Variable(2)
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Minimize(cp.norm2(x - 1))).solve(solver=AdaptiveSolver())


def test_a_changed_parameter_is_solved_from_the_last_support():
    A, x, b = (
        np.random.default_rng(0).random((20, 30)),
        cp.Variable(30, bounds=[0, 9]),
        cp.Parameter(),
    )
    problem, counts = cp.Problem(cp.Maximize(cp.sum(x) + b), [A @ x <= b]), []
    for b.value, is_warm in (1, True), (1.01, True), (1.01, False):
        counts.append(
            (problem.solve(AdaptiveSolver(), warm_start=is_warm), problem.solver_stats.num_iters)
        )
    (_, first), (warm, second), (cold, third) = counts
    assert (warm, second, min(first, third) > 5) == (pytest.approx(cold), 0, True)
    assert problem.solver_stats.extra_stats.status == "optimal"
