"""Many models at once, in processes of this machine or on a Dask cluster, answered in order."""

import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from queue import LifoQueue
from time import monotonic
from typing import Any, NamedTuple, Protocol

from adaptive.cli.batch.job import Answer, Request
from adaptive.cli.batch.threads import with_share
from adaptive.cli.batch.worker import GRACE_SECONDS, POLL_SECONDS, Worker, lost
from adaptive.io.text.source import Upload, is_basis_file

_AHEAD = 4  # unsolved files held for each worker, so that a long batch is not all in memory
_REFILL_SECONDS = 0.01


class Workers(Protocol):
    @property
    def count(self) -> int: ...

    def submit(self, upload: Upload, request: Request) -> Future[Answer | None]: ...

    def interrupt(self) -> None:
        """Ask the solves under way for what they hold, and begin no other."""

    def close(self) -> None: ...


class _Job(NamedTuple):
    file: str
    future: Future[Answer | None]

    def answer(self) -> Answer | None:
        try:
            return self.future.result()
        except Exception as error:  # no process to be had, a lost scheduler, a missing package
            return lost(self.file, f"it could not be solved: {type(error).__name__}: {error}")

    def wait(self, seconds: float) -> bool:
        with suppress(Exception):
            self.future.exception(max(seconds, 0.0))
        return self.future.done()


def answers(files: Sequence[str], request: Request) -> Generator[Answer, None, None]:
    """After Ctrl-C, yield what there is of the models that were begun."""
    request = _self_contained(request)
    if request.scheduler is None:
        request = with_share(request, request.jobs)
    jobs: deque[_Job] = deque()
    with closing(_workers(request, len(files))) as workers:
        try:
            yield from _in_order(deque(files), jobs, workers, request)
        except KeyboardInterrupt:
            workers.interrupt()
            held = _held(jobs)
            yield from held
            if not any(answer.record["status"] == "interrupted" for answer in held):
                raise
        except GeneratorExit:
            workers.interrupt()
            raise


def _in_order(
    files: deque[str], jobs: deque[_Job], workers: Workers, request: Request
) -> Generator[Answer, None, None]:
    """While the first job is slow, the other workers go on with later files."""
    unsolved: list[_Job] = []
    while files or jobs:
        unsolved = [job for job in unsolved if not job.future.done()]
        while files and len(unsolved) < _AHEAD * workers.count:
            file = files.popleft()
            unsolved.append(_Job(file, workers.submit(Upload.of(file), request)))
            jobs.append(unsolved[-1])
        if jobs[0].wait(_REFILL_SECONDS if files else POLL_SECONDS):
            answer = jobs[0].answer()
            jobs.popleft()
            if answer is not None:
                yield answer


def _held(jobs: deque[_Job]) -> list[Answer]:
    deadline = monotonic() + GRACE_SECONDS + 4 * POLL_SECONDS
    return [answer for job in jobs if job.wait(deadline - monotonic()) and (answer := job.answer())]


def _workers(request: Request, models: int) -> Workers:
    if request.scheduler is None:
        return _Pool(request.jobs)
    from adaptive.cli.batch.cluster import Cluster

    return Cluster(request.scheduler, models)


def _self_contained(request: Request) -> Request:
    """Workers get the files' bytes, since they may not see the files."""
    support: Any = request.options.support
    if is_basis_file(support):
        support = Upload.of(support)
        request = replace(request, options=replace(request.options, support=support))
    if isinstance(request.start, str):
        request = replace(request, start=Upload.of(request.start))
    return request


class _Pool:
    """Each thread drives one process at a time."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._threads = ThreadPoolExecutor(count)
        self._stop = threading.Event()
        self._idle: LifoQueue[Worker] = LifoQueue()
        for _ in range(count):
            self._idle.put(Worker())

    def submit(self, upload: Upload, request: Request) -> Future[Answer | None]:
        return self._threads.submit(self._solve, upload, request)

    def interrupt(self) -> None:
        self._stop.set()

    def close(self) -> None:
        self.interrupt()
        self._threads.shutdown()
        while not self._idle.empty():
            self._idle.get().close()

    def _solve(self, upload: Upload, request: Request) -> Answer | None:
        worker = self._idle.get()
        try:
            return worker.solve(upload, request, self._stop)
        finally:
            self._idle.put(worker)
