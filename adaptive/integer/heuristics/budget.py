"""How much counted work the heuristics may do, and whose turn it is."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping

from adaptive.core.model import Model
from adaptive.integer.incumbent import Incumbent
from adaptive.sparse._meter import Meter

_NODE_ITERATIONS = 3  # what a node, or a step of a dive, costs beside its iterations
_TURN_WORK, _OFFER_WORK = 1e5, 5e5  # what the Python around a run, and a plan's check, cost
# Of the work of the rest of the search.
_SHARE_WITH_NO_PLAN, _LEAST_SHARE, _GREATEST_SHARE = 1.5, 0.08, 0.4
_ITERATIONS = 1000  # of one run, while the search is young
_EFFORT = 0.03  # of all the work so far, which a run may take on top
_MEMORY = 0.85  # what is left of a heuristic's merit after each further run


class Budget:
    """Work is in the units of a `Meter`. The search earns it, and so does a better plan."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.meter = Meter(incumbent.limits.check_time)
        self.iteration_work = 1.0
        self.spent = 0.0  # by the heuristics
        self._searched = 0.0  # the work of all else
        self._incumbent = incumbent
        self._credit = self._charged = 0.0
        self._counted = self._steps()
        self._used: dict[str, float] = defaultdict(float)  # over each one's priority at the time
        self._merit: dict[str, float] = defaultdict(float)

    def take_size_of(self, model: Model) -> None:
        self.iteration_work = iteration_work(model)

    def charge(self, work: float) -> None:
        """Count work that neither the meter nor the iterations show, or take some off."""
        self._charged += work

    def charge_lp(self) -> None:
        self._charged += _NODE_ITERATIONS * self.iteration_work

    def charge_offer(self) -> None:
        self._charged += _OFFER_WORK

    def total(self) -> float:
        """Return all the work so far."""
        self._earn()
        return self.spent + self._searched

    def effort(self) -> int:
        """Return the iterations that one run may take. They grow with the search."""
        return _ITERATIONS + int(_EFFORT * (self.spent + self._searched) / self.iteration_work)

    def has_credit(self) -> bool:
        self._earn()
        return self._credit > 0

    def next_of(self, priorities: Mapping[str, float]) -> str:
        """Return the heuristic that has had least, for its priority and its recent success."""
        return min(priorities, key=lambda name: self._used[name] / priorities[name])

    def run(self, name: str, heuristic: Callable[[], object]) -> None:
        self._earn()
        incumbent = self._incumbent
        objective, before = incumbent.objective, self.meter.work + self._charged
        heuristic()
        work = self._new_work() + self.meter.work + self._charged - before + _TURN_WORK
        gain = self._gain(objective)
        self.spent += work
        self._credit += work * (2 * gain - 1)
        self._note(name, work, gain)

    def run_elsewhere(self, name: str, work: float, offer: Callable[[], object]) -> None:
        """Offer what a heuristic has found on another core, whose work takes no credit."""
        objective = self._incumbent.objective
        offer()
        self._note(name, work, self._gain(objective))

    def _note(self, name: str, work: float, gain: float) -> None:
        self._merit[name] = _MEMORY * self._merit[name] + gain
        self._used[name] += work / (1 + 4 * self._merit[name])

    def _gain(self, old: float) -> float:
        """Return 0 if the incumbent is the same, and 1 if it has closed a fair part of the gap."""
        incumbent = self._incumbent
        if incumbent.objective >= old:
            return 0.0
        if old == math.inf:
            return 0.5
        gap = max(old - incumbent.bound, old - incumbent.objective)
        return min(1.0, 0.2 + 10 * (old - incumbent.objective) / gap)

    def _share(self) -> float:
        """A narrow gap leaves little for heuristics to find."""
        objective, bound = self._incumbent.objective, self._incumbent.bound
        if objective == math.inf:
            return _SHARE_WITH_NO_PLAN
        if bound == -math.inf:
            return _LEAST_SHARE
        gap = (objective - bound) / max(abs(objective), abs(bound), 1e-9)
        return min(_GREATEST_SHARE, _LEAST_SHARE + 4 * max(gap, 0.0))

    def _earn(self) -> None:
        work = self._new_work()
        self._searched += work
        self._credit += self._share() * work

    def _new_work(self) -> float:
        before, self._counted = self._counted, self._steps()
        return (self._counted - before) * self.iteration_work

    def _steps(self) -> int:
        return self._incumbent.limits.iterations + _NODE_ITERATIONS * self._incumbent.nodes


def iteration_work(model: Model) -> float:
    """Return about what a dual step on the model costs."""
    return 3000.0 + 25.0 * model.shape[0] + model.matrix.nonzeros
