"""Tolerated plans: they are kept apart, and stand only as a last resort."""

import math

import numpy as np
import pytest
from helpers import INF, solve_with

from adaptive import Model
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.integer import float_search
from adaptive.integer.store import Store

THIRD = 0.33333333


def plan(objective, doubt=Doubt.NONE, notes=Note.NONE):
    return Answer(
        status="interrupted", x=np.zeros(1), objective=objective, doubt=doubt, notes=notes
    )


def test_a_tolerated_plan_prunes_nothing():
    store = Store(Model([1.0]), 1.0)
    assert not store.add(plan(5, Doubt.PLAN))
    assert (store.x, store.cutoff, store.answer("time_limit").objective) == (None, math.inf, 5)
    assert store.add(plan(9))
    assert (store.cutoff, store.answer("time_limit").objective) == (pytest.approx(9), 9)
    assert store.answer("optimal").doubt == Doubt.PLAN
    assert store.add(plan(4))
    assert store.tolerated is None


def test_a_plan_that_fractions_have_refuted_yields_to_any_clean_one():
    store = Store(Model([1.0]), 1.0)
    store.add(plan(5, Doubt.PLAN, Note.NO_EXACT_PLAN))
    store.add(plan(9))
    store.add(plan(1, Doubt.PLAN, Note.NO_EXACT_PLAN))
    assert (store.tolerated, store.answer("optimal").objective) == (None, 9)


def test_a_lenient_search_proves_no_bound():
    store = Store(Model([1.0]), 1.0)
    store.add(plan(5, Doubt.PLAN))
    store.set_lenient(True)
    store.raise_bound(4)
    assert (store.cutoff, store.bound) == (pytest.approx(5), -math.inf)
    store.set_lenient(False)
    assert store.cutoff == math.inf


def rounded_shares(way_out):
    """Three thirds of eight digits must make 1, beside a knapsack. A dear switch may help them."""
    rng = np.random.default_rng(0)
    weights, values = rng.integers(20, 99, (2, 24))
    A = np.block([[np.ones(4), np.zeros(24)], [np.zeros(4), weights]])
    upper, c = np.r_[[THIRD] * 3, way_out, np.ones(24)], np.r_[0, 0, 0, -2000, values]
    limits = [1, -INF], [INF, 700]
    return Model(c, A, *limits, 0, upper, integer=np.arange(28) >= 3, sense="max")


@pytest.mark.parametrize("off", [(), ["exact fallback"]])
def test_where_every_plan_is_tolerated_the_best_one_stands(monkeypatch, off):
    monkeypatch.setattr(float_search, "_SECOND_EFFORT", 100)
    model = rounded_shares(way_out=0)
    best = solve_with(model.replace(row_lower=-INF)).objective
    result = solve_with(model, off, presolve=False, max_nodes=20_000)
    assert (result.status, result.objective) in (("optimal", best), ("infeasible", None))
    assert result.status == "infeasible" or "would otherwise be infeasible" in result.message


@pytest.mark.parametrize("presolve", [True, False])
def test_a_clean_plan_wins_over_a_better_one_that_is_tolerated(presolve):
    model = rounded_shares(way_out=1)
    best = solve_with(model.replace(row_lower=-INF)).objective
    result = solve_with(model, presolve=presolve, max_nodes=20_000)
    assert (result.status, result.objective) == ("optimal", best - 2000)
    assert "breaks" not in (result.message or "")
