"""`interior="always"`: the same verdicts as a cold solve, and all that follows a solve."""

from functools import partial

import numpy as np
import pytest
from awkward import judged, passes_check
from helpers import INF, INSTANCES, assert_as_cold, assert_proven, random_model, transport_model
from interior_models import KINDS, packing, stages, troubled
from rational import true_verdict

import adaptive

inside = partial(adaptive.solve, interior="always")


@pytest.mark.parametrize("kind", KINDS)
def test_troubled_models(kind):
    for seed in range(3):
        model = troubled(kind, seed)
        exact = adaptive.solve(model, interior="never", exact=True)
        assert exact.status == (kind if kind in ("infeasible", "unbounded") else "optimal")
        for presolve in (True, False):
            result = inside(model, presolve=presolve)
            assert_as_cold(result, model, seed)
            assert_proven(model, result)
            optimum = exact.exact and exact.exact.objective
            assert judged(model, result, exact.status, optimum) == "right", seed
            assert presolve or "interior" in stages(result)


@pytest.mark.parametrize("kind", KINDS[:-2])
def test_the_engine_has_next_to_nothing_left_to_do(kind):
    """The remedies would hide an interior method or a crossover that fails."""
    for seed in range(3, 6):
        made = stages(inside(troubled(kind, seed), presolve=False))
        assert made["interior"] <= 30, seed
        assert set(made) <= {"ordering", "interior", "crossover", "clean-up", "exact"}, seed
        assert made.get("clean-up", 0) <= 3, seed


def test_random_models_against_rational_arithmetic():
    for seed in range(80):
        model = random_model(seed)
        result = inside(model, presolve=seed % 4 == 0)
        assert judged(model, result, *true_verdict(model)) == "right", seed


@pytest.mark.parametrize("presolve", [True, False])
def test_the_support_is_optimal(presolve):
    for model in (packing(40, ties=True), transport_model(0, 12), troubled("degenerate", 0)):
        result = inside(model, presolve=presolve)
        again = adaptive.solve(model, support=result.support)
        assert (again.iterations, again.objective) == (0, pytest.approx(result.objective))


def test_duals_and_ranges_are_those_of_a_cold_solve():
    model = packing(40)
    result, cold = inside(model, sensitivity=True), adaptive.solve(model, sensitivity=True)
    assert result.duals == pytest.approx(cold.duals, abs=1e-9)
    for name in ("slack", "row_range", "cost_range"):
        ours, theirs = (getattr(each.sensitivity, name) for each in (result, cold))
        np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=1e-9)


@pytest.mark.parametrize("kind", ["degenerate", "dependent rows", "free columns", "bad scaling"])
def test_exact(kind):
    model = troubled(kind, 1)
    result, cold = inside(model, exact=True), adaptive.solve(model, exact=True)
    assert result.exact.objective == cold.exact.objective
    assert passes_check(model, result)


@pytest.mark.parametrize("seed", range(3))
def test_explain(seed):
    model = troubled("infeasible", seed)
    conflict = inside(model, explain=True, presolve=False).conflict
    assert conflict.irreducible
    ends = {}
    for prefix, names, limits in (
        ("row_", model.row_names, conflict.rows),
        ("", model.column_names, conflict.bounds),
    ):
        ends[f"{prefix}lower"], ends[f"{prefix}upper"] = np.outer([-INF, INF], np.ones(len(names)))
        for name, side, value in limits:
            ends[prefix + side][list(names).index(name)] = value
    assert adaptive.solve(model.replace(**ends)).status == "infeasible"


def test_the_stages_and_the_log_show_what_ran(capsys):
    result = inside(packing(60, ties=True), log=True)
    made = stages(result)
    assert list(made)[:4] == ["presolve", "ordering", "interior", "crossover"]
    assert min(made["interior"], made["crossover"]) > 0
    assert sum(made.values()) == result.iterations
    assert {"interior", "crossover"} <= set(capsys.readouterr().out.split())


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_progress_is_in_the_terms_of_the_model(sense):
    model, seen = packing(40), []
    model = model.replace(c=model.c * (1e3 if sense == "min" else -1e3), sense=sense, constant=7e4)
    result = inside(model, callback=seen.append)
    last = [progress for progress in seen if progress.phase == "interior"][-1]
    assert (last.objective, last.bound) == pytest.approx([result.objective] * 2, rel=1e-6)


def test_the_command(cli, tmp_path):
    model, record, basis = INSTANCES / "workshop.mps", tmp_path / "s.json", tmp_path / "s.bas"
    flags = "--interior", "always", "--no-presolve", "--write-support", basis, "-o", record
    ran = cli("solve", model, *flags)
    assert (ran.code, "interior" in ran.out) == (0, True)
    assert cli("check", model, record).code == 0
    [again] = cli("solve", model, "--support", basis, "--json").records
    assert (again["status"], again["iterations"]) == ("optimal", 0)


def test_the_root_of_an_integer_model(interior_starts):
    model = adaptive.read(INSTANCES / "plant-location.lp")
    cold = adaptive.solve(model)
    assert not interior_starts
    result = inside(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(cold.objective))
    assert len(interior_starts) == 1


def test_small_integer_models():
    for seed in range(40):
        model = random_model(seed, 6)
        lower, upper = np.maximum(model.lower, -5), np.minimum(model.upper, 5)
        model = model.replace(lower=lower, upper=upper, integer=np.arange(len(lower)) % 3 > 0)
        assert_as_cold(inside(model, presolve=seed % 2 == 0), model, seed)


def test_a_solver_goes_on_from_the_support_of_the_crossover():
    solver = adaptive.Solver(packing(60))
    assert stages(solver.solve(interior="always"))["interior"] > 0
    assert solver.solve().iterations == 0
    solver.set_costs(0, -20)
    assert_as_cold(solver.solve(), solver.model)


@pytest.mark.parametrize("settings", [{"interior": "always"}, {"method": "interior"}], ids=str)
def test_a_warm_solver_starts_inside_if_asked(settings):
    solver = adaptive.Solver(packing(60))
    solver.solve()
    solver.set_costs(0, -20)
    result = solver.solve(**settings)
    assert_as_cold(result, solver.model)
    assert stages(result).get("interior", 0) > 0
    solver.set_costs(1, -20)
    assert_as_cold(solver.solve(), solver.model)
