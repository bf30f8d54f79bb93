"""Seeded random models: the engine gives the verdict, and the evidence must stand by itself."""

import math
from collections import Counter
from itertools import pairwise

import pytest
from helpers import assert_plan, assert_proven, disguised, random_model

from adaptive import solve
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.textbook import loop
from adaptive.textbook.arithmetic import FLOAT
from adaptive.textbook.driver import solve_in

METHODS = {
    "long": {"method": "pam"},
    "short": {"method": "pam", "step": "short"},
    "support": {"method": "support"},
}


def agreeing(models, attempt):
    """Yield the results, each checked against the engine's; every verdict must occur."""
    seen = Counter()
    for seed, model in enumerate(models):
        expected, result = solve(model), attempt(model)
        assert result.status == expected.status, seed
        assert_proven(model, result)
        if result.status == "optimal":
            assert result.objective == pytest.approx(expected.objective, rel=1e-7, abs=1e-7), seed
        seen[result.status] += 1
        yield result
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 2


def assert_monotone(step):
    """F never falls. β never rises, except as the direct method changes its support."""
    before, moved, after = (
        math.inf if step[key] is None else step[key] for key in ("beta", "new_beta", "final_beta")
    )
    assert step["new_F"] >= step["F"]
    if before < math.inf:
        assert moved == before - (step["new_F"] - step["F"])
    if step["kind"] == "pam":
        assert after <= moved <= before
    if step.get("t"):
        sigmas = pairwise([0, *step["sigmas"].values()])
        drops = (s * (b - a) for s, (a, b) in zip(step["slopes"][:-1], sigmas, strict=False))
        assert after == moved + sum(drops)


@pytest.mark.parametrize("method", METHODS)
def test_fractions(method):
    degenerate = 0
    models = map(random_model, range(250))
    for result in agreeing(models, lambda model: solve(model, tables=True, **METHODS[method])):
        for step in result.steps:
            if "theta" in step:
                assert_monotone(step)
                degenerate += step["theta"] == 0
                if method != "support":
                    assert step["kind"] == "pam" or step["beta"] is None
    assert degenerate > 30


@pytest.mark.parametrize("method", ["long", "support"])
def test_blands_rule_throughout(method, monkeypatch):
    monkeypatch.setattr(
        loop.CycleGuard, "note", lambda self, *_, **__: vars(self).update(cautious=True)
    )
    models = map(random_model, range(300, 400))
    for result in agreeing(models, lambda model: solve(model, tables=True, **METHODS[method])):
        for step in result.steps:
            if "theta" in step:
                assert step["cautious"]
                assert_monotone(step)


@pytest.mark.parametrize("method", METHODS)
def test_floats(method):
    options = Options(**METHODS[method])
    models = (disguised(random_model(seed, 25), seed, 1) for seed in range(70))
    results = agreeing(models, lambda model: solve_in(FLOAT, model, options, Limits(options)))
    assert all(result.exact is None for result in list(results))


def test_ellipsoid():
    models = (random_model(seed, 5) for seed in range(120))
    assert len(list(agreeing(models, lambda model: solve(model, method="ellipsoid")))) == 120


@pytest.mark.parametrize("method", ["pam", "support"])
def test_from_the_middle_of_two_plans(method):
    tried = 0
    for model in map(random_model, range(500, 600)):
        best, worst = (solve(model, method="pam", tables=False, sense=s) for s in ("max", "min"))
        if best.status == "optimal" and worst.exact:
            start = [(a + b) / 2 for a, b in zip(best.exact.x, worst.exact.x, strict=True)]
            result = solve(model, method=method, sense="max", start=start, tables=True)
            assert result.exact.objective == best.exact.objective
            assert list(result.steps[1]["x"].values())[: len(start)] == start
            tried += 1
    assert tried > 30


@pytest.mark.parametrize("method", ["pam", "support", "ellipsoid"])
def test_a_stop_by_eps_is_within_eps(method):
    early = 0
    for model in (random_model(seed, 6) for seed in range(700, 850)):
        best = solve(model)
        if best.status == "optimal":
            result = solve(model, method=method, eps=3, tables=method == "support")
            assert_plan(model, result.x)
            low, high = sorted([result.objective, result.bound])
            assert low - 1e-6 <= best.objective <= high + 1e-6 <= low + 3 + 1e-6
            early += result.status == "gap_reached"
    assert early > 3
