"""The adaptive loop keeps a plan, and steps it as the papers do."""

import numpy as np
import pytest
from helpers import transport_model

from adaptive.engine._adaptive_loop import AdaptiveLoop
from adaptive.engine._state import Outcome, State


@pytest.mark.parametrize("seed", range(5))
def test_the_plan_keeps_its_bounds_and_its_row_error_shrinks_by_the_steps(seed):
    model = transport_model(seed, 6)
    matrix, A = model.matrix, model.A
    lower = np.concatenate([model.lower, -model.row_upper])
    upper = np.concatenate([np.full(len(model.c), 25.0), -model.row_lower])
    state = State(matrix.rows, matrix.start, matrix.index, matrix.value)
    state.load(np.concatenate([-model.c, np.zeros(matrix.rows)]), lower, upper)
    loop = AdaptiveLoop(state, True, True, 0.0, 1)

    def row_error(x):
        return A @ x[: len(model.c)] + x[len(model.c) :]

    first, shares = row_error(loop.plan.x(state)), [1.0]
    while (outcome := loop.run(1)[0]) == Outcome.RUNNING:
        x = loop.plan.x(state)
        assert np.all((lower <= x) & (x <= upper))
        assert row_error(x) == pytest.approx(loop.plan.residual * first, abs=1e-7)
        shares.append(loop.plan.residual)
    assert outcome == Outcome.OPTIMAL
    assert shares == sorted(shares, reverse=True)
    assert shares[-1] < 1
