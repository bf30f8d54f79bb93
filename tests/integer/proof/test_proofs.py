"""`--exact` on integer models: each verdict against enumeration, and each proof through `check`."""

import csv
import json
from fractions import Fraction

import numpy as np
import pytest
from helpers import INF, INSTANCES, ROOT, public_models, random_model
from proofs import audited, is_valid, judged, outcome, record_of, without_the_ordinary_search
from vipr import verified

import adaptive
from adaptive import Model, Solver, solve
from adaptive.cli import terminal
from adaptive.core.answer import Answer
from adaptive.integer.proof import nodes, root, search
from adaptive.io.solutions.vipr import vipr_text

CASES = ROOT / "tests" / "numerics" / "cases"
with (CASES / "expected.csv").open() as lines:
    FILES = {row["file"]: row for row in csv.DictReader(lines) if row["file"].startswith("mip")}
PLANTS = INSTANCES / "plant-location.lp"


def knapsacks(seed=0, m=4, n=16, **more):
    rng = np.random.default_rng(seed)
    A = rng.integers(1, 1000, (m, n)) / 10
    c = np.round(A.sum(axis=0) / m) + rng.integers(0, 30, n)
    sides = {"row_upper": A.sum(axis=1) // 2, "upper": 1}
    return Model(c, A, **sides, **{"integer": True, "sense": "max", "constant": 7} | more)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_awkward_models(first):
    assert [k for k in range(first, first + 20) if outcome(k)[1] != "right"] == []


@pytest.mark.parametrize("seed", range(0, 100, 20))
def test_models_with_missing_bounds(seed):
    for model in map(random_model, range(seed, seed + 20)):
        if not model.shape[1]:
            continue
        model = model.replace(integer=np.arange(model.shape[1]) % 3 != 1)
        rough, exact = solve(model), solve(model, exact=True)
        assert judged(model, exact, rough.status, exact.exact and exact.exact.objective) == "right"
        assert rough.status != "optimal" or exact.objective == pytest.approx(rough.objective)


@pytest.mark.parametrize("name", FILES)
def test_file(cli, tmp_path, name):
    expected, proof = FILES[name], tmp_path / "proof.json"
    [record] = cli("solve", CASES / name, "--exact", "-o", proof, "--json").records
    assert record["status"] == expected["status"]
    assert record["exact"]["objective"] == (expected["objective"] or record["exact"]["objective"])
    ran = cli("check", CASES / name, proof, "--tolerance", 0, "--json")
    assert (ran.code, ran.records[0]["notes"]) == (0, [])
    assert ran.records[0]["gap"] == (0 if expected["objective"] else None)


@pytest.mark.parametrize(("path", "optimum"), public_models("miplib3", 100))
def test_miplib(path, optimum):
    model = adaptive.read(path)
    result = solve(model, exact=True)
    assert judged(model, result, "optimal", Fraction(str(optimum))) == "right"


FREE = {"lower": -INF, "integer": True}
NO_PLAN = {
    "a row misses its grid": Model([1, 1], [[2, -2]], 1, 1, **FREE),
    "two rows disagree on parity": Model(
        [0, 0, 0], [[1, -2, 0], [1, 0, -2]], [0, 1], [0, 1], **FREE
    ),
    "two rows of decimals disagree": Model(
        [1, 1, 1], [[0.1, -0.6, 0], [1.5, 0, -6]], [0.1, 3], [0.1, 3], integer=True
    ),
    "a fixed column hides the grid": Model(
        [1, 1, 1], [[4, -4, 1]], 3, 3, [0, 0, 2], [INF, INF, 2], integer=True
    ),
    "a range holds no whole number": Model([1], None, lower=0.2, upper=0.8, integer=True),
    "the relaxation is unbounded": Model([-1, 0], [[0, 2]], 1, 1, integer=[0, 1]),
    "the relaxation is infeasible": Model([1, 1], [[1, 1], [1, 1]], [3, -INF], [INF, 2], **FREE),
    "a third is not 0.3333333333": Model(
        [1, 1], [[3, -1], [1, 0]], [0, 0.3333333333], [0, 0.3333333333], integer=[0, 1]
    ),
}


@pytest.mark.parametrize("name", NO_PLAN)
def test_infeasibility_is_proven(name):
    result = solve(NO_PLAN[name], exact=True, max_nodes=200)
    assert judged(NO_PLAN[name], result, "infeasible", None) == "right"


def test_bounds_that_cross_beyond_the_floats(write):
    text = "min\n x\nst\n x >= 0\nbounds\n 1.00000000000000000001 <= x <= 1\ngeneral\n x\nend"
    model = adaptive.read(write("m.lp", text))
    assert judged(model, solve(model, exact=True), "infeasible", None) == "right"


def test_a_plan_that_is_not_the_best_is_replaced(monkeypatch):
    model = knapsacks()
    best = solve(model).objective
    poor = Answer(status="optimal", x=np.zeros(16), objective=7.0, nodes=1)
    monkeypatch.setattr("adaptive.integer.driver._Solve.answer", lambda *_, **__: poor)
    assert judged(model, solve(model, exact=True), "optimal", Fraction(best)) == "right"


def test_cuts_are_derived_and_shorten_the_tree(monkeypatch):
    model = adaptive.read(INSTANCES / "depot-location.lp")
    result = solve(model, exact=True)
    assert any(steps[1].startswith("split") for steps in result._certificate.cuts)
    assert judged(model, result, "optimal", Fraction(round(solve(model).objective))) == "right"
    monkeypatch.setattr(root, "_ROUNDS", 0)
    assert len(solve(model, exact=True)._certificate.tree) > len(result._certificate.tree)


def test_a_search_that_gives_up_its_cuts_begins_again(monkeypatch):
    model = knapsacks(seed=1)
    with_cuts = solve(model, exact=True)
    monkeypatch.setattr(search, "_MANY_EXACT", -1)
    monkeypatch.setattr(search, "_EXACT_SHARE", 0)
    monkeypatch.setattr(search, "_WEAK_SHARE", 1)
    result = solve(model, exact=True)
    assert len(result._certificate.cuts) < len(with_cuts._certificate.cuts)
    assert judged(model, result, "optimal", with_cuts.exact.objective) == "right"


def test_missing_bounds_need_no_exact_solves(monkeypatch):
    """The columns that buy more room have no bounds that any row implies."""
    base, solves = knapsacks(), []
    model = Model(
        np.append(base.c, [-2.3, -3.1, -1.7, -2.9]),
        np.hstack([base.A.toarray(), -np.eye(4) * [0.7, 1.3, 0.9, 1.1]]),
        row_upper=base.row_upper,
        upper=[1] * 16 + [INF] * 4,
        integer=np.arange(20) < 16,
        sense="max",
    )
    exactly = nodes.NodeSolver._exactly
    monkeypatch.setattr(nodes.NodeSolver, "_exactly", lambda *a: solves.append(1) or exactly(*a))
    result = solve(model, exact=True)
    assert is_valid(model, record_of(model, result))
    assert len(result._certificate.tree) > 10 * len(solves)


@pytest.mark.parametrize("sense", ["max", "min"])
@pytest.mark.parametrize("limit", [{"max_nodes": k} for k in (0, 2, 40)] + [{"max_iter": 300}])
def test_a_stop_proves_its_bound(limit, sense):
    model = knapsacks(n=30, m=6)
    model, sign = (model, 1) if sense == "max" else (model.replace(c=-model.c, sense=sense), -1)
    result = solve(model, exact=True, **limit)
    assert result.status == ("node_limit" if "max_nodes" in limit else "iteration_limit")
    assert result.nodes <= limit.get("max_nodes", INF)
    found = audited(model, record_of(model, result))
    assert (found.faults, found.findings, found.notes) == ([], [], [])
    assert sign * result.bound >= sign * float(found.bound) >= sign * solve(model).objective
    assert verified(vipr_text(model, result))[::sign][1] == found.bound - 7


@pytest.mark.parametrize("error", [None, KeyboardInterrupt])
def test_an_interrupted_proof_keeps_what_it_has(error):
    def stop(progress):
        is_due = progress.phase == "proof" and progress.nodes >= 60
        if is_due and error:
            raise error
        return is_due

    model = knapsacks(n=30, m=6)
    with without_the_ordinary_search():
        result = solve(model, exact=True, callback=stop)
    assert result.status == "interrupted"
    assert result.bound < solve(model, relax=True).objective
    assert is_valid(model, record_of(model, result))


def test_a_stop_before_the_proof_says_so():
    result = solve(
        knapsacks(), exact=True, callback=lambda progress: progress.objective is not None
    )
    assert (result.status, result.exact, result._certificate) == ("interrupted", None, None)
    assert "floating-point figures" in result.message


def test_a_live_solver_proves_each_model():
    solver = Solver(knapsacks())
    first = solver.solve(exact=True)
    solver.set_bounds(int(first.x.argmax()), upper=0)
    second = solver.solve(exact=True)
    assert second.exact.objective < first.exact.objective
    assert is_valid(solver.model, record_of(solver.model, second))


def test_the_certificate_goes_to_files_and_pipes_only(cli, tmp_path, monkeypatch):
    assert "leaf" not in (text := cli("solve", PLANTS, "--exact").out)
    assert "Proof:" in text
    [record] = cli("solve", PLANTS, "--exact", "--json").records
    assert record["stages"][-1]["name"] == "proof"
    monkeypatch.setattr(terminal, "is_watched", lambda: True)
    ran = cli("solve", PLANTS, "--exact", "--json", "-o", tmp_path / "p.json")
    assert "certificate" not in ran.records[0]
    assert "-o FILE.json" in ran.err
    assert json.loads((tmp_path / "p.json").read_text())["certificate"] == record["certificate"]


def test_a_conflict_is_that_of_the_relaxation():
    model = Model([1, 0], [[1, 1], [1, 1], [1, -1]], [5, -INF, -INF], [INF, 3, 100], integer=True)
    result = solve(model, exact=True, explain=True)
    assert result.conflict == solve(model, explain=True).conflict
    assert (len(result.conflict.rows), is_valid(model, record_of(model, result))) == (2, True)
    odd = solve(Model([1, 0], [[2, 2]], 3, 3, integer=True), exact=True, explain=True)
    assert (odd.status, odd.conflict) == ("infeasible", None)
