"""Rounds of cuts at the root, and when to stop them."""

import math
from typing import NamedTuple

from adaptive.integer.tree.root import Root
from adaptive.integer.worker import Worker

_ROUNDS, _SUB_MIP_ROUNDS = 40, 3
_WINDOW = 4  # rounds that are judged together, since one alone may gain nothing
_LEAST_SHARE = 0.01  # of the whole gain
_LEAST_BUDGET, _BUDGET_PER_ENTRY, _MOST_BUDGET = 5e8, 1.5e5, 6e9  # in the engine's units of work
_SUB_MIP_SHARE = 0.1  # of that


class _Round(NamedTuple):
    bound: float
    work: float  # of all rounds so far


def with_cuts(root: Root, worker: Worker, is_main: bool) -> Root | None:
    """Add cuts to a proven root while they raise its bound; None if no better plan is left.

    Only the main search's bound is the incumbent's, and the others get few rounds.
    """
    most = _ROUNDS if is_main else _SUB_MIP_ROUNDS
    budget = min(_LEAST_BUDGET + _BUDGET_PER_ENTRY * root.model.matrix.nonzeros, _MOST_BUDGET)
    budget *= 1.0 if is_main else _SUB_MIP_SHARE
    rounds: list[_Round] = []
    lp_work, before = 0.0, root.separation.work
    while (bound := root.result.bound) is not None:
        rounds.append(_Round(bound, lp_work + root.separation.work - before))
        worker.raise_bound(bound if is_main else -math.inf)
        worker.report("cuts")
        if bound >= worker.store.cutoff:
            return None
        pays = len(rounds) <= most and _cuts_pay(rounds, budget, worker.store.error(bound))
        better = root.with_more_cuts(worker.limits) if pays else None
        if better is None or not better.is_proven:
            slimmer = root.with_binding_cuts()
            return slimmer if slimmer.bound > -math.inf else root
        root = better
        lp_work += root.live.phases.state.work
    return None


def _cuts_pay(rounds: list[_Round], budget: float, error: float) -> bool:
    """They do while the last rounds' share of the gain exceeds their share of the budget."""
    last = rounds[-1]
    if last.work >= budget or len(rounds) <= _WINDOW:
        return last.work < budget
    earlier = rounds[-1 - _WINDOW]
    share = _LEAST_SHARE + (last.work - earlier.work) / budget
    return last.bound - earlier.bound > share * (last.bound - rounds[0].bound) + error
