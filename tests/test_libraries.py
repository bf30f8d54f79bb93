"""`linprog` against SciPy's, and PuLP and CVXPY through us."""

import numpy as np
import pytest
from scipy import optimize, sparse

import adaptive


def random_arguments(seed):
    """Generic data, so that x and the marginals are unique."""
    rng = np.random.default_rng(seed)
    n, inequalities, equations = rng.integers(3, 8), rng.integers(0, 5), rng.integers(0, 3)
    kind = (np.asarray, sparse.csr_array, np.ndarray.tolist)[seed % 3]
    pairs = [[(0, None), (-1, 2), (None, 3), (-2, 1.5)][k] for k in rng.integers(4, size=n)]
    arguments = {"c": rng.normal(size=n), "bounds": [pairs, (-1, 4), None][seed % 5 % 3]}
    for name, count in (("ub", inequalities), ("eq", equations)):
        if count:
            arguments[f"A_{name}"] = kind(rng.normal(size=(count, n)))
            arguments[f"b_{name}"] = rng.normal(size=count)
    return arguments


def test_linprog_matches_scipy_field_by_field():
    seen = set()
    for seed in range(300):
        arguments = random_arguments(seed)
        ours = adaptive.linprog(**arguments)
        theirs = optimize.linprog(**arguments, options={"presolve": False})
        assert (ours.status, ours["success"]) == (theirs.status, theirs.success), seed
        assert ours.keys() >= theirs.keys()
        for key in ("x", "fun", "slack", "con"):
            assert ours[key] == pytest.approx(theirs[key], abs=1e-7), (seed, key)
        for key in ("ineqlin", "eqlin", "lower", "upper"):
            for part in ("residual", "marginals"):
                assert ours[key][part] == pytest.approx(theirs[key][part], abs=1e-7), (seed, key)
        seen.add(ours.status)
    assert seen == {0, 2, 3}


def test_linprog_with_integers():
    for seed in range(40):
        arguments = random_arguments(seed) | {"bounds": (-3, 3)}
        arguments["integrality"] = np.arange(len(arguments["c"])) % 2
        ours, theirs = adaptive.linprog(**arguments), optimize.linprog(**arguments)
        assert ours.status == theirs.status
        assert ours.status or ours.fun == pytest.approx(theirs.fun, rel=2e-4)


def test_linprog_takes_a_start_and_limits():
    arguments = {"c": [-1, -2], "A_ub": [[1, 1], [1, 3]], "b_ub": [4, 6], "x0": [0, 1]}
    result = adaptive.linprog(**arguments, options={"maxiter": 0})
    assert (result.status, result.fun <= -2) == (1, True)
    with pytest.warns(UserWarning, match="ignored: colour"):
        assert adaptive.linprog(**arguments, options={"colour": 1}).fun == -5


@pytest.mark.parametrize(
    "arguments",
    [{"A_ub": [[1, 1]]}, {"bounds": [(0, 1)] * 3}, {"integrality": 2}, {"method": "magic"}],
)
def test_linprog_refuses_bad_arguments(arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        adaptive.linprog([1, 1], **arguments)


@pytest.mark.parametrize(("category", "objective"), [("Continuous", 13), ("Integer", 12.5)])
def test_pulp(category, objective):
    import pulp

    from adaptive.pulp import AdaptiveSolver

    problem = pulp.LpProblem("workshop", pulp.LpMaximize)
    x, y = problem.add_variable("x", 0, 3), problem.add_variable("y", 0, None, category)
    problem += 3 * x + 2 * y + 1
    problem += x + y <= 4.5, "wood"
    problem += x + 3 * y >= 1, "orders"
    outcome = problem.solve(AdaptiveSolver())
    assert getattr(outcome, "status", outcome) == 1
    assert pulp.value(problem.objective) == objective
    if category == "Continuous":
        wood, orders = problem.constraints()
        assert (wood.pi, wood.slack, orders.pi, orders.slack, x.dj) == (2, 0, 0, -6.5, 1)
    problem += x >= 5
    outcome = problem.solve(AdaptiveSolver())
    assert getattr(outcome, "status", outcome) == -1


def test_cvxpy():
    import cvxpy

    from adaptive.cvxpy import AdaptiveSolver

    rng, x = np.random.default_rng(0), cvxpy.Variable(5, bounds=[-1, 1])
    A, b = rng.normal(size=(4, 5)), rng.normal(size=4)
    constraints = [A[:2] @ x <= b[:2] - 0.5, cvxpy.sum(x) == 0.3]
    problem = cvxpy.Problem(cvxpy.Maximize(2 - cvxpy.norm1(A[2:] @ x - 9 * b[2:])), constraints)
    answers = []
    for solver in (AdaptiveSolver(), cvxpy.SCIPY):
        problem.solve(solver=solver)
        answers.append(np.hstack([problem.value, x.value, *(c.dual_value for c in constraints)]))
    assert answers[0] == pytest.approx(answers[1])

    n, on = cvxpy.Variable(integer=True), cvxpy.Variable(boolean=True)
    assert cvxpy.Problem(cvxpy.Maximize(n + on), [2 * n <= 7]).solve(AdaptiveSolver()) == 4
    assert cvxpy.Problem(cvxpy.Maximize(n), [2 * n == 7]).solve(AdaptiveSolver()) == -np.inf
    assert cvxpy.Problem(cvxpy.Maximize(n)).solve(AdaptiveSolver()) == np.inf
