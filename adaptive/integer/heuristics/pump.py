"""The feasibility pump: round with propagation, find the LP's nearest point, and so on.

After Fischetti, Glover and Lodi (2005), with the fading objective of Achterberg and Berthold.
"""

import numpy as np

from adaptive.core.caching import cached_property
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.support import Support
from adaptive.integer.heuristics.site import Site
from adaptive.lp.live import LiveLP
from adaptive.sparse.products import inner

_FADING = 0.8  # of the objective's weight, in each round
_ROUND_WORK = 3e5
_FLIPS = 20  # at most, when the rounding repeats


class Pump:
    def __init__(self, site: Site, support: Support | None) -> None:
        """`support` is optimal for the relaxation with no cuts."""
        self._site, self._shop, self._support = site, site.shop, support
        self._x, cost = site.shop.root_x, site.shop.model.c
        self._cost = cost * np.sqrt(len(site.shop.integers) / (inner(cost, cost) or 1.0))
        self._seen: set[int] = set()

    @cached_property
    def _live(self) -> LiveLP:
        shop = self._shop
        return LiveLP(shop.model, shop.incumbent.limits, self._support, Options(method="support"))

    def run(self) -> None:
        """Go on from where the last run has ended, until there is a plan."""
        shop, limits = self._shop, self._shop.incumbent.limits
        end = limits.iterations + shop.budget.effort()
        least = np.inf
        while limits.iterations < end and shop.incumbent.x is None:
            shop.budget.charge(_ROUND_WORK)
            end -= 1 + int(_ROUND_WORK / shop.budget.iteration_work)
            x = self._nearest_to(self._next_aim())
            if x is None:
                return
            self._x = x
            off = np.abs(x - np.round(x))[shop.integers]
            if off.sum() < least:
                least, shop.near_miss = off.sum(), x
            if off.max() < 1e-6:
                shop.offer(x)

    def _next_aim(self) -> Floats:
        shop, x = self._shop, self._x
        aim = self._propagated(np.floor(x + shop.random.uniform(0.3, 0.7)))
        if (key := hash(tuple(aim[shop.integers].tolist()))) in self._seen:
            off = np.abs(x - aim)[shop.integers] + 0.1 * shop.random.random(len(shop.integers))
            flipped = shop.integers[np.argsort(-off)[: shop.random.integers(1, _FLIPS)]]
            is_below = (x > aim) | (aim <= shop.model.lower)
            aim[flipped] += np.where(is_below[flipped], 1, -1)
            aim = self._propagated(aim, flipped)
        self._seen.add(key)
        return aim

    def _propagated(self, aim: Floats, first: np.ndarray | None = None) -> Floats:
        shop, node_lp = self._shop, self._site.node_lp
        doubt = np.abs(aim - self._x) + 0.01 * shop.random.random(len(aim))
        doubt -= aim > node_lp.lower
        if first is not None:
            doubt[first] = -2.0
        self._site.fixer.fix_some(shop.integers[np.argsort(doubt[shop.integers])], aim, 0)
        aim = np.clip(aim, node_lp.lower, node_lp.upper)
        node_lp.domain.undo(0)
        return aim

    def _nearest_to(self, aim: Floats) -> Floats | None:
        """A column whose aim lies between its bounds is stopped there, coming from its side."""
        model, x = self._shop.model, self._x
        is_above = (aim <= model.lower) | ((x >= aim) & (aim < model.upper))
        self._cost = _FADING * self._cost
        cost = 4 * self._cost + np.where(is_above, 1.0, -1.0) * model.integer
        lower = np.where(model.integer & is_above, aim, model.lower)
        upper = np.where(model.integer & ~is_above, aim, model.upper)
        return self._live.bound(model.replace(c=cost, lower=lower, upper=upper)).x
