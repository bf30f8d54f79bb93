"""Lazy rows and the node limit."""

import itertools
import math
import runpy

import numpy as np
import pytest
from helpers import ROOT

import adaptive
from adaptive import SOS, Model, ModelError
from adaptive.io.writer import model_text

INF = math.inf
SQUARE = Model([1, 1], upper=5, sense="max")


def knapsacks(seed, n=24, **more):
    rng = np.random.default_rng(seed)
    A = rng.integers(20, 99, (5, n))
    fields = {"upper": 1, "integer": True, "sense": "max"} | more
    return Model(A.sum(axis=0) + rng.integers(0, 30, n), A, row_upper=A.sum(axis=1) // 2, **fields)


def hiding_rows(model):
    """Return the model with its first row alone, and a function that gives the worst other one."""
    A = model.A.toarray()

    def worst_row(x):
        assert np.all(~model.integer | (x == np.round(x)))
        excess = A @ x - model.row_upper
        i = excess.argmax()
        return (A[i], -INF, model.row_upper[i]) if excess[i] > 0 else None

    return model.replace(
        A=A[:1], row_lower=-INF, row_upper=model.row_upper[:1], row_names=None
    ), worst_row


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"integer": False},
        {"integer": np.arange(12) % 2},
        {"integer": False, "upper": INF, "sos": [SOS(1, range(6)), SOS(2, range(6, 12))]},
        {"integer": False, "lower": 0.8, "semicontinuous": True},
    ],
    ids=["binary", "continuous", "mixed", "sets", "semi"],
)
def test_hidden_rows_give_the_optimum_of_the_whole_model(more):
    for seed in range(4):
        whole = knapsacks(seed, 12, **more)
        part, lazy = hiding_rows(whole)
        result = adaptive.solve(part, lazy=lazy)
        assert (result.status, result.duals) == ("optimal", None)
        assert result.objective == pytest.approx(adaptive.solve(whole).objective)
        assert np.all(whole.A @ result.x <= whole.row_upper + 1e-6)


def test_a_column_that_presolve_would_fix_obeys_a_lazy_row():
    model = Model([1, 1], upper=9, integer=True)
    result = adaptive.solve(model, lazy=lambda x: ([[1, 0], [0, 2]], [3, 3], INF))
    assert (result.status, result.x.tolist()) == ("optimal", [3, 2])


def test_a_stop_holds_only_a_plan_that_was_accepted():
    whole = knapsacks(0)
    part, lazy = hiding_rows(whole)
    result = adaptive.solve(part, lazy=lazy, callback=lambda now: now.objective is not None)
    assert (result.status, lazy(result.x)) == ("interrupted", None)


def test_a_start_and_a_kept_plan_are_shown_to_the_function():
    solver, row = adaptive.Solver(SQUARE.replace(integer=True)), ([1, 1], -INF, 4)
    assert solver.solve().objective == 10
    assert solver.solve(lazy=lambda _: row).objective == 4
    with pytest.warns(adaptive.StartWarning, match="breaks a lazy row"):
        assert solver.solve(lazy=lambda _: row, start=[5, 5]).objective == 4
    assert solver.model.shape == (0, 2)


@pytest.mark.parametrize("row", [([1, 1], 11, INF), ([1, 1], 3, 2), ([0, 0], 1, INF)])
def test_lazy_rows_can_leave_no_plan(row):
    result = adaptive.solve(SQUARE, lazy=lambda _: row)
    assert (result.status, result.x, result.ray) == ("infeasible", None, None)


def test_tangents_end_within_the_tolerance():
    result = adaptive.solve(SQUARE, lazy=lambda x: (x / np.linalg.norm(x), -INF, 1))
    assert result.objective == pytest.approx(math.sqrt(2), abs=1e-6)


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        (SQUARE, {"lazy": lambda _: True}, r"None or \(A, lower, upper\), not True"),
        (SQUARE, {"lazy": lambda _: ([1, 1, 1], 0, 1)}, "bad rows: A has 3 columns"),
        (SQUARE, {"lazy": lambda _: ([1, math.nan], 0, 1)}, "bad rows: .* cannot be nan"),
        (SQUARE, {"lazy": lambda _: ([1, 1], None, 1)}, "bad rows: lower cannot be None"),
        (SQUARE, {"lazy": lambda _: None, "exact": True}, "exact=True cannot honour lazy rows"),
        (SQUARE.replace(upper=INF), {"lazy": lambda _: None}, "unbounded without its lazy rows"),
        (SQUARE.replace(upper=INF, integer=True), {"lazy": lambda _: None}, "unbounded without"),
    ],
)
def test_what_cannot_work_is_named(model, settings, cause):
    with pytest.raises(ModelError, match=cause):
        adaptive.solve(model, **settings)


def test_an_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        adaptive.solve(knapsacks(0), lazy=lambda _: 1 / 0)


@pytest.mark.parametrize("settings", [{"lazy": 3}, {"max_nodes": -1}, {"max_nodes": 1.5}])
def test_bad_keywords(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))} must be"):
        adaptive.solve(SQUARE, **settings)


def test_the_tour_is_the_shortest_of_all():
    shortest_tour = runpy.run_path(str(ROOT / "examples" / "travelling_salesman.py"))[
        "shortest_tour"
    ]
    towns = np.random.default_rng(1).integers(0, 20, (8, 2)) + np.repeat([[0], [100]], 4, axis=0)
    lengths = np.linalg.norm(towns[:, None] - towns, axis=2).round()
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, 8))])
    assert shortest_tour(towns)[0].objective == lengths[tours, np.roll(tours, 1, 1)].sum(1).min()


@pytest.mark.parametrize("most", [0, 7])
@pytest.mark.parametrize("more", [{}, {"integer": False, "lower": 1, "semicontinuous": True}])
def test_the_node_limit_stops_a_search(most, more):
    result = adaptive.solve(knapsacks(0, 40, **more), max_nodes=most)
    assert (result.status, result.nodes) == ("node_limit", most)
    assert result.bound > (result.objective or 0)


def test_the_node_limit_on_the_command_line(cli, write, tmp_path):
    model = write("m.lp", model_text(knapsacks(0, 40), "lp").text)
    ran = cli("solve", model, "--max-nodes", 3, "--json", "-o", tmp_path / "m.json")
    assert (ran.code, ran.records[0]["status"]) == (5, "node_limit")
    assert cli("check", model, tmp_path / "m.json").code == 0
    assert cli("solve", model, "--max-nodes", 0, "--relax").code == 0
