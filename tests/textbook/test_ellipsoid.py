import numpy as np
import pytest
from helpers import assert_proven

from adaptive import Model, solve
from adaptive.bench.families import clausen, hilbert
from adaptive.textbook import multipliers
from adaptive.textbook.cuts import Cut, Ellipsoid, shape, shrinkage

BALL = Ellipsoid(np.zeros(2), 10 * np.eye(2))
UP = np.array([0.0, -1])


def check(cut, alpha, gamma, omega_squared, sigma_squared, x, J):
    got, after = shape(cut), BALL.after(cut)
    assert (cut.alpha, got.gamma) == pytest.approx((alpha, gamma), rel=1e-12)
    assert (got.omega**2, got.sigma**2) == pytest.approx((omega_squared, sigma_squared), rel=1e-12)
    assert after.x == pytest.approx(x, rel=1e-12)
    np.testing.assert_allclose(after.Q.T @ after.Q, J, rtol=1e-12, atol=1e-12)
    assert shrinkage(cut) == pytest.approx(np.linalg.det(after.Q) / 100)


def test_deep_cut():
    check(BALL.cut_by(UP, -4), 2 / 5, 3 / 5, 4 / 25, 28 / 25, [0, 6], np.diag([112, 16]))


def test_surrogate_cut():
    A, b = -np.eye(2), np.array([-3.0, -4])
    u = BALL.surrogate_weights(A, b)
    assert u == pytest.approx([3 / 100, 4 / 100])
    J = [[68, -128 / 3], [-128 / 3, 388 / 9]]
    check(BALL.cut_by(u @ A, u @ b), 1 / 2, 2 / 3, 1 / 9, 1, [4, 16 / 3], J)


def test_range_cut():
    cut = BALL.cut_by(UP, -4, -6)
    assert cut.eta == pytest.approx(3 / 5)
    check(cut, 2 / 5, 37 / 75, 112 / 5625, 112 / 75, [0, 74 / 15], np.diag([448 / 3, 448 / 225]))


def test_a_range_cut_with_a_distant_far_side_is_the_deep_cut():
    assert shape(Cut(UP, 0.4, 1 - 1e-14)) == pytest.approx(shape(Cut(UP, 0.4)), rel=1e-6)


@pytest.mark.parametrize("member", [hilbert(5), clausen(6)], ids=["hilbert", "clausen"])
def test_the_models_of_the_paper(member):
    result = solve(member.model, method="ellipsoid")
    assert_proven(member.model, result)
    assert result.x == pytest.approx(np.array(member.x, float), abs=1e-6)


def test_plans_beyond_the_first_box_are_found():
    model = Model([1, 1], [[1, -1], [-1, 1.001]], row_lower=[1, 1])
    result = solve(model, method="ellipsoid")
    assert (result.status, result.x) == ("optimal", pytest.approx([2001, 2000]))


@pytest.mark.parametrize("row_lower", [1, 5], ids=["feasible", "infeasible"])
def test_nothing_is_claimed_without_evidence(row_lower, monkeypatch):
    monkeypatch.setattr(multipliers, "_fit", lambda matrix, _: np.zeros(matrix.shape[1]))
    model = Model([1, 2], [[1, 1]], row_lower=row_lower, upper=2)
    assert solve(model, method="ellipsoid").status == "numerical_trouble"
