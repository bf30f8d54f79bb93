"""Each primal heuristic on its own, and the budget that they share."""

import math

import numpy as np
import pytest
from helpers import assert_plan, solve_with, worker_of
from structured import plans, structured

from adaptive import Model, solve
from adaptive.core.limits import Limits, Stopped
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.integer._domain import Domain
from adaptive.integer.heuristics import budget
from adaptive.integer.heuristics._fixing import Fixer
from adaptive.integer.heuristics._jump import Jump
from adaptive.integer.heuristics.context import Context
from adaptive.integer.heuristics.scheduler import HEURISTICS
from adaptive.integer.presolve.schedule import presolved
from adaptive.integer.problem import first_problem
from adaptive.integer.search import Search
from adaptive.integer.tree.node_lp import NodeLP
from adaptive.integer.tree.root import Root
from adaptive.integer.worker import Offer, Worker
from adaptive.sparse._meter import Meter


@pytest.fixture(autouse=True)
def _quiet_floats():
    """As within `solve`."""
    with np.errstate(all="ignore"):
        yield


def assignment(seed, agents=5, jobs=20):
    """Generalised assignment: each job goes to one agent, and the agents have little room."""
    rng = np.random.default_rng(seed)
    size = rng.integers(5, 25, (agents, jobs))
    loads = np.kron(np.eye(agents), np.ones(jobs)) * size.ravel()
    room = np.floor(0.9 * size.sum(axis=1) / agents)
    A = np.vstack([np.tile(np.eye(jobs), agents), loads])
    sides = np.r_[np.ones(jobs), np.zeros(agents)], np.r_[np.ones(jobs), room]
    return Model(40 - size.ravel() + rng.integers(0, 9, size.size), A, *sides, 0, 1, integer=True)


def at_the_root(model, off=(), eager=False):
    """Return heuristics that have seen the first LP, and have done nothing yet."""
    worker, problem = worker_of(model, off, eager), first_problem(model)
    heuristics = Search(worker, presolve=True)._heuristics
    root = Root.first(model, Options(), worker.limits)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget.Budget, "run", lambda *_: None)
        heuristics.before_root(problem)
        heuristics.before_cuts(root)
    return heuristics, worker.store, NodeLP(problem, root, worker)


@pytest.mark.parametrize("name", [each.name for each in HEURISTICS if each.for_a_first_plan])
def test_each_finds_a_first_plan(name):
    model = assignment(0)
    heuristics, store, _ = at_the_root(model)
    for _ in range(30):
        if store.x is None:
            heuristics.run(name)
    assert_plan(model, store.x)


@pytest.mark.parametrize("name", [each.name for each in HEURISTICS if each.for_a_better_plan])
def test_each_improves_the_worst_plan(name):
    model = assignment(1)
    heuristics, store, node_lp = at_the_root(model, off=["polish"])
    worst = node_lp.offer(solve(model.replace(sense="max")).x).objective
    for _ in range(8):
        if store.objective == worst:
            heuristics.run(name)
    assert store.objective < worst < math.inf
    assert_plan(model, store.x)


def test_the_tree_finds_its_node_as_it_left_it(monkeypatch):
    monkeypatch.setattr(Worker, "offer", lambda *_: Offer(math.inf))
    heuristics, _, node_lp = at_the_root(assignment(2), eager=True)
    assert node_lp.solve()
    node_lp.domain.commit()
    heuristics.after_cuts(node_lp)
    assert node_lp.branch(0, 0.5, True)
    assert node_lp.solve()
    before = node_lp.domain.depth, node_lp.lower.tolist(), node_lp.upper.tolist()
    bound, spent = node_lp.lp.bound, heuristics._budget.spent
    heuristics.at_node()
    assert heuristics._budget.spent > spent
    assert (node_lp.domain.depth, node_lp.lower.tolist(), node_lp.upper.tolist()) == before
    assert node_lp.solve()
    assert node_lp.lp.bound == pytest.approx(bound)


def test_the_incumbent_guides_a_presolved_problem():
    model = assignment(3)
    model = model.replace(upper=np.arange(100) % 7 > 0)
    worker, best = worker_of(model), solve(model)
    worker.consider(best.x)
    problem = presolved(first_problem(model), "full", Parts(), lambda: None)
    context = Context(problem, worker, budget.Budget(worker, Parts()), np.random.default_rng(0))
    assert len(context.guide) < 100
    assert worker.offer(problem, context.guide).objective == best.objective


def test_verdicts_stand_with_every_heuristic_forced_on(monkeypatch):
    monkeypatch.setattr(budget.Budget, "_share", lambda _: 30)
    for seed in range(60):
        model = structured(seed, continuous=False)
        values = [model.c @ x + model.constant for x in plans(model)]
        best = (min if model.sense == "min" else max)(values, default=None)
        assert solve_with(model, eager=True, presolve=False).objective == pytest.approx(best), seed
    model = assignment(5)
    forced = solve_with(model, eager=True)
    monkeypatch.undo()
    assert (forced.status, forced.objective) == ("optimal", solve(model).objective)


def test_runs_repeat():
    first, second = (solve_with(assignment(4, 8, 40), eager=True, max_iter=8000) for _ in range(2))
    assert (first.nodes, first.x.tolist()) == (second.nodes, second.x.tolist())


def test_the_jump_returns_only_plans_below_the_cutoff():
    found = 0
    for model in map(structured, range(60)):
        jump, cutoff = Jump(model, Meter()), math.inf
        for _ in range(3):
            if (x := jump.search(cutoff, 1e5)) is None:
                break
            assert_plan(model, x)
            assert np.all((x == np.round(x))[model.integer])
            assert model.c @ x < cutoff
            cutoff, found = model.c @ x - 1e-6, found + 1
    assert found > 30


def test_a_limit_stops_an_endless_jump():
    limits = Limits(Options())
    jump = Jump(Model([1], [[2]], 1, 1, 0, 5, integer=True), Meter(limits.check_time))
    limits.cancel()
    with pytest.raises(Stopped):
        jump.search(math.inf, math.inf)


@pytest.mark.parametrize(("backtracks", "succeeds"), [(0, False), (5, True)])
def test_fixing_backtracks_from_a_dead_end(backtracks, succeeds):
    """With the first column at 0, each pair of the others would have to sum to 1."""
    A = [[1, 1, 1, 0], [1, 0, 1, 1], [1, 1, 0, 1]]
    domain = Domain(Model(np.zeros(4), A, 1, 1, 0, 1, integer=True))
    assert Fixer(domain, Meter()).fix_all(np.arange(4), np.zeros(4), backtracks) == succeeds
    assert not succeeds or domain.bounds()[0].tolist() == [1, 0, 0, 0]


def test_fixing_counts_what_propagation_has_fixed():
    domain = Domain(Model(np.zeros(6), np.kron(np.eye(2), np.ones(3)), 1, 1, 0, 1, integer=True))
    Fixer(domain, Meter()).fix_some(np.arange(6), np.ones(6), 3)
    assert [side.tolist() for side in domain.bounds()] == [[1, 0, 0, 0, 0, 0], [1, 0, 0, 1, 1, 1]]


def test_success_earns_more_turns_and_failure_uses_up_the_credit():
    worker = worker_of(assignment(0))
    store = worker.store
    store.objective, store.bound = 1000.0, 0.0
    account, turns = budget.Budget(worker, Parts()), []

    def improve():
        store.objective *= 0.9

    for _ in range(40):
        turns.append(account.next_of({"good": 1, "bad": 1}))
        account.run(turns[-1], improve if turns[-1] == "good" else lambda: None)
    assert turns.count("good") > 4 * turns.count("bad") > 0
    assert account.has_credit()
    account.run("bad", lambda: account.charge(1e7))
    assert not account.has_credit()
    worker.limits.iterations += 10**8
    assert account.has_credit()
