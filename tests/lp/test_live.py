import numpy as np
import pytest
from helpers import INF, assert_proven, oracle, random_model, transport_model

from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.lp.live import LiveLP


def changed(model, rng):
    m, n = model.shape
    shift = rng.integers(-1, 2, m) * (rng.random(m) < 0.3)
    return [
        model.replace(c=rng.integers(-3, 4, n)),
        model.replace(row_lower=model.row_lower + shift, row_upper=model.row_upper + shift),
        model.replace(upper=np.where(rng.random(n) < 0.3, INF, model.upper)),
        model.replace(lower=np.maximum(model.lower, -3), upper=np.minimum(model.upper, 3)),
    ][rng.integers(4)]


def test_a_series_of_changes_agrees_with_highs():
    for seed in range(150):
        rng, first = np.random.default_rng(seed), random_model(seed, 10)
        live = LiveLP(first, Limits(Options()))
        for _ in range(6):
            model = changed(first, rng)
            result, (status, objective) = live.attempt(model), oracle(model)
            assert result.status == status, seed
            assert status != "optimal" or result.objective == pytest.approx(objective, abs=1e-7)
            assert_proven(model, result)


def test_the_same_model_again_takes_no_iteration():
    model = transport_model(0, 10)
    live = LiveLP(model, Limits(Options()))
    live.attempt(model)
    first = live.limits.iterations
    assert first > 10
    live.attempt(model.replace(c=2 * model.c))
    assert live.limits.iterations == first
