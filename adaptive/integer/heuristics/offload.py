"""Sub-MIPs on other cores.

Each is collected at a set point of the search's counted work, however early or late it has ended.
So a solve with the same number of threads takes the same course on every run.
"""

from collections import deque
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from adaptive.core.machine import usable_cores
from adaptive.integer.heuristics.budget import Budget
from adaptive.integer.heuristics.lns import Found, Lns, Task
from adaptive.integer.problem import Problem
from adaptive.integer.process import SearchProcess
from adaptive.integer.worker import Worker

_START_UP_WORK = 5e8  # of a process. A search that has done less does not start any.
_MOST_PROCESSES = 3  # more would mostly search around the same incumbent


class _Job(NamedTuple):
    name: str
    task: Task
    process: SearchProcess[Found]
    due: float


class Offload:
    """The processes that search sub-MIPs for a worker. `close` must come last."""

    def __init__(self, worker: Worker, budget: Budget, lns: Lns) -> None:
        self._worker, self._budget, self._lns = worker, budget, lns
        self._processes: list[SearchProcess[Found]] = []
        self._idle: list[SearchProcess[Found]] = []
        self._jobs: deque[_Job] = deque()
        self._usual_work = self._ready = 0.0
        self.is_barred = False  # the problem has handlers, which cannot leave this process
        self._has_begun = False

    @property
    def is_active(self) -> bool:
        return bool(self._processes) and self._budget.total() >= self._ready

    def is_due(self) -> bool:
        """Tell if a job should be collected or given out."""
        work = self._budget.total()
        if not (self._has_begun or self.is_barred) and work >= _START_UP_WORK:
            self._start_processes(work)
        return self.is_active and (bool(self._idle) or work >= self._jobs[0].due)

    def collect(self) -> None:
        """Make sure of an idle process, and offer what it has found."""
        if self._idle:
            return
        name, task, process, _ = self._jobs.popleft()
        self._idle.append(process)
        worker, plans = self._worker, self._worker.plans
        x, iterations, nodes = process.result(worker.limits.check_time)
        work = task.work(iterations + 3 * nodes)
        self._usual_work += 0.3 * (work - self._usual_work)
        self._budget.run_elsewhere(name, work, lambda: x is None or worker.offer(task.problem, x))
        if worker.plans == plans:
            self._lns.adapt(task, iterations, nodes)

    def choose(self, priorities: Mapping[str, float]) -> str:
        """Return the heuristic whose turn it is, among those that no process has in hand."""
        busy = {job.name for job in self._jobs}
        return self._budget.next_of({k: v for k, v in priorities.items() if k not in busy})

    def begin(self, name: str, task: Task) -> None:
        store, process = self._worker.store, self._idle.pop()
        sent = task._replace(rule=None, problem=Problem(task.problem.model, grid=task.problem.grid))
        process.begin(partial(self._lns.sub_mips.elsewhere, sent, (store.objective, store.cutoff)))
        # Many end early. Collecting at the usual work would make the search wait for the others.
        due = self._budget.total() + 0.5 * self._usual_work + 0.7 * task.work(task.most_iterations)
        self._jobs.append(_Job(name, task, process, due))

    def close(self) -> None:
        for process in self._processes:
            process.close()

    def _start_processes(self, work: float) -> None:
        self._has_begun, self._ready = True, work + _START_UP_WORK
        count = min((self._worker.limits.threads or usable_cores()) - 1, _MOST_PROCESSES)
        self._processes = [SearchProcess() for _ in range(count)]
        self._idle = list(self._processes)
