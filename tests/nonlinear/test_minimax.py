"""`minimax` on the problems of Lukšan and Vlček, and beside SLSQP on random convex ones."""

import numpy as np
import pytest
from numpy import cos, exp, log, sin, sinh
from scipy.optimize import linprog, minimize

from adaptive import ModelError, minimax


def rosen_suzuki(x):
    """Return the objective and the three constraints."""
    (a, b, c, d), N = x, x @ x
    limits = (
        N + a - b + c - d - 8,
        N + b * b + d * d - a - d - 10,
        N + a * a - d * d + 2 * a - b - d - 5,
    )
    return N + c * c - 5 * a - 5 * b - 21 * c + 7 * d, np.array(limits)


def cb(first):
    return lambda x: [first(*x), (2 - x[0]) ** 2 + (2 - x[1]) ** 2, 2 * exp(x[1] - x[0])]


def mad(x):
    return [x @ x + x[0] * x[1] - 1, sin(x[0]), -cos(x[1])]


def rosenbrock(x):
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def complex_step(f):
    """Return an exact Jacobian, which owes nothing to real differences."""
    return lambda x: np.transpose([np.imag(f(x + 1e-30j * e)) * 1e30 for e in np.eye(len(x))])


PROBLEMS = {
    "CB2": (cb(lambda a, b: a**2 + b**4), [2, 2], {}, [1.139038, 0.899560], 1.95222449),
    "CB3": (cb(lambda a, b: a**4 + b**2), [2, 2], {}, [1, 1], 2),
    "RS": (
        lambda x: rosen_suzuki(x)[0] + np.append(0, 10 * rosen_suzuki(x)[1]),
        [0] * 4,
        {},
        [0, 1, 2, -1],
        -44,
    ),
    "MAD1": (mad, [1, 2], {"A": [[1, 1]], "row_lower": 0.5}, [-0.400262, 0.900262], -0.38965952),
    "MAD2": (mad, [-2, -1], {"A": [[3, 1]], "row_upper": -2.5}, [-25 / 28, 5 / 28], -37 / 112),
    "MAD4": (
        lambda x: [-exp(x[0] - x[1]), sinh(x[0] - 1) - 1, -log(x[1]) - 1],
        *([-1, 0.01], {"A": [[-0.05, 1]], "row_upper": 0.5}, [1.526435, 0.576322], -0.44891079),
    ),
    "Rosenbrock": (rosenbrock, [-1.2, 1], {}, [1, 1], 0),
    "its residuals": (
        lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]],
        [-1.2, 1],
        {"absolute": True},
        [1, 1],
        0,
    ),
    "LQ": (lambda x: [-x.sum(), x @ x - 1 - x.sum()], [-0.5, -0.5], {}, [0.5**0.5] * 2, -(2**0.5)),
    "Crescent": (
        lambda x: [s * (x[0] ** 2 + (x[1] - 1) ** 2) + x[1] - s for s in (1, -1)],
        *([-1.5, 2], {}, [0, 0], 0),
    ),
}


@pytest.mark.parametrize("has_jacobian", [False, True])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_standard_problem(name, has_jacobian):
    f, start, more, x, optimum = PROBLEMS[name]
    result = minimax(f, start, jac=complex_step(f) if has_jacobian else None, **more)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-8))
    assert result.x == pytest.approx(x, abs=1e-6)
    assert np.abs(result.multipliers).sum() <= 1 + 1e-9


def test_the_multipliers_balance_the_gradients():
    f, start, *_ = PROBLEMS["RS"]
    result = minimax(f, start)
    assert result.active == [0, 1, 3]
    assert result.multipliers == pytest.approx([0.7, 0.1, 0, 0.2], abs=1e-6)  # 10 (0.1 + 0.2) = 3


def test_nonlinear_constraints():
    result = minimax(
        lambda x: rosen_suzuki(x)[0], [9] * 4, inequalities=lambda x: rosen_suzuki(x)[1]
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(-44, abs=1e-6))
    circle = lambda x: x @ x - 2, lambda x: 2 * x
    result = minimax(lambda x: 1000 * x.sum(), [3, 0.5], equalities=circle)
    assert (result.x, result.violation) == (pytest.approx([-1, -1]), pytest.approx(0, abs=1e-8))


def test_constraints_that_cannot_be_met_are_no_optimum():
    result = minimax(lambda x: x[0], [1], inequalities=lambda x: x @ x + 1)
    assert (result.status, result.violation) == ("numerical_trouble", pytest.approx(1))
    assert minimax(mad, [0, 0], A=[[1, 1]], row_lower=3, upper=1).status == "infeasible"


@pytest.mark.parametrize("seed", range(25))
def test_random_convex_problems_agree_with_slsqp(seed):
    rng = np.random.default_rng(seed)
    n, m, rows = rng.integers(1, 8), rng.integers(1, 12), rng.integers(0, 4)
    roots, slopes, shifts = (
        rng.normal(size=(m, n + 1, n)),
        rng.normal(size=(m, n)),
        rng.normal(size=m),
    )
    A, b, radius = rng.normal(size=(rows, n)), rng.random(rows), rng.choice([0.3, 50])

    def f(x):
        return ((roots @ x) ** 2).sum(axis=1) / 2 + 3 * slopes @ x + shifts

    ball = {"inequalities": lambda x: radius**2 * -1 + x @ x} if seed % 3 == 0 else {}
    result = minimax(f, 3 * rng.normal(size=n), A=A, row_upper=b, lower=-1, upper=2, **ball)
    epigraph = [lambda v: v[-1] - f(v[:-1]), lambda v: np.append(b - A @ v[:-1], 1)]
    epigraph += [lambda v: radius**2 - v[:-1] @ v[:-1]] * len(ball)
    rival = minimize(
        lambda v: v[-1],
        np.append(np.zeros(n), 10),
        method="SLSQP",
        bounds=[(-1, 2)] * n + [(None, None)],
        constraints=[{"type": "ineq", "fun": each} for each in epigraph],
        options={"ftol": 1e-12, "maxiter": 500},
    )
    assert (result.status, result.objective) == ("optimal", pytest.approx(rival.fun, abs=1e-6))
    assert np.all(A @ result.x <= b + 1e-9)


def test_a_chebyshev_fit_with_400_functions():
    t = np.linspace(-1, 1, 400)
    V = np.vander(t, 6)
    linear = minimax(lambda c: V @ c - exp(t), np.zeros(6), absolute=True)
    rows = np.column_stack([np.vstack([V, -V]), -np.ones(800)])
    best = linprog([0] * 6 + [1], rows, np.append(exp(t), -exp(t)), bounds=(None, None)).fun
    assert linear.objective == pytest.approx(best, rel=1e-4)
    rational = minimax(
        lambda c: np.polyval(c[:3], t) / np.polyval([*c[3:], 1], t) - exp(t),
        np.zeros(5),
        absolute=True,
    )
    signs = np.sign(rational.multipliers[rational.active])
    assert (rational.status, len(signs), set(signs[1:] * signs[:-1])) == ("optimal", 6, {-1})


def test_nan_shortens_the_step_and_is_an_error_only_at_the_start():
    seen = []
    result = minimax(lambda x: seen.append(x[0]) or 100 * x[0] - log(x[0]), [0.5])
    assert (min(seen) < 0, result.status, result.x) == (True, "optimal", pytest.approx([0.01]))
    with pytest.raises(ModelError, match="value 0 of f is nan at the start"):
        minimax(lambda x: log(x), [-1])


def test_f_is_called_only_within_the_bounds():
    def f(x):
        assert 0 <= x[0] <= 1e-7
        assert x[1] == 2
        return [(x[0] + 1) ** 2 + (x[2] - x[1]) ** 2]

    result = minimax(f, [5, 5, 5], lower=[0, 2, -9], upper=[1e-7, 2, 9])
    assert result.x == pytest.approx([0, 2, 2], abs=1e-6)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_the_scale_of_f_does_not_matter(scale):
    f, start, _, x, _ = PROBLEMS["CB2"]
    result = minimax(lambda x: scale * np.array(f(x)), start)
    assert (result.status, result.x) == ("optimal", pytest.approx(x, abs=1e-5))


def test_what_is_no_minimum_is_not_called_one():
    assert minimax(lambda x: x, [0]).status == "unbounded"
    wrong = minimax(lambda x: x @ x, [1, 2], jac=lambda x: -2 * x)
    assert (wrong.status, "Jacobian" in wrong.message) == ("numerical_trouble", True)


def test_limits_and_the_callback_leave_the_best_point():
    seen = []
    stops = {
        "iteration_limit": {"max_iter": 5},
        "time_limit": {"time_limit": 0},
        "interrupted": {"callback": lambda progress: seen.append(progress) or len(seen) == 5},
    }
    for status, settings in stops.items():
        result = minimax(rosenbrock, [-1.2, 1], **settings)
        assert (result.status, result.objective) == (status, rosenbrock(result.x))
    assert (result.iterations, seen[-1].objective) == (5, result.objective)


@pytest.mark.parametrize(
    ("f", "settings", "cause"),
    [
        (lambda x: [], {}, "no value"),
        (lambda x: "a", {}, "real numbers"),
        (lambda x: x, {"jac": lambda x: np.ones((3, 2))}, r"needs the shape \(2, 2\)"),
        (lambda x: x[: 1 + (x[0] == 1)], {}, "2 values, and then 1"),
        (lambda x: x, {"A": [[1, 2, 3]]}, "3 columns"),
        (sum, {"inequalities": (sum, sum, sum)}, "one function, or a pair"),
        (None, {}, "must be a function"),
    ],
)
def test_bad_input(f, settings, cause):
    with pytest.raises(ValueError, match=cause):
        minimax(f, [1, 2], **settings)


@pytest.mark.parametrize("units", [(1e-9, 1e-9), (1e-6, 1), (1e9, 1), (1e-7, 1e7)])
@pytest.mark.parametrize("name", ["CB2", "Rosenbrock", "LQ"])
def test_the_units_of_x_do_not_matter(name, units):
    f, start, _, x, optimum = PROBLEMS[name]
    result = minimax(lambda x: f(x / units), np.multiply(start, units))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, abs=1e-7))
    assert result.x / units == pytest.approx(x, abs=1e-4)


def test_a_faint_slope_that_goes_on_is_followed():
    result = minimax(lambda x: (x[0] / 1e9 - 1) ** 2 + (x[1] - 1) ** 2, [0, 0])
    assert (result.status, result.x) == ("optimal", pytest.approx([1e9, 1], rel=1e-5))


def test_a_start_that_is_tiny_by_chance():
    result = minimax(lambda x: x @ x + x[0], [1e-9, 1e-12])
    assert (result.status, result.objective) == ("optimal", pytest.approx(-0.25))


def test_constraints_of_unlike_sizes():
    """A pressure vessel, whose volume is a million times its thicknesses."""

    def cost(x):
        s, h, r, length = x
        return (0.6224 * r + 3.1661 * s) * s * length + (1.7781 * h * r + 19.84 * s * s) * r

    def limits(x):
        s, h, r, length = x
        return [0.0193 * r - s, 0.00954 * r - h, 1296000 - np.pi * r * r * (length + 4 / 3 * r)]

    result = minimax(cost, [1, 1, 50, 100], lower=[0, 0, 10, 10], upper=200, inequalities=limits)
    assert (result.status, result.objective) == ("optimal", pytest.approx(5885.3328))


def test_a_penalty_that_has_grown_too_large_is_lowered():
    result = minimax(lambda x: -x.prod(), [1, 1, 1], inequalities=lambda x: x * x @ [1, 2, 4] - 48)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-16 * 2**0.5))


def test_bounds_that_cross_allow_no_point():
    assert minimax(lambda x: x, [0], lower=2, upper=1).status == "infeasible"
