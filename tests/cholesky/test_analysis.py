"""The ordering and the symbolic analysis, against an elimination on dense flags."""

import numpy as np
import pytest
from graphs import analysed, definite, dense, grid, off_diagonal, random_graph, scattered, tree
from scipy import sparse

from adaptive.cholesky import _symbolic
from adaptive.cholesky._band import band_order
from adaptive.cholesky._minimum_fill import minimum_fill
from adaptive.sparse._meter import Meter


def pattern_of_factor(K, order):
    assert sorted(order) == list(range(K.shape[0]))
    L = (K if isinstance(K, np.ndarray) else K.toarray())[np.ix_(order, order)] != 0
    for k in range(len(L)):
        below = k + np.flatnonzero(L[k:, k])
        L[np.ix_(below, below)] = True
    return np.tril(L)


def entries(K, order=None):
    return pattern_of_factor(K, analysed(K).order if order is None else order).sum()


@pytest.mark.parametrize("n", [10, 300, 1200])
def test_an_arrow_has_no_fill(n):
    assert entries(tree(np.zeros(n - 1, int))) == 2 * n - 1


@pytest.mark.parametrize("seed", range(5))
def test_a_tree_has_little_fill(seed):
    parents = np.random.default_rng(seed).integers(np.arange(1, 300))
    assert entries(tree(parents)) <= 1.05 * (2 * 300 - 1)


def test_a_grid_has_far_less_fill_than_its_band():
    K = grid(30)
    assert entries(K) < 0.42 * entries(K, np.arange(900))


def staircase(periods, width):
    """Each node is tied to a few of its own period, and to itself in the next."""
    within = scattered(np.random.default_rng(0), width, width, 3 / width)
    eye = sparse.eye_array
    return definite(
        sparse.kron(eye(periods), within) + sparse.kron(eye(periods, k=1), eye(width)),
    )


def test_a_shuffled_staircase_gets_its_band_back():
    K = staircase(60, 8)
    shuffle = np.random.default_rng(1).permutation(K.shape[0])
    K = K[shuffle][:, shuffle]
    matrix = off_diagonal(K)
    order, flops = band_order(matrix.start, matrix.index, Meter())
    below = pattern_of_factor(K, order).sum(axis=0) - 1
    assert below.max() <= 16
    assert np.square(below).sum() <= flops


def test_the_band_order_holds_every_node_once():
    for seed in range(50):
        matrix = off_diagonal(random_graph(seed))
        order, _ = band_order(matrix.start, matrix.index, Meter())
        assert sorted(order) == list(range(matrix.rows)), seed


def test_the_work_on_a_staircase_follows_its_length():
    short, long = (analysed(staircase(periods, 30)).iteration_work for periods in (100, 1000))
    assert long < 10.5 * short


def test_column_counts():
    for seed in range(100):
        K, meter = random_graph(seed), Meter()
        matrix = off_diagonal(K)
        graph = matrix.start, matrix.index
        order = np.random.default_rng(seed).permutation(matrix.rows).astype(np.int32)
        tree = _symbolic.elimination_tree(*graph, order, meter)
        order, parents = _symbolic.postordered(order, tree)
        counts = _symbolic.column_counts(*graph, order, parents, meter)
        assert list(counts) == list(pattern_of_factor(K, order).sum(axis=0)), seed


def test_the_panels_hold_all_of_the_factor():
    for seed in range(30):
        rng = np.random.default_rng(seed)
        m, n = rng.integers(1, 200 if seed % 5 == 0 else 40, 2)
        A = scattered(rng, m, n, 0.1)
        K = np.block([[np.eye(n), A.T], [A, np.eye(m)]])
        analysis = analysed(K, (np.arange(n + m) < n) & (rng.random(n + m) < 0.8))
        skipped = len(analysis.eliminated)
        L = pattern_of_factor(K, [*analysis.eliminated, *analysis.order])[skipped:, skipped:]
        rows, first = np.asarray(analysis.rows(Meter())), 0
        for width, height, offset in analysis.panels.T:
            L[rows[offset : offset + height], first : first + width] = False
            first += width
        assert not L.any(), seed


@pytest.mark.parametrize("K", [grid(25), dense(150)], ids=["grid", "dense"])
def test_none_if_the_memory_or_the_work_would_not_suffice(K):
    free = analysed(K)
    assert free.memory >= 8 * entries(K)
    for share in (0, 0.01, 0.5, 0.999):
        assert analysed(K, most_memory=int(share * free.memory)) is None
        assert analysed(K, most_work=share * free.factor_work) is None
    assert analysed(K, most_memory=2 * free.memory, most_work=free.factor_work) is not None


def test_a_product_that_would_not_fit_is_not_formed():
    """One dense node that comes first joins all others."""
    K, first = tree(np.zeros(20_000, int)), np.arange(20_001) == 0
    assert analysed(K, first, meter := Meter(), most_memory=10**7) is None
    assert meter.work < 20_000**2 / 10


def test_a_check_stops_the_ordering():
    matrix, looks = off_diagonal(grid(200)), []

    def check():
        looks.append(stopped.work)
        if len(looks) == 2:
            raise TimeoutError

    minimum_fill(matrix.start, matrix.index, np.inf, whole := Meter())
    with pytest.raises(TimeoutError):
        minimum_fill(matrix.start, matrix.index, np.inf, stopped := Meter(check))
    assert 0 < stopped.work < whole.work / 2
