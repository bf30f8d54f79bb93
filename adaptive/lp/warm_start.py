"""What the solves of a changing model leave for the next one: a support, and an incumbent."""

import numpy as np

from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.core.answer import Answer
from adaptive.core.limits import STOPS, Limits
from adaptive.core.matrix import Floats, Indices, Origins
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.lp.driver import solve_lp
from adaptive.lp.live import LiveLP


class WarmStart:
    """The start of the next solve. Changes of rows and columns reach the live LP only then."""

    def __init__(self) -> None:
        self._solved: tuple[Model, Support] | None = None  # from which the live LP is yet to come
        self._live: LiveLP | None = None
        self._origins: Origins | None = None  # in the matrix of either; None if it is the same
        # A solve that stopped in the interior start, and so left a support that is far behind.
        self._cut_short: tuple[Options, Status] | None = None
        self._incumbent: Floats | None = None  # NaN for a column that it has no value for

    def follow(self, change: Origins) -> None:
        """Note a change, whose origins refer to the model just before it."""
        if self._incumbent is not None:
            self._incumbent = np.append(self._incumbent, np.nan)[change.columns]
        if self._origins is not None:
            change = Origins(*map(_composed, self._origins, change))
        self._origins = change

    def solve(self, model: Model, options: Options, limits: Limits) -> Answer:
        """Solve an LP: the first one with presolve, and the later ones from the last support."""
        # Ctrl-C in the middle of a change must leave a cold start, and no broken state.
        live, solved, origins = self._live, self._solved, self._origins
        self._live = self._solved = self._origins = None
        cut_short, self._cut_short = self._cut_short, None
        if options.starts_inside or (cut_short and _allows_more(options, *cut_short)):
            live = None
        elif solved is not None:
            live = LiveLP(solved[0], limits, solved[1], options)
        if live is None or (origins and tuple(map(len, origins)) != model.shape):
            result = solve_lp(model, options, limits)
            self.remember(model, result)
            if result.status in (*STOPS, "gap_reached") and limits.log.has_run("interior"):
                self._cut_short = options, result.status
            return result
        live.limits, live.options = limits, options
        self._live = live = live if origins is None else live.restructured(model, origins)
        return live.solve(model)

    def remember(self, model: Model, result: Answer) -> None:
        """Take the support of a solve that did not use the live LP."""
        if result.support is not None:
            support = Support(result.support.columns.copy(), result.support.rows.copy())
            self._solved, self._live, self._origins = (model, support), None, None

    def keep_incumbent(self, result: Answer) -> None:
        if result.x is not None:
            self._incumbent = result.x.copy()

    def incumbent(self, model: Model) -> Floats | None:
        """Return the last plan with whole values, if it is a plan of this model too."""
        if self._incumbent is None:
            return None
        nearest_zero = np.clip(0.0, model.lower, model.upper)
        x = np.where(np.isnan(self._incumbent), nearest_zero, self._incumbent)
        if np.any(model.integer & (x != np.round(x))) or worst_breach(model, x):
            return None
        return None if whole_breach(model, x, np.flatnonzero(whole_rows(model))) else x


def _allows_more(options: Options, earlier: Options, status: Status) -> bool:
    """Under the same limit a cold solve would stop at the same place, while the engine gets on."""
    limit = {"time_limit": "time_limit", "iteration_limit": "max_iter"}.get(status)
    if limit is None or getattr(options, limit) is None:
        return True
    return bool(getattr(options, limit) > getattr(earlier, limit))


def _composed(earlier: Indices, later: Indices) -> Indices:
    return np.append(earlier, np.int32(-1))[later]
