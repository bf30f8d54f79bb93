"""The thinned iteration log, and the live line below it."""

from contextlib import ExitStack
from dataclasses import replace
from typing import Self

from adaptive.cli.terminal import LiveLine, show
from adaptive.core.progress import Observer, Progress
from adaptive.core.result import Result
from adaptive.io.log import final_progress, log_header, log_row

_REDRAW_SECONDS = 0.1


class Log:
    def __init__(self, printed: bool, live: bool) -> None:
        self._printed = printed
        self._line = LiveLine()
        self._live = live and self._line.enabled
        self._begun = False
        self._drawn_at = 0.0
        self._last: Progress | None = None
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        if self._live:
            self._stack.enter_context(self._line.ticking(self._row_at))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def observer(self) -> Observer | None:
        """None if nothing is shown, which spares the solver the figures."""
        return self._observe if self._printed or self._live else None

    def finish(self, result: Result) -> None:
        """End the log on the figures that passed the check."""
        if self._begun:
            self._print(final_progress(result))

    def _observe(self, progress: Progress) -> None:
        self._last = progress
        if progress.milestone and self._printed:
            self._print(progress)
        elif self._live and progress.seconds >= self._drawn_at + _REDRAW_SECONDS:
            self._drawn_at = progress.seconds
            self._line.draw(log_row(progress))

    def _row_at(self, seconds: float) -> str:
        """Some stages, such as an exact solve of a large support, report nothing for long."""
        return log_row(replace(self._last, seconds=seconds)) if self._last else ""

    def _print(self, progress: Progress) -> None:
        with self._line.cleared():
            if not self._begun:
                show("\n" + log_header(progress))
                self._begun = True
            show(log_row(progress))
