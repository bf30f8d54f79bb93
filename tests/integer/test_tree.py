"""The node loop and its conflict analysis, with no heuristic or cut to hide a lost plan."""

import numpy as np
import pytest
from helpers import INF, worker_of

from adaptive import Model
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.integer._domain import Domain
from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.problem import Problem
from adaptive.integer.search import Search
from adaptive.integer.tree import _tree
from adaptive.integer.tree.enforcement import Enforcement
from adaptive.integer.tree.node_lp import NodeLP
from adaptive.integer.tree.root import Root


def all_points(model):
    return np.indices(model.upper.astype(int) + 1).reshape(len(model.c), -1).T.astype(float)


def tight_model(seed):
    """Narrow ranged rows around a known plan, on integers with two to four values."""
    rng = np.random.default_rng(seed)
    m, n = 4, 12
    A = rng.integers(-9, 10, (m, n)) * (rng.random((m, n)) < 0.8) / rng.choice([1, 8])
    upper = rng.choice([1, 1, 1, 1, 2, 3], n)
    centre, room = A @ rng.integers(upper + 1), np.abs(A).max() * rng.choice([0, 0, 0.25], m)
    return Model(rng.integers(-9, 10, n), A, centre - room, centre + room, 0, upper, integer=True)


def with_slacks(model):
    """Return the same model with a continuous column for each row, and a map of plans to it."""
    A, (m, n) = model.A.toarray(), model.shape
    wider = Model(
        np.append(model.c, np.zeros(m)),
        np.block([[A, -np.eye(m)], [np.zeros((m, n)), np.eye(m)]]),
        np.append(np.zeros(m), model.row_lower),
        np.append(np.zeros(m), model.row_upper),
        np.append(model.lower, np.full(m, -INF)),
        np.append(model.upper, np.full(m, INF)),
        integer=np.arange(n + m) < n,
    )
    return wider, lambda x: np.append(x, A @ x)


def plans_of(model):
    """Return all of them, the best first. Eighths add up exactly."""
    points = all_points(model)
    rows = points @ model.A.toarray().T
    plans = points[((model.row_lower <= rows) & (rows <= model.row_upper)).all(axis=1)]
    return plans[np.argsort(plans @ model.c, kind="stable")]


@pytest.fixture
def clauses(monkeypatch):
    """Gather each clause with the cutoff under which it was learnt."""
    learnt, check = [], NodeLP._check_clause

    def gather(node_lp, plan, literals):
        learnt.append((literals, node_lp.cutoff()))
        check(node_lp, plan, literals)

    monkeypatch.setattr(NodeLP, "_check_clause", gather)
    return learnt


def searched(model, debug_plan, off=("heuristic", "separator")):
    worker = worker_of(model, off)
    search = Search(worker, presolve=False)
    with np.errstate(all="ignore"):  # as in `solve`
        search.run(Problem(model, debug_plan=debug_plan))
    assert search.unresolved_bound == INF
    return worker.store


@pytest.mark.parametrize("is_mixed", [False, True])
def test_no_clause_rules_out_a_better_plan(clauses, is_mixed):
    count = 0
    for seed in range(30):
        model = tight_model(seed)
        plans = plans_of(model)
        solved, image = with_slacks(model) if is_mixed else (model, np.array)
        clauses.clear()
        assert searched(solved, image(plans[0])).objective == plans[0] @ model.c, seed
        n = solved.shape[1]
        for literals, cutoff in clauses:
            kept = [plans[:, b] >= end if b < n else plans[:, b - n] <= end for b, end in literals]
            assert not np.all([plans @ model.c < cutoff, *kept], axis=0).any(), seed
        count += len(clauses)
    assert count > 200


def test_a_conflict_that_removes_the_debug_plan_fails():
    """A point that is no plan stands in for one that a wrong clause would remove."""
    off = "heuristic", "separator", "presolver"
    models = map(tight_model, range(10))
    with pytest.raises(AssertionError, match="a conflict has ruled out"):
        [searched(model, np.where(model.c < 0, model.upper, 0.0), off) for model in models]


def test_a_cut_that_removes_the_debug_plan_fails():
    model = Model([-1, -1], [[2, 2]], row_upper=3, upper=1, integer=True)
    with pytest.raises(AssertionError, match="after a round of cuts"):
        searched(model, np.array([1, 0.5]), off=["heuristic", "presolver"])


@pytest.mark.parametrize("limit", ["SUPPORT_BYTES", "MOST_BYTES"])
def test_a_search_that_is_short_of_memory_finds_the_optimum(clauses, monkeypatch, limit):
    monkeypatch.setattr(_tree, limit, 0)
    for seed in range(12):
        model = tight_model(seed)
        best = plans_of(model)[0]
        assert searched(model, best).objective == best @ model.c, seed


def test_a_tree_with_no_room_leaves_no_node_open(clauses, monkeypatch):
    monkeypatch.setattr(_tree, "MOST_BYTES", 0)
    rng, options = np.random.default_rng(0), Options()
    A = rng.integers(100, size=(2, 14))
    model = Model(
        rng.random(14), A, A[:, ::2].sum(axis=1), A[:, ::2].sum(axis=1), 0, 1, integer=True
    )
    worker, problem = worker_of(model, ["heuristic"]), Problem(model)
    root = Root.first(model, options, worker.limits)
    node_lp, heuristics = NodeLP(problem, root, worker), Heuristics(worker, Parts(), None)
    heuristics.before_root(problem)
    tree = _tree.Tree(node_lp, Enforcement(node_lp), heuristics, root.bound)
    tree.advance(0)
    assert tree.nodes > 20
    assert tree.bound == INF


def test_propagation_after_any_undo_is_that_of_a_new_domain():
    for seed in range(40):
        model, rng = tight_model(seed), np.random.default_rng(seed)
        domain = Domain(model)
        assert domain.propagate()
        depths = [domain.depth]
        for _ in range(30):
            depths = depths[: rng.integers(max(len(depths) - 2, 0), len(depths)) + 1]
            domain.undo(depths[-1])
            lower, upper = (side.copy() for side in domain.bounds())
            j = rng.integers(len(lower))
            lower[j] = upper[j] = rng.integers(lower[j], upper[j] + 1)
            fresh = Domain(model.replace(lower=lower, upper=upper))
            holds = domain.restrict(j, lower[j], upper[j]) and domain.propagate()
            assert holds == fresh.propagate(), seed
            if holds:
                assert np.array_equal(domain.bounds(), fresh.bounds()), seed
                depths.append(domain.depth)
