"""The first support of a crossover, and the plan and the gains that it starts from."""

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.engine._crossover import Crossover
from adaptive.engine._state import State
from adaptive.engine.form import Form

_LEAST_PIVOT = 1e-3  # of the first support, which must not magnify the plan's errors


def crossover(form: Form, state: State, x: Floats, gains: Floats, nearness: Floats) -> Crossover:
    """Give `state` a support of the columns furthest inside their bounds, for their gains.

    `nearness` is the gain over the distance, for the lower bounds and for the upper ones. Of the
    two, the smaller is taken to be zero.
    """
    lower, upper = form.lower, form.upper
    binding = np.where(lower == upper, np.inf, nearness.max(axis=0))
    is_inner, is_low = binding <= 1.0, nearness[0] >= nearness[1]
    x = np.where(is_inner, np.clip(x, lower, upper), np.where(is_low, lower, upper))
    pointing = np.where(is_low, np.minimum(gains, 0.0), np.maximum(gains, 0.0))
    gains = np.where(is_inner, 0.0, np.where(lower == upper, gains, pointing))
    turns = np.argsort(-binding, kind="stable").astype(np.int32)
    # Slacks are independent, and make the sparsest support.
    inner = turns[::-1][: np.count_nonzero(is_inner)]
    is_slack = inner >= state.n - state.m
    chosen = np.concatenate([inner[is_slack], inner[~is_slack]])[: state.m]
    support = np.full(state.m, -1, np.int32)
    support[: len(chosen)] = chosen
    state.crash(support, x, _LEAST_PIVOT)
    state.load(form.cost, lower, upper)
    return Crossover(state, x, gains, turns)
