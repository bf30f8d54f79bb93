"""The feasibility pump: round with propagation, find the LP's nearest point, and so on.

After Fischetti, Glover and Lodi (2005), with the fading objective of Achterberg and Berthold.
"""

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.core.support import Support
from adaptive.integer.heuristics.site import Site
from adaptive.lp.live import LiveLP

_FADING = 0.8  # of the objective's weight, in each round
_ROUND_WORK = 3e5
_FLIPS = 20  # at most, when the rounding repeats


class Pump:
    def __init__(self, site: Site, support: Support | None) -> None:
        """`support` is optimal for the relaxation with no cuts."""
        self._site, model = site, site.model
        self._live = LiveLP(model, site.incumbent.limits, support, Options(method="support"))
        self._x = site.root_x
        self._cost = model.c * np.sqrt(len(site.integers) / ((model.c**2).sum() or 1.0))
        self._seen: set[int] = set()

    def run(self, iterations: int) -> None:
        """Go on from where the last run has ended, until there is a plan."""
        site, limits = self._site, self._site.incumbent.limits
        end = limits.iterations + iterations
        while limits.iterations < end and site.incumbent.x is None:
            site.budget.charge(_ROUND_WORK)
            end -= 1 + int(_ROUND_WORK / site.budget.iteration_work)
            x = self._nearest_to(self._next_aim())
            if x is None:
                return
            self._x = x
            if np.abs(x - np.round(x))[site.integers].max() < 1e-6:
                site.offer(x)

    def _next_aim(self) -> Floats:
        site, x = self._site, self._x
        aim = self._propagated(np.floor(x + site.random.uniform(0.3, 0.7)))
        if (key := hash(tuple(aim[site.integers].tolist()))) in self._seen:
            off = np.abs(x - aim)[site.integers] + 0.1 * site.random.random(len(site.integers))
            flipped = site.integers[np.argsort(-off)[: site.random.integers(1, _FLIPS)]]
            is_below = (x > aim) | (aim <= site.model.lower)
            aim[flipped] += np.where(is_below[flipped], 1, -1)
            aim = self._propagated(aim, flipped)
        self._seen.add(key)
        return aim

    def _propagated(self, aim: Floats, first: np.ndarray | None = None) -> Floats:
        site, node_lp = self._site, self._site.node_lp
        doubt = np.abs(aim - self._x) + 0.01 * site.random.random(len(aim))
        doubt -= aim > node_lp.lower
        if first is not None:
            doubt[first] = -2.0
        site.fixer.fix_some(site.integers[np.argsort(doubt[site.integers])], aim, 0)
        aim = np.clip(aim, node_lp.lower, node_lp.upper)
        node_lp.domain.undo(0)
        return aim

    def _nearest_to(self, aim: Floats) -> Floats | None:
        """A column whose aim lies between its bounds is stopped there, coming from its side."""
        model, x = self._site.model, self._x
        is_above = (aim <= model.lower) | ((x >= aim) & (aim < model.upper))
        self._cost = _FADING * self._cost
        cost = 4 * self._cost + np.where(is_above, 1.0, -1.0) * model.integer
        lower = np.where(model.integer & is_above, aim, model.lower)
        upper = np.where(model.integer & ~is_above, aim, model.upper)
        return self._live.bound(model.replace(c=cost, lower=lower, upper=upper)).x
