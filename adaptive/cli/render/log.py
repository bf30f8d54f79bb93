"""The thinned iteration log, and the live line below it."""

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

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._line.erase()

    @property
    def observer(self) -> Observer | None:
        """None if nothing is shown, which spares the solver the figures."""
        return self._observe if self._printed or self._live else None

    def finish(self, result: Result) -> None:
        """End the log on the figures that passed the check."""
        if self._begun:
            self._print(final_progress(result))

    def _observe(self, progress: Progress) -> None:
        if progress.milestone and self._printed:
            self._print(progress)
        elif self._live and progress.seconds >= self._drawn_at + _REDRAW_SECONDS:
            self._drawn_at = progress.seconds
            self._line.draw(log_row(progress))

    def _print(self, progress: Progress) -> None:
        self._line.erase()
        if not self._begun:
            show("\n" + log_header(progress))
            self._begun = True
        show(log_row(progress))
