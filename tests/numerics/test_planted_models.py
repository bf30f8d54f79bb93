"""A slice of the seeded models of `planted`, which are too large to enumerate."""

from collections import Counter

import numpy as np
import pytest
from awkward import judged
from helpers import solve_with
from planted import outcomes, planted

from adaptive import solve


@pytest.mark.parametrize("first", [0, 36])
def test_no_verdict_is_wrong(first):
    seen = Counter()
    for seed in range(first, first + 36):
        for status, judgement in outcomes(seed):
            assert judgement == "right", seed
            seen[status] += 1
    assert len(seen) == 3


@pytest.mark.parametrize("seed", range(12))
def test_what_is_planted_is_what_fractions_find(seed):
    model, status, optimum = planted(seed)
    result = solve(model, exact=True, max_nodes=4000)
    assert result.status == status
    assert status != "optimal" or result.exact.objective == optimum


def test_nearly_dependent_rows_are_not_taken_for_a_plan():
    """Floats find an optimum that breaks a row by 6, which its limit of 1e8 tolerates."""
    model, status, optimum = planted(93)
    assert judged(model, solve(model), status, optimum) == "right"


@pytest.mark.parametrize("seed", [26, 110, 122])
def test_a_big_m_that_the_lp_s_tolerance_opens_does_not_stall_the_floats(seed):
    model, status, optimum = planted(seed)
    result = solve_with(model, ["exact fallback"], max_nodes=1000)
    assert judged(model, result, status, optimum) == "right"
    assert np.all((result.x == np.round(result.x))[model.integer])
