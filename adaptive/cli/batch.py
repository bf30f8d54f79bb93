"""Many models at once, in processes of this machine or on a Dask cluster, answered in order."""

import multiprocessing
import signal
import warnings
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from dataclasses import replace
from importlib.util import find_spec
from typing import Any, Protocol

import click

from adaptive.cli import terminal
from adaptive.cli.answer import Answer, Request, attempt, failure
from adaptive.io.source import Upload, is_basis_file, source_name

_AHEAD = 4  # files held for each worker, so that a long batch is not all in memory
_CONNECT_SECONDS = 10

Remote = tuple[Answer, list[str]]


class _Workers(Protocol):
    count: int

    def submit(self, upload: Upload, request: Request) -> "Future[Remote]": ...

    def result(self, future: "Future[Remote]", upload: Upload, request: Request) -> Remote: ...

    def close(self) -> None: ...


def answers(files: Sequence[str], request: Request) -> Generator[Answer, None, None]:
    """Workers get the files' bytes, since they may not see the files."""
    request = _self_contained(request)
    workers: _Workers = _Cluster(request.scheduler) if request.scheduler else _Pool(request.jobs)
    waiting: deque[tuple[Upload, Future[Remote]]] = deque()
    remaining = iter(files)
    try:
        for file in files:
            try:
                while (
                    len(waiting) < _AHEAD * workers.count
                    and (name := next(remaining, None)) is not None
                ):
                    upload = Upload.of(name)
                    waiting.append((upload, workers.submit(upload, request)))
                upload, future = waiting.popleft()
                answer, messages = workers.result(future, upload, request)
            except KeyboardInterrupt:
                answer, messages = failure(file, "interrupted", None), []
            for message in messages:
                terminal.warn(message)
            yield answer
    finally:
        workers.close()


def _self_contained(request: Request) -> Request:
    support: Any = request.options.support
    if is_basis_file(support):
        support = Upload.of(support)
        request = replace(request, options=replace(request.options, support=support))
    return (
        replace(request, start=Upload.of(request.start))
        if isinstance(request.start, str)
        else request
    )


def _work(upload: Upload, request: Request) -> Remote:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        answer = attempt(upload, request, watched=False)
    return answer, [str(warning.message) for warning in caught]


def _lost(upload: Upload, cause: str) -> Remote:
    return failure(upload.name, "error", f"{source_name(upload)}: {cause}"), []


class _Pool:
    def __init__(self, count: int) -> None:
        self.count = count
        self._pool = self._new_pool(count)

    def submit(self, upload: Upload, request: Request) -> "Future[Remote]":
        try:
            return self._pool.submit(_work, upload, request)
        except BrokenExecutor:
            self._pool = self._new_pool(self.count)
            return self._pool.submit(_work, upload, request)

    def result(self, future: "Future[Remote]", upload: Upload, request: Request) -> Remote:
        """One worker's death fails every waiting model, so each of those is tried again alone."""
        try:
            return future.result()
        except BrokenExecutor:
            alone = self._new_pool(1)
        try:
            return alone.submit(_work, upload, request).result()
        except BrokenExecutor:
            return _lost(upload, "the process that was solving it died, perhaps for lack of memory")
        finally:
            alone.shutdown(wait=False)

    def close(self) -> None:
        for process in multiprocessing.active_children():
            process.kill()
        self._pool.shutdown(cancel_futures=True)

    @staticmethod
    def _new_pool(count: int) -> ProcessPoolExecutor:
        """Ctrl-C reaches every process of a terminal; only the parent is to act on it."""
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(count, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))


class _Cluster:
    def __init__(self, address: str) -> None:
        if find_spec("distributed") is None:
            raise click.UsageError("--scheduler needs Dask: pip install 'dask[distributed]'")
        from distributed import Client

        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise click.UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self.count = max(1, threads := sum(self._client.nthreads().values()))
        if not threads:
            terminal.warn("the cluster has no workers yet; waiting for one")

    def submit(self, upload: Upload, request: Request) -> Any:
        return self._client.submit(_work, upload, request, pure=False)

    def result(self, future: "Future[Remote]", upload: Upload, request: Request) -> Remote:
        try:
            return future.result()
        except Exception as error:  # a killed worker, a lost scheduler, a missing package
            return _lost(upload, f"the cluster failed: {type(error).__name__}: {error}")

    def close(self) -> None:
        self._client.close()
