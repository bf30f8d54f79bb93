"""The workers of a batch on an existing Dask cluster."""

import logging
import warnings
from collections import Counter
from concurrent.futures import Future
from contextlib import closing, suppress
from importlib.util import find_spec
from time import monotonic
from typing import Any

import click

from adaptive.cli import terminal
from adaptive.cli.batch.job import Answer, Request
from adaptive.cli.batch.threads import with_share
from adaptive.cli.batch.worker import Worker
from adaptive.io.text.source import Upload

_CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 5  # a cluster may grow


class Cluster:
    def __init__(self, address: str, models: int) -> None:
        if find_spec("distributed") is None:
            raise click.UsageError("--scheduler needs Dask: pip install 'dask[distributed]'")
        from distributed import Client, Event

        # Dask logs tracebacks about a lost connection, which each model reports in one line.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise click.UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._stop = Event(client=self._client)
        self._models = models
        self._slots: Counter[str] = Counter()  # the tasks that each host runs at once
        self._recount()
        if not self._slots:
            terminal.warn("the cluster has no workers yet; waiting for one")

    @property
    def count(self) -> int:
        if monotonic() > self._counted_at + _RECOUNT_SECONDS:
            self._recount()
        return max(1, self._slots.total())

    def submit(self, upload: Upload, request: Request) -> Any:
        arguments = upload, request, self._stop.name, dict(self._slots), self._models
        try:
            # Dask warns of a large argument, but one that is scattered dies with its worker.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                future = self._client.submit(_solve, *arguments, pure=False)
        except Exception as error:  # the client has closed
            return _failed(error)
        # What is submitted while the client tries to reconnect would be pending for ever.
        running = self._client.status == "running"
        return future if running else _failed(ConnectionError("the scheduler is lost"))

    def interrupt(self) -> None:
        """Dask itself cannot end a task that is running."""
        with suppress(Exception):  # nothing is left to stop if the scheduler is lost
            if self._client.status == "running":
                self._stop.set()

    def close(self) -> None:
        self._client.close()

    def _recount(self) -> None:
        with suppress(Exception):  # each model will report a lost scheduler
            if self._client.status == "running":
                self._slots = _slots_by_host(self._client.nthreads())
        self._counted_at = monotonic()


def _slots_by_host(by_worker: dict[str, int]) -> Counter[str]:
    slots: Counter[str] = Counter()
    for address, count in by_worker.items():
        slots[_host(address)] += count
    return slots


def _host(address: str) -> str:
    from distributed.comm import get_address_host

    return str(get_address_host(address))


def _failed(error: Exception) -> Future[None]:
    future: Future[None] = Future()
    future.set_exception(error)
    return future


class _Stop:
    """The flag that ends a task: its client has asked for that, or is gone."""

    def __init__(self, name: str, worker: Any) -> None:
        from distributed import Event

        self._event = Event(name)
        self._task = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        """Dask marks a running task that nobody waits for any more, but lets it run on."""
        return self._task.state == "cancelled" or bool(self._event.is_set())


def _solve(
    upload: Upload, request: Request, stop_name: str, slots: dict[str, int], models: int
) -> Answer | None:
    """Run on the cluster. The process lasts for one model, so that none is left behind."""
    from distributed import get_worker

    here = get_worker()
    # A worker that joined after the count knows only its own slots.
    jobs = min(models, max(slots.get(_host(here.address), 0), here.state.nthreads))
    with closing(Worker()) as worker:
        return worker.solve(upload, with_share(request, jobs), _Stop(stop_name, here))
