import numpy as np
import pytest
from helpers import INF, INSTANCES, assert_plan, assert_proven, public_models

import adaptive
from adaptive import Model, StartWarning, solve
from adaptive._dispatch import solve_observed
from adaptive.bench.integer_families import INTEGER_FAMILIES
from adaptive.bench.rivals import run_highs
from adaptive.core.options import Options
from adaptive.integer.heuristics._neighbourhood import Neighbourhood

PLANTS = INSTANCES / "plant-location.lp"


def knapsacks(seed=0, m=5, n=30):
    rng = np.random.default_rng(seed)
    A = rng.integers(1, 100, (m, n))
    c = A.sum(axis=0) // m + rng.integers(0, 30, n)
    return Model(c, A, row_upper=A.sum(axis=1) // 2, upper=1, integer=True, sense="max")


def assert_whole_plan(model, result):
    assert_plan(model, result.x)
    assert np.all((result.x == np.round(result.x))[model.integer])
    assert result.objective == pytest.approx(model.c @ result.x + model.constant)


@pytest.mark.filterwarnings("ignore::adaptive.ReadWarning")
@pytest.mark.parametrize(("path", "optimum"), public_models("miplib3"))
def test_miplib(path, optimum):
    model = adaptive.read(path)
    result = solve(model)
    assert (result.status, result.objective) == (
        "optimal",
        pytest.approx(optimum, abs=1e-6, rel=1e-7),
    )
    assert_whole_plan(model, result)


@pytest.mark.parametrize("family", INTEGER_FAMILIES)
def test_families_agree_with_highs(family):
    for n, seed in ((1, 0), (2, 1), (3, 2), (4, 3)):
        model = INTEGER_FAMILIES[family].build(n, seed)
        assert solve(model).objective == pytest.approx(run_highs(model, Options()).objective)


def test_a_limit_leaves_the_incumbent_and_a_valid_bound():
    model = knapsacks()
    full, held = solve(model), 0
    for limit in np.linspace(0, full.iterations - 1, 25).astype(int):
        result = solve(model, max_iter=limit)
        assert (result.status, result.iterations) == ("iteration_limit", limit)
        assert result.bound is None or result.bound >= full.objective
        if result.x is not None:
            assert_whole_plan(model, result)
            held += 1
    assert held > 15


def test_ctrl_c_leaves_the_incumbent():
    def interrupt(progress):
        if progress.nodes > 20:
            raise KeyboardInterrupt

    result = solve_observed(knapsacks(), Options(), interrupt)
    assert result.status == "interrupted"
    assert result.objective < result.bound


@pytest.mark.parametrize("setting", [{"gap": 0.03}, {"eps": 30}])
def test_a_gap_saves_nodes(setting):
    full, result = solve(knapsacks()), solve(knapsacks(), **setting)
    assert result.status == "gap_reached"
    assert result.nodes < full.nodes
    assert (
        full.objective
        <= result.bound
        <= result.objective + setting.get("eps", 0.03 * result.objective)
    )


def test_a_start_is_the_first_incumbent():
    model = knapsacks()
    best = solve(model)
    assert solve(model, start=best.x, max_iter=0).objective == best.objective
    assert solve(model, start=best, max_iter=0).objective == best.objective


@pytest.mark.parametrize(
    ("start", "message"),
    [
        (np.ones(30), "breaks row .* no plan was found near it"),
        (np.full(30, 0.5), "0.5; it is repaired"),
    ],
)
def test_a_bad_start_gets_a_warning(start, message):
    with pytest.warns(StartWarning, match=message):
        assert solve(knapsacks(), start=start).status == "optimal"


def test_a_start_may_give_the_integers_alone():
    model = adaptive.read(PLANTS)
    assert solve(model, start={"open_1": 1}).objective == solve(model).objective


def test_an_unbounded_model_comes_with_a_whole_plan():
    model = Model([-1, 0], [[2, -3]], 1, 1, integer=True)
    result = solve(model)
    assert result.status == "unbounded"
    assert_proven(model, result)
    assert_whole_plan(model, result)


def test_an_unbounded_relaxation_without_a_whole_plan_is_infeasible():
    result = solve(Model([-1, 0], [[2, -2]], 1, 1, integer=True))
    assert (result.status, result.ray) == ("infeasible", None)
    assert "whole values" in result.message


def test_columns_with_no_bounds_do_not_lead_the_search_on_for_ever():
    A = [[0, 2, 0, -4, 3, -1], [-2, 2, 4, 3, 4, -3]]
    bounds = [-INF, -1, -INF, 0, -INF, -1], [INF, INF, INF, 1, INF, 2]
    model = Model(np.zeros(6), A, 1, [1, 1.5], *bounds, integer=True)
    assert solve(model, max_iter=100_000).status == "optimal"


def test_an_infeasible_relaxation_gives_its_ray_and_conflict():
    model = Model([1, 1], [[1, 1], [1, 1]], [3, -INF], [INF, 2], integer=True)
    result = solve(model, explain=True)
    assert_proven(model, result)
    assert len(result.conflict.rows) == 2


@pytest.mark.parametrize("presolve", [True, False])
def test_a_switch_that_is_nearly_off_lets_nothing_through(presolve):
    model = Model([0, 3, 50], [[1, 0, -1e9], [1, 1, 0]], [-INF, 20], [0, INF], integer=[0, 0, 1])
    assert solve(model, presolve=presolve).objective == 50


def test_a_rounding_error_in_a_side_fixes_no_column():
    model = Model([1, 1], [[5.5, 2.5]], row_lower=0.1 + 0.2 - 0.3, upper=1, integer=True)
    assert solve(model).objective == 0


def test_the_neighbourhood_search_mends_a_point_and_then_swaps():
    model = Model([-3, -4, -9], [[1, 1, 1]], 1, 1, upper=1, integer=True)
    assert Neighbourhood(model).search(np.array([1.0, 1, 0])).tolist() == [0, 0, 1]
    assert Neighbourhood(model.replace(row_lower=4, row_upper=4)).search(np.zeros(3)) is None


def test_the_command(cli):
    ran = cli("solve", PLANTS)
    assert ran.out.split("\n")[2].split()[::5] == ["nodes", "gap"]
    assert "Nodes:" in ran.out
    [record] = cli("solve", PLANTS, "--json").records
    assert (type(record["nodes"]), record["duals"]) == (int, None)
    assert cli("solve", PLANTS, "--json", "--relax").records[0]["relaxed"]


@pytest.mark.parametrize(
    "flag",
    [
        "--sensitivity",
        "--tables",
        "--method=pam",
        "--support=a",
        "--write-support=s.bas",
    ],
)
def test_what_has_no_meaning_with_integers_is_refused(cli, flag):
    ran = cli("solve", PLANTS, flag)
    assert ran.code == 2
    assert "has no meaning with integer variables" in ran.err
    assert "--relax" in ran.err


@pytest.mark.parametrize("family", INTEGER_FAMILIES)
def test_generate_is_seeded_and_gave_the_instances(cli, family):
    header, _, text = (INSTANCES / f"{family}.lp").read_text().partition("\\ adaptive generate")
    command, _, model = text.partition("\n")
    assert header.startswith("\\ ")
    assert cli("generate", *command.split()).out == model
    assert cli("generate", *command.split(), "--seed", 99).out != model
