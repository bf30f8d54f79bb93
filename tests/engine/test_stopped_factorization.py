"""A stop may cut short the LU factorization of a support."""

import numpy as np
import pytest

import adaptive
from adaptive.engine.form import Form
from adaptive.sparse._meter import Meter


@pytest.mark.parametrize("density", [0.02, 1.0], ids=["sparse", "dense"])
def test_a_long_factorization_looks_at_its_meter(density):
    rng, m, checks = np.random.default_rng(0), 500, []
    A = rng.normal(size=(m, m)) * (rng.random((m, m)) < density)
    state = Form(adaptive.Model(np.ones(m), A, np.zeros(m), np.zeros(m))).new_state()

    def check():
        checks.append(None)
        if len(checks) == 2:
            raise TimeoutError

    state.watch(Meter(check))
    with pytest.raises(TimeoutError):
        state.set_support(np.arange(m, dtype=np.int32), np.zeros(2 * m))
