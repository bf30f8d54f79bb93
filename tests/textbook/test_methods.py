import io
from fractions import Fraction

import numpy as np
import pytest
from helpers import INF, INSTANCES, assert_plan, assert_proven, transport_model

from adaptive import Model, ModelError, read, solve
from adaptive._dispatch import solve_observed
from adaptive.bench.families import klee_minty
from adaptive.core.options import Options
from adaptive.textbook import driver, loop, proof, steps
from adaptive.textbook.arithmetic import EXACT
from adaptive.textbook.problem import dense_problem

PLANE = read(INSTANCES / "pam-plane.lp")
DENSE = [{"method": "pam"}, {"method": "support", "tables": True}, {"method": "ellipsoid"}]
# Chvátal's example, on which Dantzig's rule returns to its first support after six pivots.
CYCLING = Model(
    [10, -57, -9, -24],
    [[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]],
    row_upper=[0, 0, 1],
    sense="max",
)


def lp(text):
    return read(io.StringIO(text))


def test_the_guard_ends_a_cycle(monkeypatch):
    result = solve(CYCLING, method="support", tables=True)
    assert (result.status, result.objective) == ("optimal", 1)
    assert any(step.get("cautious") for step in result.steps)
    monkeypatch.setattr(loop.CycleGuard, "note", lambda *_, **__: None)
    assert solve(CYCLING, method="support", tables=True, max_iter=60).status == "iteration_limit"


def test_direct_steps_run_until_beta_is_finite():
    model = lp("max\n - x + y + 2 z\nst\n x - y <= 1\n y - x + z <= 3\n 2 y - x <= 6\nend\n")
    result = solve(model, tables=True)
    kinds = [step["kind"] for step in result.steps[1:-1]]
    assert kinds[0] == "support"
    assert kinds == sorted(kinds, reverse=True)
    assert result.objective == solve(model).objective


def test_duals_do_not_rest_on_derived_bounds():
    model = lp("max\n y\nst\n a: x <= 2\n b: y - 3 x <= 0\nend\n")
    result = solve(model, tables=True)
    assert result.steps[0]["derived"]["upper"]["y"] == "b"
    assert (result.duals.tolist(), result.reduced_costs.tolist()) == ([3, 1], [0, 0])


def test_a_redundant_row_keeps_its_artificial_column():
    model = Model([1, 2], [[1, 1], [2, 2]], [3, 6], [3, 6], sense="max")
    for support in (None, "x1,r2"):
        result = solve(model, tables=True, support=support)
        assert result.exact == (6, (0, 3))
        assert any(name.startswith("a_") for name in result.steps[-1]["support"])


def test_fractions_come_from_the_text():
    result = solve(lp("max\n x\nst\n 0.3 x <= 0.1000000000000000000001\nend\n"), method="pam")
    assert result.exact.x == (Fraction("0.1000000000000000000001") / Fraction("0.3"),)


@pytest.mark.parametrize(
    "rows", ["x >= 1.00000000000000000001\n x <= 1", "1.00000000000000000001 <= x <= 1"]
)
def test_infeasible_by_less_than_a_float_shows(rows):
    assert solve(lp(f"max\n x\nst\n {rows}\nend\n"), method="pam").status == "infeasible"


def test_an_answer_beyond_floats_is_not_claimed():
    model = Model([2e200], [[2e-200]], row_upper=2e200, sense="max")
    assert solve(model, method="pam").status == "numerical_trouble"


def test_the_exact_checks_refuse_false_evidence():
    problem = dense_problem(PLANE, EXACT)
    x, u, hair = EXACT.array([12, 28]), EXACT.array([10, 320, 0]), Fraction(1, 10**40)
    assert proof.solved(problem, x, u, 0).status == "optimal"
    assert proof.solved(problem, x + hair, u, 1) is None
    assert proof.solved(problem, x - hair, u, 0) is None
    assert proof.solved(problem, x, u - hair, 1) is None
    assert proof.infeasible(problem, u) is None
    assert proof.unbounded(problem, x, EXACT.array([1, 0])) is None


def test_fractions_take_over_where_floats_fail(monkeypatch):
    model = transport_model(0, 7)
    assert solve(model, method="pam").exact is None
    monkeypatch.setattr(driver, "_proven", lambda *_: None)
    assert solve(model, method="pam").exact.objective == solve(model).objective


@pytest.mark.parametrize("start", [[11, 27], np.array([11.0, 27]), {"x2": 27, "x1": Fraction(11)}])
def test_a_start_is_an_array_or_a_mapping(start):
    assert solve(PLANE, method="pam", start=start).steps[1]["F"] == 3820


def test_a_start_in_rounded_floats_is_mended():
    model = Model([1, 2], [[3, 3]], 2, 2, sense="max")
    result = solve(model, method="pam", start=[1 / 3, 1 / 3])
    assert result.steps[0]["phase"] == 1
    assert result.exact.x == (0, Fraction(2, 3))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [11, 30]}, "breaks row 'r1': 505/2 is above 240"),
        ({"start": [-1, 0]}, "bounds of column 'x1': -1 is below 0"),
        ({"start": [1]}, "1 values, but the model needs 2"),
        ({"start": [1, np.nan]}, "column 'x2' must be a number"),
        ({"start": {"x1": 1, "x2": 1, "y": 1}}, "'y', which is not a column"),
        ({"support": "x1,x2"}, "a column for each row: 3, not 2"),
        ({"support": "x1,x2,y"}, "'y', which is no column"),
        ({"support": "x1,x2,x1"}, "'x1' twice"),
    ],
)
def test_a_bad_start_is_named(options, message):
    with pytest.raises(ModelError, match=message):
        solve(PLANE, method="pam", **options)


def test_a_singular_support_is_named():
    model = Model([1, 1], [[1, 2], [2, 4]], row_upper=4, column_names=["s[1,2]", "t"])
    with pytest.raises(ModelError, match=r"singular: column 't' depends on 's\[1,2\]'"):
        solve(model, method="pam", support="s[1,2], t")


@pytest.mark.parametrize(
    ("method", "setting"),
    [("dual", {"tables": True}), ("pam", {"gap": 0.1}), ("ellipsoid", {"start": [0, 0]})],
)
def test_a_method_refuses_what_it_lacks(method, setting):
    with pytest.raises(ValueError, match=f"^{next(iter(setting))} needs method="):
        solve(PLANE, method=method, **setting)


def test_a_partial_start_is_completed():
    first = solve(PLANE, tables=True, start={"x1": 1}).steps[1]["x"]
    assert (first["x1"], first["x2"]) == (1, 0)


@pytest.mark.parametrize(
    ("columns", "options", "remedy"),
    [
        (1001, {"method": "pam"}, 'method="adaptive"'),
        (201, {"tables": True}, "tables=False"),
        (41, {"method": "ellipsoid"}, 'method="adaptive"'),
    ],
)
def test_sizes(columns, options, remedy):
    assert solve(Model(np.ones(columns - 1), upper=0), **options).status == "optimal"
    with pytest.raises(ModelError, match=f"takes up to .* use {remedy}"):
        solve(Model(np.ones(columns)), **options)


@pytest.mark.parametrize(
    ("shape", "shown"), [((20, 40), True), ((21, 40), False), ((20, 41), False)]
)
def test_tables_unasked(shape, shown):
    model = Model(np.ones(shape[1]), np.ones(shape), row_upper=INF)
    assert (solve(model, method="pam").steps is not None) == shown


def test_only_so_many_iterations_are_recorded(monkeypatch):
    monkeypatch.setattr(steps, "MOST_ITERATIONS", 5)
    result = solve(klee_minty(4).model, method="support", tables=True)
    assert [step["iteration"] for step in result.steps[1:]] == [1, 2, 3, 4, 5, 15]


@pytest.mark.parametrize("options", DENSE)
def test_limits_and_ctrl_c_leave_what_is_valid(options):
    def interrupt(progress):
        if progress.iteration:
            raise KeyboardInterrupt

    assert solve(PLANE, time_limit=0, **options).status == "time_limit"
    stopped = solve(PLANE, max_iter=1, **options)
    interrupted = solve_observed(PLANE, Options(**options), interrupt)
    assert (stopped.status, interrupted.status) == ("iteration_limit", "interrupted")
    for result in (stopped, interrupted):
        assert_plan(PLANE, result.x)
        assert result.iterations == 1
        assert result.objective < 4000
        assert result.bound is None or result.bound >= 4000 - 1e-9


@pytest.mark.parametrize("options", DENSE)
@pytest.mark.parametrize("name", ["workshop.mps", "diet.lp"])
def test_the_other_instances(name, options):
    model = read(INSTANCES / name)
    result = solve(model, **options)
    assert_proven(model, result)
    assert result.duals == pytest.approx(solve(model).duals)
