"""A thread that a solve can do without, since a container may refuse to start it."""

import threading
from collections.abc import Callable

_WAIT_SECONDS = 0.05  # on some systems a wait hides Ctrl-C


class Helper:
    """A function that runs on a new thread, or else when its result is asked for."""

    def __init__(self, function: Callable[[], None]) -> None:
        self._function = function
        self._ended = threading.Event()
        self._error: BaseException | None = None
        self._thread: threading.Thread | None = threading.Thread(target=self._run, name="adaptive")
        try:
            self._thread.start()
        except RuntimeError:
            self._thread = None

    def join(self) -> None:
        """Ctrl-C in `Thread.join` can mark a live thread as ended, so an event comes first."""
        if self._thread is not None:
            while not self._ended.wait(_WAIT_SECONDS):
                pass
            self._thread.join()

    def result(self) -> None:
        """Wait for the function, and raise what it raised."""
        if self._thread is None:
            return self._function()
        self.join()
        if self._error is not None:
            raise self._error

    def _run(self) -> None:
        try:
            self._function()
        except BaseException as error:
            self._error = error
        self._ended.set()
