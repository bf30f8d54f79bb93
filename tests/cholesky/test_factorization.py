"""The factorization alone, judged by the residuals of its solves."""

import numpy as np
import pytest
from graphs import analysed, definite, dense, grid, random_graph, scattered
from scipy import sparse

from adaptive.cholesky import _factor
from adaptive.cholesky._factor import Cholesky
from adaptive.sparse._meter import Meter

FIRST = ["columns", "rows", "none"]


def factorized(K, first=None):
    factor = Cholesky(analysed(K, first), Meter())
    factor.factorize(K.diagonal().copy())
    return factor


def assert_solves(K, factor, error=1e-12):
    """The right side is consistent, also where K is singular."""
    b = K @ np.random.default_rng(0).normal(size=K.shape[0])
    assert np.abs(K @ factor.solve(b) - b).max() <= error * np.abs(b).max()


def augmented(A, first, diagonal):
    """[-h A'; A g], and the flags of the nodes that come first."""
    m, n = A.shape
    K = np.block([[-np.diag(diagonal[:n]), A.T], [A, np.diag(diagonal[n:])]])
    is_column = np.arange(n + m) < n
    return K, {"columns": is_column, "rows": ~is_column, "none": np.zeros(n + m, bool)}[first]


def test_no_nodes():
    assert factorized(np.zeros((0, 0))).solve(np.zeros(0)).shape == (0,)


@pytest.mark.parametrize("first", [[0, 0, 0, 0], [1, 0, 0, 1], [1, 1, 1, 1]])
def test_no_edges(first):
    diagonal = np.array([2, -4, 1e-30, -1e30])
    factor = factorized(np.diag(diagonal), np.array(first, bool))
    assert factor.solve(diagonal) == pytest.approx(1, rel=1e-14)


def test_a_zero_matrix():
    assert not factorized(np.zeros((3, 3))).solve(np.zeros(3)).any()


@pytest.mark.parametrize("n", [1, 2, 4, 5, 127, 128, 129, 257, 400])
def test_dense(n):
    assert_solves(K := dense(n), factorized(K))


@pytest.mark.parametrize(("n", "rank"), [(2, 1), (10, 1), (10, 7), (60, 30), (200, 150)])
def test_singular(n, rank):
    for seed in range(3):
        B = np.random.default_rng(seed).integers(-3, 4, (n, rank)).astype(float)
        assert_solves(K := B @ B.T, factorized(K), 1e-9)


def test_dependent_rows_of_the_normal_equations():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        A = scattered(rng, 20, 40, 0.2).round(1)
        A = np.vstack([A, A[:3], A[3:6] - 2 * A[6:9], np.zeros(40)])
        K, first = augmented(A, "columns", np.append(rng.uniform(0.1, 10, 40), np.zeros(27)))
        assert_solves(K, factorized(K, first), 1e-9)


@pytest.mark.parametrize("first", FIRST)
def test_quasi_definite(first):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        m, n = rng.integers(1, 40, 2)
        A = scattered(rng, m, n, rng.choice([0.03, 0.1, 0.5]))
        K, flags = augmented(A, first, 10 ** rng.uniform(-2, 2, m + n))
        assert_solves(K, factorized(K, flags), 1e-10)


@pytest.mark.parametrize("first", FIRST)
def test_dense_rows_and_columns_that_do_not_come_first(first):
    rng = np.random.default_rng(0)
    A = scattered(rng, 200, 300, 0.01)
    A[:3], A[:, :3] = rng.normal(size=(3, 300)), rng.normal(size=(200, 3))
    K, flags = augmented(A, first, rng.uniform(0.1, 10, 500))
    flags &= np.count_nonzero(K, axis=0) < 40
    assert_solves(K, factorized(K, flags), 1e-10)
    assert analysed(K, flags).entries < 500**2 / 20


def test_a_disconnected_graph():
    parts = [grid(9), dense(140), np.eye(5), *map(random_graph, range(10))]
    K = sparse.csr_array(sparse.block_diag(parts))
    order = np.random.default_rng(0).permutation(K.shape[0])
    assert_solves(K := K[order][:, order], factorized(K))


def test_random_patterns():
    for seed in range(150):
        assert_solves(K := random_graph(seed, 400 if seed % 15 == 0 else 60), factorized(K))


def test_a_new_diagonal_leaves_nothing_of_the_last():
    K = definite(scattered(np.random.default_rng(0), 300, 300, 0.02))
    factor = factorized(K)
    factor.factorize(np.full(300, np.nan))
    other = K + 7 * sparse.eye_array(300)
    factor.factorize(other.diagonal())
    assert_solves(other, factor)


def test_vectors_of_a_wrong_length_are_refused():
    factor = factorized(grid(2))
    with pytest.raises(ValueError, match="each node"):
        factor.factorize(np.ones(3))
    with pytest.raises(ValueError, match="each node"):
        factor.solve(np.ones(5))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("stop", [TimeoutError, KeyboardInterrupt])
def test_a_factor_works_again_after_a_stop(stop, threads):
    K, checks = dense(1000), []

    def check():
        if checks and (error := checks.pop()):
            raise error

    factor = Cholesky(analysed(K), Meter(check))
    factor.threads, checks[:] = threads, [stop, None, None]
    with pytest.raises(stop):
        factor.factorize(2 * K.diagonal())
    factor.factorize(K.diagonal())
    assert_solves(K, factor)


@pytest.mark.parametrize("make", [lambda: dense(700), lambda: grid(170)], ids=["dense", "grid"])
def test_the_factor_is_the_same_on_any_number_of_threads(make, monkeypatch):
    K, teams, run = make(), [], _factor.run_together
    monkeypatch.setattr(
        _factor, "run_together", lambda f, count: teams.append(count) or run(f, count)
    )
    factor, b = factorized(K), np.ones(K.shape[0])
    first = factor.solve(b)
    for threads in (2, 3, 8):
        factor.threads = threads
        factor.factorize(2 * K.diagonal())
        factor.factorize(K.diagonal().copy())
        assert (factor.solve(b) == first).all()
    assert max(teams) >= 3
