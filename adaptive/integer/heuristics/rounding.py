"""Plans from a fractional point with no more than one LP, and local improvement of a plan."""

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics._neighbourhood import Neighbourhood
from adaptive.integer.heuristics.site import Site

_BACKTRACKS = 30


class Rounding:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._neighbourhood = Neighbourhood(site.model)
        self._polished: Floats | None = None
        self._fixings = 0

    def polish(self) -> bool:
        """Search the neighbourhood of the incumbent, if that is new."""
        plan = self._site.node_lp.plan
        if plan is None or plan is self._polished:
            return False
        self._search_from(plan)
        self._polished = self._site.node_lp.plan
        return True

    def round(self, x: Floats) -> None:
        """Round all columns at once, and search from there."""
        self._search_from(np.where(self._site.model.integer, self._rounded(x, 0.5), x))

    def fix_and_propagate(self, x: Floats) -> None:
        """Round one column after another, and solve for the rest. The domain is left narrowed."""
        site = self._site
        columns, noise = site.open_integers(), site.random.random(len(x))
        self._fixings += 1
        aim = self._rounded(x, 0.5 if self._fixings == 1 else 0.1 + 0.8 * noise)
        # Columns that leave their lower bounds decide most, so they come first.
        urgency = np.minimum(x - site.node_lp.lower, 1.0) + 0.3 * site.random.random(len(x))
        urgency += site.fixer.failures / self._fixings
        order = columns[np.argsort(-urgency[columns], kind="stable")]
        if site.fixer.fix_all(order, aim, _BACKTRACKS) and site.solve():
            site.offer(site.node_lp.lp.x)

    def _rounded(self, x: Floats, threshold: Floats | float) -> Floats:
        """Go the way that no row minds, or else up if the fraction is above the threshold."""
        down_locks, up_locks = self._site.locks
        whole = np.where(up_locks == 0, np.ceil(x - 1e-6), np.ceil(x - threshold))
        return np.where(down_locks == 0, np.floor(x + 1e-6), whole)

    def _search_from(self, start: Floats) -> None:
        site, model = self._site, self._site.model
        site.budget.charge(60.0 * model.matrix.nonzeros)
        site.offer(self._neighbourhood.search(np.clip(start, model.lower, model.upper)))
