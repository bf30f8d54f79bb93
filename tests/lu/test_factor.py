"""The factorization alone, judged by residuals."""

import numpy as np
import pytest
from scipy import sparse

from adaptive.engine._algebra import exchange, solved
from adaptive.engine._state import State


def state_of(A, support=None):
    """Return a state over [A I], that matrix, and how many columns the support lost."""
    A = sparse.csc_array(A, dtype=float)
    m, n = A.shape
    state = State(m, A.indptr.astype(np.int32), A.indices.astype(np.int32), A.data)
    replaced = 0
    if support is not None:
        replaced = state.set_support(np.array(support, np.int32), np.zeros(n + m))
    state.load(np.zeros(n + m), np.zeros(n + m), np.ones(n + m))
    return state, np.hstack([A.toarray(), np.eye(m)]), replaced


def assert_solves(state, full, rng):
    B = full[:, state.supports()]
    for density in (0.02, 1.0):
        side = rng.normal(size=state.m) * (rng.random(state.m) < density)
        for transposed, matrix in ((False, B), (True, B.T)):
            x = solved(state, side, transposed)
            scale = 1 + (np.abs(matrix) @ np.abs(x)).max(initial=0)
            assert np.abs(matrix @ x - side).max(initial=0) <= 1e-10 * scale


def regular(rng, m, density):
    A = rng.normal(size=(m, m)) * (rng.random((m, m)) < density)
    A[np.arange(m), rng.permutation(m)] += 3 + rng.random(m)
    return A


@pytest.mark.parametrize("m", [0, 1, 2, 7, 63, 64, 65, 200])
@pytest.mark.parametrize("density", [0.0, 0.01, 0.05, 1.0])
def test_solves_after_factorizing(m, density):
    rng = np.random.default_rng(m)
    state, full, replaced = state_of(regular(rng, m, density), rng.permutation(m))
    assert replaced == 0
    assert_solves(state, full, rng)


@pytest.mark.parametrize(("m", "density"), [(1, 1.0), (5, 0.5), (70, 0.04), (70, 0.5), (300, 0.01)])
def test_solves_after_updates(m, density):
    rng = np.random.default_rng(m)
    state, full, _ = state_of(np.hstack([regular(rng, m, density) for _ in range(2)]))
    for count in range(300):
        column = rng.choice(np.setdiff1d(np.arange(3 * m), state.supports()))
        exchange(state, np.abs(solved(state, full[:, column].copy())).argmax(), column)
        if count % 7 == 0:
            assert_solves(state, full, rng)
    assert state.factorizations < 5


@pytest.mark.parametrize(("m", "density"), [(30, 0.1), (30, 1.0), (120, 1.0)])
@pytest.mark.parametrize("lost", [1, 3])
def test_dependent_columns_give_way_to_slacks(m, density, lost):
    rng = np.random.default_rng(lost)
    A = regular(rng, m, density)
    for k in range(lost):
        A[:, k] = k * A[:, 10 + k] - 2 * k * A[:, 20 + k]
    state, full, replaced = state_of(A, range(m))
    assert replaced == lost
    assert (state.supports() >= m).sum() == lost
    assert_solves(state, full, rng)


def test_a_tiny_pivot_is_passed_over():
    state, _, _ = state_of([[1e-10, 1.0], [1.0, 1.0]], [0, 1])
    assert solved(state, np.array([1.0, 2.0])) == pytest.approx([1 + 1e-10, 1 - 1e-10], rel=1e-14)


@pytest.mark.parametrize("support", [[0], [0, 0], [0, 4], [-2, 1]])
def test_a_malformed_support_is_refused(support):
    with pytest.raises(ValueError, match="column"):
        state_of(np.eye(2), support)
