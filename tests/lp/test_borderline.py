"""Models on the border between feasible and infeasible."""

import pytest
from helpers import (
    IN_FRACTIONS,
    INF,
    VARIANTS,
    assert_proven,
    disguised,
    oracle,
    random_model,
    transport_model,
)

from adaptive import Model, solve
from adaptive._dispatch import solve_observed
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.lp import race
from adaptive.lp.borderline import LeastViolation


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_row_that_pins_an_earlier_objective_at_its_optimum(variant):
    A = [[1.011, 0, 0.021], [159.315, 1, 0], [0, 0.004, 1], [0.007, 2.439, 198.17]]
    model = Model([-3, 0, 2], A, [13, 1, 3198, -INF], [INF, INF, INF, 633747.660043938])
    result = solve(model, **VARIANTS[variant])
    assert result.status == "optimal"
    assert_proven(model, result)


def test_what_floats_cannot_decide_is_left_to_exact_solving():
    A = [[155.304, 0], [0.038, 1.775], [702.925, 0.005]]
    model = Model([2, -1], A, [5913, 47, -INF], [INF, INF, 26763.093374476164])
    result = solve(model)
    assert (result.status, result.message) == ("infeasible", IN_FRACTIONS)
    assert solve(model, exact=True).status == "infeasible"


def test_least_violation_proves_just_the_infeasible_models():
    proofs = 0
    for seed in range(300):
        model = random_model(seed)
        is_infeasible = oracle(model)[0] == "infeasible"
        model = disguised(model, seed)
        result = LeastViolation(model, Limits(Options())).proof(clearly=True)
        assert (result is not None) == is_infeasible, seed
        if result:
            assert_proven(model, result)
            proofs += 1
    assert proofs > 50


@pytest.mark.parametrize("demand", [1, 2])
def test_large_potentials_lead_to_a_proof_or_change_nothing(monkeypatch, demand):
    model = transport_model(0, 40)
    model = model.replace(row_lower=model.row_lower * demand)
    plain = solve(model)
    monkeypatch.setattr(race, "_DIVERGENCE", -1.0)
    log = []
    result = solve_observed(model, Options(), log.append)
    assert "elastic" in {progress.phase for progress in log}
    assert (result.status, result.objective) == (plain.status, plain.objective)
    assert_proven(model, result)
