"""Rows that come and go in the tree: the pool, the user's cuts, and supports that outlive them."""

import runpy

import numpy as np
import pytest
from helpers import INF, ROOT, solve_with, worker_of

import adaptive
from adaptive import Model, ModelError
from adaptive.core.options import Options
from adaptive.integer.problem import first_problem
from adaptive.integer.tree import node_lp as node_lps
from adaptive.integer.tree.root import Root

tour_model = runpy.run_path(str(ROOT / "examples" / "travelling_salesman.py"))["tour_model"]


def pairs(n=9):
    """At most one of n binaries, stated in pairs, so that the relaxation takes half of each."""
    first, second = np.triu_indices(n, 1)
    A = (first[:, None] == np.arange(n)) | (second[:, None] == np.arange(n))
    return Model(1 + np.arange(n) / 100, A, row_upper=1, upper=1, integer=True, sense="max")


def test_a_cut_closes_the_root_and_sees_only_fractional_points():
    seen, off = [], ["heuristic", "separator", "presolver"]

    def clique(x):
        seen.append(x)
        return np.ones(9), -INF, 1

    plain, cut = solve_with(pairs(), off), solve_with(pairs(), off, cuts=clique)
    assert (cut.status, cut.objective) == ("optimal", plain.objective)
    assert cut.nodes == 1 < plain.nodes
    assert len(seen) == 1
    assert np.any(seen[0] % 1 != 0)


def test_cuts_that_do_nothing_change_nothing():
    for cuts in (lambda _: None, lambda _: (np.ones(9), -INF, 100)):
        assert solve_with(pairs(), ["separator", "presolver"], cuts=cuts).objective == 1.08
    assert adaptive.solve(pairs(), relax=True, cuts=pytest.fail).duals is not None


def test_bad_cuts_are_named():
    with pytest.raises(ModelError, match="cuts returned bad rows: A has 2 columns"):
        solve_with(pairs(), ["heuristic", "separator", "presolver"], cuts=lambda _: ([1, 1], 0, 1))
    with pytest.raises(ValueError, match="cuts must be"):
        adaptive.solve(pairs(), cuts=3)


def test_a_tour_passes_through_presolve_and_the_root_once(monkeypatch):
    model, lazy = tour_model(np.random.default_rng(0).integers(0, 1000, (40, 2)))
    stages, enter = [], adaptive.core.log.Log.enter
    monkeypatch.setattr(adaptive.core.log.Log, "enter", lambda *a: stages.append(a[1]) or enter(*a))
    result = adaptive.solve(model, lazy=lazy)
    assert (result.status, lazy(result.x)) == ("optimal", None)
    assert (stages.count("presolve"), stages.count("root")) == (1, 1)


@pytest.mark.parametrize("age", [0, 3])
def test_rows_that_age_out_at_once_do_not_change_the_optimum(monkeypatch, age):
    for seed in range(4):
        model, lazy = tour_model(np.random.default_rng(seed).integers(0, 100, (22, 2)))
        expected = adaptive.solve(model, lazy=lazy).objective
        with monkeypatch.context() as patch:
            for name, value in {"_POOL_AGE": age, "_CUT_AGE": age, "_IDLE_SHARE": 0}.items():
                patch.setattr(node_lps, name, value)
            assert solve_with(model, ["heuristic"], lazy=lazy).objective == expected


def test_a_saved_support_outlives_a_change_of_rows():
    rng = np.random.default_rng(0)
    model = Model(-rng.random(30), rng.random((12, 30)), row_upper=3, upper=1, integer=True)
    worker = worker_of(model, lazy=lambda _: None)
    root = Root.first(model, Options(), worker.limits)
    node_lp = node_lps.node_lp_of(first_problem(model), root, worker)
    assert node_lp.solve()
    saved, bound, j = node_lp.lp.save(), node_lp.lp.bound, int(node_lp.lp.x.argmin())
    # This row is broken only below the branch.
    worker.pool.add(worker.pool.batch_of(model.c - 50 * (np.arange(30) == j), bound - 45, INF))
    assert node_lp.branch(j, 0.5, True)
    assert not node_lp.solve() or node_lp.lp.bound > bound + 4
    assert node_lp.lp.row_ids.tolist() == [0]
    node_lp.domain.undo(0)
    node_lp.lp.restore(saved)
    assert node_lp.solve()
    assert (node_lp.lp.made, node_lp.lp.bound) == (0, pytest.approx(bound))


def test_presolve_leaves_the_members_of_a_set_alone():
    """Each of the first three is a duplicate or a slack that presolve would remove."""
    A, sos = [[1, 1, 1, 0], [0, 0, 0, 1]], [adaptive.SOS(1, [0, 1]), adaptive.SOS(1, [2, 3])]
    model = Model([1, 1, 0, -1], A, [-INF, -INF], [4e7, 5], upper=[3e7, 3e7, INF, INF], sos=sos)
    result = adaptive.solve(model.replace(row_lower=[4e7, -INF]))
    assert (result.objective, result.x.tolist()) == (0, [0, 0, 4e7, 0])
