"""The process that solves the models of a batch, one after another.

A solve has a process to itself because warnings are caught for a whole process, and so that a
crash costs one model.
"""

from functools import partial
from typing import Protocol

from adaptive.cli.batch.job import Answer, Request, attempt, failure
from adaptive.core.keywords import naming_flags
from adaptive.core.process import Process
from adaptive.core.text import printable
from adaptive.io.text.source import Upload, source_name

POLL_SECONDS = 0.25
GRACE_SECONDS = 2.0  # for a solve to say what it holds, after Ctrl-C


class Flag(Protocol):
    """An event of `threading`, or of Dask."""

    def is_set(self) -> bool: ...


def lost(file: str, cause: str) -> Answer:
    return failure(file, "error", f"{source_name(file)}: {printable(cause)}")


class Worker(Process[Answer]):
    """A process that starts with the first model, and again after one that it did not survive."""

    def solve(self, upload: Upload, request: Request, stop: Flag) -> Answer | None:
        """Return None if `stop` came before the model was begun."""
        if stop.is_set():
            return None
        self.start(__name__)
        self.begin(partial(_answer, upload, request))
        while not self.wait(POLL_SECONDS):
            if stop.is_set():
                self.interrupt()
                self.wait(GRACE_SECONDS)
                break
        return self.reply(otherwise=partial(_unanswered, upload.name, stop))


def _unanswered(file: str, stop: Flag) -> Answer:
    if stop.is_set():
        return failure(file, "interrupted", None)
    return lost(file, "the process that was solving it died, perhaps for lack of memory")


def _answer(upload: Upload, request: Request) -> Answer:
    try:
        with naming_flags():
            return attempt(upload, request, watched=False)
    except Exception as error:  # the other models are to be solved all the same
        return lost(upload.name, f"the solve failed: {error!r}")
