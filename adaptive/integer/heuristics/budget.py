"""How much counted work the heuristics may do, and whose turn it is."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from time import perf_counter

from adaptive.core.model import Model
from adaptive.core.parts import Parts
from adaptive.integer.worker import Worker
from adaptive.sparse._meter import Meter

_NODE_ITERATIONS = 3  # what a node, or a step of a dive, costs beside its iterations
_TURN_WORK, _OFFER_WORK = 1e5, 5e5  # what the Python around a run, and a plan's check, cost
# Of the work of the rest of the search.
_SHARE_WITH_NO_PLAN, _LEAST_SHARE, _GREATEST_SHARE = 1.5, 0.08, 0.4
_ITERATIONS = 1000  # of one run, while the search is young
_EFFORT = 0.03  # of all the work so far, which a run may take on top
_EAGER_WORK = 4e7
_MEMORY = 0.85  # what is left of a heuristic's merit after each further run


class Budget:
    """The heuristics' account of work, in a `Meter`'s units. Searching and success earn it."""

    def __init__(self, worker: Worker, parts: Parts) -> None:
        self.meter = Meter(worker.limits.check_time)
        self.iteration_work = 1.0
        self.spent = 0.0  # by the heuristics
        self._searched = 0.0  # the work of all else
        self._worker, self._store, self._parts = worker, worker.store, parts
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

    def total(self) -> float:
        """Return all the work so far."""
        self._earn()
        return self.spent + self._searched

    def effort(self) -> int:
        """Return the iterations that one run may take. They grow with the search."""
        return _ITERATIONS + int(_EFFORT * (self.spent + self._searched) / self.iteration_work)

    def has_credit(self) -> bool:
        self._earn()
        return self._credit > 0 or (self._parts.is_eager and self.spent < _EAGER_WORK)

    def next_of(self, priorities: Mapping[str, float]) -> str:
        """Return the heuristic that has had least, for its priority and its recent success."""
        return min(priorities, key=lambda name: self._used[name] / priorities[name])

    def run(self, name: str, heuristic: Callable[[], object], is_free: bool = False) -> None:
        """Run a heuristic unless it is switched off. A free one does not draw on the credit."""
        if not self._parts.is_on("heuristic", name):
            return
        began, objective, plans = perf_counter(), self._store.objective, self._worker.plans
        if is_free:
            heuristic()
            return self._parts.note("heuristic", name, began, self._worker.plans - plans)
        self._earn()
        before = self._other_work()
        heuristic()
        work, gain = (
            self._new_work() + self._other_work() - before + _TURN_WORK,
            self._gain(objective),
        )
        self.spent += work
        self._credit += work * (2 * gain - 1)
        self._note(name, work, gain)
        self._parts.note("heuristic", name, began, self._worker.plans - plans, work)

    def run_elsewhere(self, name: str, work: float, offer: Callable[[], object]) -> None:
        """Offer what a heuristic has found on another core, whose work takes no credit."""
        began, objective, plans = perf_counter(), self._store.objective, self._worker.plans
        offer()
        self._note(name, work, self._gain(objective))
        self._parts.note("heuristic", name, began, self._worker.plans - plans, work)

    def _other_work(self) -> float:
        return self.meter.work + self._charged + _OFFER_WORK * self._worker.offers

    def _note(self, name: str, work: float, gain: float) -> None:
        self._merit[name] = _MEMORY * self._merit[name] + gain
        self._used[name] += work / (1 + 4 * self._merit[name])

    def _gain(self, old: float) -> float:
        """Return 0 if the incumbent is the same, and 1 if it has closed a fair part of the gap."""
        store = self._store
        if store.objective >= old:
            return 0.0
        if old == math.inf:
            return 0.5
        gap = max(old - store.bound, old - store.objective)
        return min(1.0, 0.2 + 10 * (old - store.objective) / gap)

    def _share(self) -> float:
        """A narrow gap leaves little for heuristics to find."""
        objective, bound = self._store.objective, self._store.bound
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
        return self._worker.limits.iterations + _NODE_ITERATIONS * self._worker.nodes


def iteration_work(model: Model) -> float:
    """Return about what a dual step on the model costs."""
    return 3000.0 + 25.0 * model.shape[0] + model.matrix.nonzeros
