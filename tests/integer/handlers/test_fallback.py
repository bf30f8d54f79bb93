"""Conditions beside awkward numbers, rays and wide integers."""

import json

import numpy as np
import pytest
from helpers import INF, worker_of

from adaptive import SOS, Indicator, Model, solve
from adaptive.core.turns import Turn
from adaptive.integer.fallback import ExactFallback


@pytest.mark.parametrize(
    ("model", "x"),
    [
        (Model([1, 1.5], [[1, 1]], 3, INF, [5, 0], 1e15, semicontinuous=[1, 0]), [0, 3]),
        (Model([-1, -1.5], [[1, 1]], -INF, 4e7, 0, [INF, 2.5e7], sos=[SOS(1, [0, 1])]), [4e7, 0]),
    ],
)
def test_the_exact_optimum_of_the_relaxation_is_no_plan(model, x):
    result = solve(model)
    assert (result.status, result.x.tolist(), result.objective) == ("optimal", x, model.c @ x)


def test_an_exact_plan_that_ties_with_the_incumbent_is_shown_to_lazy():
    model, verdicts = Model([1, 1], [[1, 1]], 1, upper=1, integer=True), set()
    for kept in np.eye(2):
        worker = worker_of(model, lazy=lambda _, kept=kept: (kept, 1, INF))
        worker.consider(kept)
        fallback = ExactFallback(worker.model, worker, has_handlers=True)
        fallback.advance(Turn(fallback))
        verdicts.add(fallback.exact.status)
        assert fallback.exact.x is None or fallback.exact.x.tolist() == kept.tolist()
    assert verdicts == {"optimal", "numerical_trouble"}


def test_wide_integers_are_restated_beside_lazy_rows():
    A, upper = [[4002, 4004, 8006, 6002, 1, 0]], [INF] * 5 + [1]
    model = Model([0, 0, 0, 0, 1, 0], A, 40000001, 40000001, upper=upper, integer=True)
    result = solve(model, lazy=lambda _: (np.arange(6) == 5, 1, INF), max_nodes=3000)
    assert (result.status, result.objective, result.x[5]) == ("optimal", 1, 1)


def test_check_takes_a_set_s_tiny_member_for_zero(cli, write):
    text = "max\n z\nst\n a: 1e9 x >= 100\n b: y >= 1\nsos\n s: S1:: x:1 y:2\nend\n"
    for record in ({"status": "unbounded", "ray": {"z": 1}}, {"status": "time_limit", "nodes": 1}):
        answer = write("s.json", json.dumps(record | {"x": {"x": 1e-7, "y": 1}}))
        [found] = cli("check", write("m.lp", text), answer, "--json").records
        assert (found["status"], found["violations"][0]["name"]) == ("invalid", "a")


def test_an_unbounded_model_with_an_indicator_ends():
    A = [[-4, 4, 0, 0, 0], [-2, 5, -4, -2, -1], [1, 0, -3, -4, 0], [-4, 0, 0, -3, 0]]
    limits = [-INF, 4.5, -INF, -INF], [15.5, 9.5, 7, 19], 0, [INF, INF, 8, INF, 1]
    kinds = {"integer": [1, 1, 0, 1, 1], "indicators": [Indicator(0, 4, 1)]}
    model = Model([3, -5, -5, 0, -2], A, *limits, sense="max", **kinds)
    assert solve(model, max_nodes=2000).status == "unbounded"
