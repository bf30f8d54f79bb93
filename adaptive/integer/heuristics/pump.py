"""The feasibility pump: round with propagation, find the LP's nearest point, and so on.

After Fischetti, Glover and Lodi (2005), with the fading objective of Achterberg and Berthold.
"""

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.support import Support
from adaptive.integer.heuristics.context import DivingLP
from adaptive.lp.live import LiveLP
from adaptive.sparse.products import inner

_FADING = 0.8  # of the objective's weight, in each round
_ROUND_WORK = 3e5
_FLIPS = 20  # at most, when the rounding repeats


class Pump:
    def __init__(self, diving: DivingLP, support: Support | None) -> None:
        """`support` is optimal for the relaxation with no cuts."""
        self._site, self._context, self._support = diving, diving.context, support
        self._x, cost = diving.context.root_x, diving.context.model.c
        self._cost = cost * np.sqrt(len(diving.context.integers) / (inner(cost, cost) or 1.0))
        self._seen: set[int] = set()

    @cached_property
    def _live(self) -> LiveLP:
        context = self._context
        return LiveLP(
            context.model, context.worker.limits, self._support, Options(method="support")
        )

    def run(self) -> None:
        """Go on from where the last run has ended, until there is a plan."""
        context, limits = self._context, self._context.worker.limits
        end = limits.iterations + context.budget.effort()
        least = np.inf
        while limits.iterations < end and context.store.x is None:
            context.budget.charge(_ROUND_WORK)
            end -= 1 + int(_ROUND_WORK / context.budget.iteration_work)
            x = self._nearest_to(self._next_aim())
            if x is None:
                return
            self._x = x
            off = np.abs(x - np.round(x))[context.integers]
            if off.sum() < least:
                least, context.near_miss = off.sum(), x
            if off.max() < 1e-6:
                context.offer(x)

    def _next_aim(self) -> Floats:
        context, x = self._context, self._x
        aim = self._propagated(np.floor(x + context.random.uniform(0.3, 0.7)))
        if (key := hash(tuple(aim[context.integers].tolist()))) in self._seen:
            off = np.abs(x - aim)[context.integers] + 0.1 * context.random.random(
                len(context.integers)
            )
            flipped = context.integers[np.argsort(-off)[: context.random.integers(1, _FLIPS)]]
            is_below = (x > aim) | (aim <= context.model.lower)
            aim[flipped] += np.where(is_below[flipped], 1, -1)
            aim = self._propagated(aim, flipped)
        self._seen.add(key)
        return aim

    def _propagated(self, aim: Floats, first: np.ndarray | None = None) -> Floats:
        context, node_lp = self._context, self._site.node_lp
        doubt = np.abs(aim - self._x) + 0.01 * context.random.random(len(aim))
        doubt -= aim > node_lp.lower
        if first is not None:
            doubt[first] = -2.0
        self._site.fixer.fix_some(context.integers[np.argsort(doubt[context.integers])], aim, 0)
        aim = np.clip(aim, node_lp.lower, node_lp.upper)
        node_lp.domain.undo(0)
        return aim

    def _nearest_to(self, aim: Floats) -> Floats | None:
        """A column whose aim lies between its bounds is stopped there, coming from its side."""
        model, x = self._context.model, self._x
        is_above = (aim <= model.lower) | ((x >= aim) & (aim < model.upper))
        self._cost = _FADING * self._cost
        cost = 4 * self._cost + np.where(is_above, 1.0, -1.0) * model.integer
        lower = np.where(model.integer & is_above, aim, model.lower)
        upper = np.where(model.integer & ~is_above, aim, model.upper)
        return self._live.bound(model.replace(c=cost, lower=lower, upper=upper)).x
