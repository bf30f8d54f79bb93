"""Sub-MIPs on other cores.

Each is collected at a set point of the search's counted work, however early or late it has ended.
So a solve with the same number of threads takes the same course on every run.
"""

from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from adaptive.core.limits import Limits
from adaptive.core.machine import usable_cores
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.heuristics.lns import Lns, Task
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.presolve.objective import Grid
from adaptive.integer.tightening import Problem
from adaptive.integer.worker import Worker

_START_UP_WORK = 5e8  # of a process. A search that has done less does not start any.
_MOST_WORKERS = 3  # more would mostly search around the same incumbent


class _Found(NamedTuple):
    x: Floats | None
    iterations: int
    nodes: int


class _Job(NamedTuple):
    name: str
    task: Task
    worker: Worker[_Found]
    due: float


class Offload:
    """`close` must come last."""

    def __init__(self, incumbent: Incumbent, budget: Budget, lns: Lns) -> None:
        self._incumbent, self._budget, self._lns = incumbent, budget, lns
        self._workers: list[Worker[_Found]] = []
        self._idle: list[Worker[_Found]] = []
        self._jobs: deque[_Job] = deque()
        self._usual_work = self._ready = 0.0
        self._has_begun = False

    @property
    def is_active(self) -> bool:
        return bool(self._workers) and self._budget.total() >= self._ready

    def is_due(self) -> bool:
        """Tell if a job should be collected or given out."""
        work = self._budget.total()
        if not self._has_begun and work >= _START_UP_WORK:
            self._start_workers(work)
        return self.is_active and (bool(self._idle) or work >= self._jobs[0].due)

    def collect(self) -> None:
        """Make sure of an idle worker, and offer what it has found."""
        if self._idle:
            return
        name, task, worker, _ = self._jobs.popleft()
        self._idle.append(worker)
        incumbent, objective = self._incumbent, self._incumbent.objective
        x, iterations, nodes = worker.result(incumbent.limits.check_time)
        work = task.work(iterations + 3 * nodes)
        self._usual_work += 0.3 * (work - self._usual_work)
        self._budget.run_elsewhere(name, work, lambda: x is None or task.problem.offer(x))
        if incumbent.objective == objective:
            self._lns.adapt(task, iterations, nodes)

    def choose(self, priorities: Mapping[str, float]) -> str:
        """Return the heuristic whose turn it is, among those that no worker has in hand."""
        busy = {job.name for job in self._jobs}
        return self._budget.next_of({k: v for k, v in priorities.items() if k not in busy})

    def begin(self, name: str, task: Task) -> None:
        incumbent, worker, problem = self._incumbent, self._idle.pop(), task.problem
        options = Options(presolve=incumbent.options.presolve, threads=1, interior="never")
        limits = task.most_iterations, task.most_nodes
        known = incumbent.objective, incumbent.cutoff
        worker.begin(partial(_searched, problem.model, problem.grid, options, known, limits))
        # Many end early. Collecting at the usual work would make the search wait for the others.
        due = self._budget.total() + 0.5 * self._usual_work + 0.7 * task.work(task.most_iterations)
        self._jobs.append(_Job(name, task, worker, due))

    def close(self) -> None:
        for worker in self._workers:
            worker.close()

    def _start_workers(self, work: float) -> None:
        self._has_begun, self._ready = True, work + _START_UP_WORK
        for _ in range(min((self._incumbent.limits.threads or usable_cores()) - 1, _MOST_WORKERS)):
            self._workers.append(Worker())
        self._idle = list(self._workers)


class _InnerLimits(Limits):
    def __init__(self, options: Options, check_time: Callable[[], None]) -> None:
        super().__init__(options)
        self._check_time = check_time

    def check_time(self) -> None:
        self._check_time()


def _searched(
    model: Model,
    grid: Grid,
    options: Options,
    known: tuple[float, float],
    most: tuple[int, int],
    check_time: Callable[[], None],
) -> _Found:
    """`known` is the incumbent's objective and cutoff, and `most` the iterations and the nodes."""
    from adaptive.integer.search import Search

    limits = _InnerLimits(options, check_time)
    incumbent = Incumbent(model, options, limits)
    incumbent.objective, incumbent.cutoff = known
    problem = Problem(model, incumbent.offer, grid=grid)
    with np.errstate(all="ignore"):
        limits.within(most[0], partial(Search(incumbent, most[1]).run, problem))
    return _Found(incumbent.x, limits.iterations, incumbent.nodes)
