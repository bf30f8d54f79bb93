"""Seeded random models: HiGHS gives the verdict, and the evidence must stand by itself."""

from collections import Counter

import pytest
from helpers import VARIANTS, assert_proven, disguised, oracle, random_model

from adaptive import solve


def agree(seeds, size, decades=0):
    seen = Counter()
    for seed in seeds:
        model = random_model(seed, size)
        status, objective = oracle(model)
        seen[status] += 1
        if decades:
            model = disguised(model, seed, decades)
        for variant, options in VARIANTS.items():
            result = solve(model, **options)
            assert result.status == status, (seed, variant)
            assert_proven(model, result)
            if status == "optimal":
                assert result.objective == pytest.approx(objective, rel=1e-7, abs=1e-7), seed
    return seen


@pytest.mark.parametrize("first", range(0, 2500, 500))
def test_small_models(first):
    seen = agree(range(first, first + 500), size=8)
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 50


def test_larger_models():
    assert len(agree(range(3000, 3300), size=40)) == 3


def test_badly_scaled_models():
    assert len(agree(range(4000, 4400), size=12, decades=4)) == 3
