"""Every separator's cuts against all vertices of small mixed models, in exact arithmetic."""

import itertools
from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from helpers import INF

from adaptive import Model
from adaptive.core.limits import Limits
from adaptive.core.matrix import Matrix
from adaptive.core.options import Options
from adaptive.integer.cuts._aggregation import cut_paths, cut_tableau
from adaptive.integer.cuts._cliques import cut_cliques, cut_implied_bounds
from adaptive.integer.cuts._combination import Combination
from adaptive.integer.cuts._implications import Implications
from adaptive.integer.cuts._pool import Pool
from adaptive.integer.cuts._separator import Separator
from adaptive.integer.cuts._zero_half import cut_zero_half
from adaptive.integer.tree.root import Root

PLENTY = 1e9
SEPARATORS = ("paths", "tableau", "cliques", "implied bounds", "zero-half")


def awkward(rng, shape, seed):
    """Factors that are 1, decimals, thirds, nearly 1, or spread over many decades."""
    return [
        np.ones(shape),
        rng.integers(5, 20, shape) / 10,
        rng.integers(2, 6, shape) / 3,
        1 + rng.choice([-1e-9, 0, 1e-13, 1e-6], shape),
        10.0 ** rng.integers(-3, 5, shape),
    ][seed // 3 % 5]


def packing_model(seed):
    rng = np.random.default_rng(seed)
    A = (rng.random((10, 8)) < 0.3) * rng.choice([1, 1, 1, 1, 2, -1], (10, 8)).astype(float)
    A[:2] *= awkward(rng, (2, 8), seed)
    sides = rng.choice([1, 1, 1, 1, 1, 2], 10)
    return Model(-rng.uniform(1, 2, 8), A, -INF, sides, upper=1, integer=True)


def knapsack_model(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-4, 15, (3, 6)) * awkward(rng, (3, 6), seed)
    lower = rng.choice([0, 0, 0, -2, 1000], 6)
    upper = lower + rng.choice([1, 1, 1, 3], 6)
    sides = np.ceil(A @ rng.uniform(lower, upper))
    return Model(-rng.uniform(1, 9, 6), A, -INF, sides, lower, upper, integer=True)


def flow_model(seed):
    """Three flows with variable upper bounds, one with a variable lower bound, and two nodes."""
    rng = np.random.default_rng(seed)
    most = rng.integers(3, 12, 3) * awkward(rng, 3, seed)
    nodes = rng.choice([1, 1, -1, 0], (2, 3)) * awkward(rng, (2, 3), seed)
    A = np.block(
        [
            [3 * np.eye(3), -3 * np.diag(most), np.zeros((3, 1))],
            [np.array([-1, 0, 0, most[0] / 4, 0, 0, 0])],
            [nodes, rng.integers(-3, 4, (2, 4)) * (rng.random((2, 4)) < 0.3)],
        ]
    )
    middle = nodes @ rng.uniform(0.25 * most, 0.8 * most)
    row_lower = [-INF] * 4 + [middle[0], middle[1] - 1]
    row_upper = [0, seed % 2 / 7, 0, 0, middle[0], INF]
    c = np.concatenate([rng.uniform(-2, 1, 3) / most, rng.uniform(1, 3, 4)])
    upper = [*(2 * most), 1, 1, 1, 2]
    return Model(c, A, row_lower, row_upper, 0, upper, integer=np.arange(7) >= 3)


def model_of(seed):
    return (packing_model, knapsack_model, flow_model)[seed % 3](seed)


def exact(values):
    return np.vectorize(Fraction, otypes=[object])(np.asarray(values, float))


def determinant(square):
    if len(square) == 0:
        return 1
    minors = (np.delete(square[1:], k, axis=1) for k in range(len(square)))
    return sum((-1) ** k * square[0, k] * determinant(minor) for k, minor in enumerate(minors))


class Vertices:
    """The vertices of each whole point's polytope. Floats list them, and fractions judge them."""

    def __init__(self, model):
        A, whole, unit = model.A.toarray(), model.integer, np.eye(len(model.c))
        G = np.vstack([A, -A, unit[~whole], -unit[~whole]])
        h = np.hstack(
            [model.row_upper, -model.row_lower, model.upper[~whole], -model.lower[~whole]]
        )
        self.G, self.h, self.whole = G[h < INF], h[h < INF], whole
        self._exact_G, self._exact_h = exact(self.G), exact(self.h)
        self._in_fractions = cache(self._solved)
        ranges = map(np.arange, model.lower[whole], model.upper[whole] + 1)
        grid = np.array(list(itertools.product(*ranges)))
        self.points, self.tight = np.zeros((0, len(whole))), []
        for rows in map(list, itertools.combinations(range(len(self.h)), (~whole).sum())):
            self._add(grid, rows)

    def _add(self, grid, rows):
        G, h, whole = self.G, self.h, self.whole
        x = np.zeros((len(grid), len(whole)))
        x[:, whole] = grid
        if rows and np.linalg.matrix_rank(G[rows][:, ~whole]) < len(rows):
            return
        x[:, ~whole] = np.linalg.solve(G[rows][:, ~whole], (h[rows] - x @ G[rows].T).T).T
        x = x[(x @ G.T - h <= 1e-9 * (1 + np.abs(x) @ np.abs(G.T))).all(axis=1)]
        self.points, self.tight = np.vstack([self.points, x]), self.tight + [rows] * len(x)

    def _solved(self, k):
        """Return None if only rounding has made it look like a plan."""
        rows, x = self.tight[k], exact(self.points[k] * self.whole)
        if rows:
            square = exact(self.G[rows][:, ~self.whole])
            sides = exact(self.h[rows]) - exact(self.G[rows]) @ x
            for place, j in enumerate(np.flatnonzero(~self.whole)):
                changed = square.copy()
                changed[:, place] = sides
                x[j] = determinant(changed) / determinant(square)
        return None if np.any(self._exact_G @ x > self._exact_h) else x

    def assert_kept(self, rows, right):
        """The vertices that a cut comes near are looked at in fractions."""
        for row, side in zip(rows, right, strict=True):
            excess = self.points @ row - side
            for k in np.argsort(-excess):
                if excess[k] < -1e-13 * (np.abs(self.points[k]) @ np.abs(row)):
                    break
                if not self._is_summed_exactly(k, row) or excess[k] > 0:
                    x = self._in_fractions(k)
                    assert x is None or exact(row) @ x <= side

    def _is_summed_exactly(self, k, row):
        return self.whole[row != 0].all() and np.all(row == np.round(row))


def dense(n, start, index, value):
    matrix = Matrix(n, start, index, value)
    rows = np.zeros((matrix.columns, n))
    rows[matrix.entry_columns(), index] = value
    return rows


def first_root(model):
    limits = Limits(Options())
    return Root.first(model, Options(), limits), limits


def separated(name, model, x, phases=None, pool=None):
    """Return the rows and sides that one separator finds, as the pool selects them."""
    (m, n), x = model.shape, np.array(x, float)
    implications, pool = Implications(model), pool or Pool(n, 1000, 100_000)
    implications.probe(np.arange(n, dtype=np.int32), PLENTY)
    separator = Separator(Combination(model, x, model.A @ x, implications), pool, n)
    separator.allow(PLENTY)
    {
        "paths": lambda: cut_paths(separator, np.arange(m, dtype=np.int32), np.ones(m)),
        "tableau": lambda: cut_tableau(separator, phases.state, phases.form.model_rows(np.ones(m))),
        "cliques": lambda: cut_cliques(separator, implications, PLENTY),
        "implied bounds": lambda: cut_implied_bounds(separator, implications),
        "zero-half": lambda: cut_zero_half(separator),
    }[name]()
    *lines, right = pool.select(x, 1000, 100_000)
    return dense(n, *lines), right


def cuts_of(root):
    return root.model.A.toarray()[root.own_rows :], root.model.row_upper[root.own_rows :]


def check_rounds(seed, found):
    model = model_of(seed)
    vertices, (root, limits) = Vertices(model), first_root(model)
    for _ in range(4):
        if root is None or root.result.status != "optimal":
            break
        for name in SEPARATORS:
            rows, right = separated(name, root.model, root.result.x, root.live.phases)
            assert np.all(rows @ root.result.x > right)
            vertices.assert_kept(rows, right)
            found[name] += len(right) * (len(vertices.points) > 0)
        if root := root.with_more_cuts(limits):
            vertices.assert_kept(*cuts_of(root))


def test_no_cut_removes_a_plan():
    found = Counter()
    for seed in range(90):
        check_rounds(seed, found)
    assert min(found[name] for name in SEPARATORS) >= 8, found


def test_the_check_sees_a_cut_that_is_one_rounding_too_tight():
    vertices = Vertices(Model([0, 0], [[3, -1]], -INF, 0, upper=1, integer=[False, True]))
    vertices.assert_kept(np.array([[1.0, 0]]), [np.nextafter(1 / 3, 1)])
    with pytest.raises(AssertionError):
        vertices.assert_kept(np.array([[1.0, 0]]), [1 / 3])


def has_cut(cuts, row, side):
    found = np.column_stack(cuts)
    wanted = np.array([*row, side], float)
    found /= np.linalg.norm(found, axis=1, keepdims=True)
    return np.isclose(found, wanted / np.linalg.norm(wanted), atol=1e-8).all(axis=1).any()


def binary_model(A, sides):
    return Model(np.zeros(len(A[0])), A, -INF, sides, upper=1, integer=True)


def test_a_cover_is_lifted():
    model = binary_model([[5, 5, 5, 11]], 12)
    assert has_cut(separated("paths", model, [0.7, 0.6, 0.5, 0.25]), [1, 1, 1, 2], 2)


def test_a_flow_cover_rests_on_variable_bounds():
    A = [[1, 1, 0, 0], [1, 0, -7, 0], [0, 1, 0, -5]]
    model = Model(np.zeros(4), A, -INF, [9, 0, 0], upper=[7, 5, 1, 1], integer=[0, 0, 1, 1])
    assert has_cut(separated("paths", model, [7, 2, 1, 0.4]), [1, 1, -4, -2], 3)


def test_a_path_cancels_the_stock_between_two_periods():
    A = [[1, -1, 0], [0, 1, 0], [1, 0, -10]]
    A = np.column_stack([A, [0, -1, 0]])
    model = Model(np.zeros(4), A, [2, 3, -INF], [2, 3, 0], 0, [10, 9, 1, 9], integer=[0, 0, 1, 0])
    rows, right = separated("paths", model, [5, 3, 0.5, 0])
    assert np.max((rows @ [5, 3, 0.5, 0] - right) / np.abs(rows[:, 2])) == pytest.approx(0.5)


def test_a_clique_takes_in_a_column_at_zero():
    pairs = [np.isin(range(4), pair) for pair in itertools.combinations(range(4), 2)]
    cuts = separated("cliques", binary_model(np.array(pairs, float), 1), [0.5, 0.5, 0.5, 0])
    assert has_cut(cuts, [1, 1, 1, 1], 1)


def test_an_odd_cycle_gives_a_zero_half_cut():
    model = binary_model(np.eye(5) + np.roll(np.eye(5), 1, axis=1), 1)
    assert has_cut(separated("zero-half", model, [0.5] * 5), [1] * 5, 2)


def test_probing_splits_a_summed_big_m_row():
    model = Model(np.zeros(3), [[1, 1, -8]], -INF, 0, upper=[4, 4, 1], integer=[0, 0, 1])
    assert has_cut(separated("implied bounds", model, [4, 0, 0.5]), [1, 0, -4], 0)


def test_the_pool_holds_a_cut_once_and_forgets_it_when_idle():
    model, pool = binary_model(np.eye(5) + np.roll(np.eye(5), 1, axis=1), 1), Pool(5, 100, 1000)
    for _ in range(3):
        separated("zero-half", model, [0.5] * 5, pool=pool)
    assert pool.count == 1
    for x, left in ((np.full(5, 0.4), 1), (np.zeros(5), 0)):
        for _ in range(20):
            assert len(pool.select(x, 10, 100)[3]) == 0
        assert pool.count == left
