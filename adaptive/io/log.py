"""The lines of the iteration log, for the command and for `log=`, and where the latter go."""

import os
from typing import Any, TextIO

from adaptive.core.keywords import YES_OR_NO, bad_value, check_function, is_switch
from adaptive.core.progress import Observer, Progress
from adaptive.core.result import Result
from adaptive.core.text import number

LogTarget = bool | TextIO | str | os.PathLike[str]

_ROW = "{:>9}  {:10} {:>15} {:>15} {:>9} {:>8} {:>7}"
_HEADER = _ROW.format("iteration", "phase", "objective", "bound", "beta", "residual", "seconds")
_NODE_ROW = "{:>9} {:>10}  {:9} {:>15} {:>15} {:>8} {:>7}"
_NODE_HEADER = _NODE_ROW.format(
    "nodes", "iteration", "phase", "objective", "bound", "gap", "seconds"
)


class Reporter:
    """The observer of a solve from Python: it writes the log, and calls the callback.

    A file that `log` names is open within `with`.
    """

    def __init__(self, log: LogTarget, callback: Observer | None) -> None:
        check_function("callback", callback)
        self._target, self._callback = _checked_target(log), callback
        self._file: TextIO | None = None
        self._has_header = False

    def __enter__(self) -> None:
        if isinstance(self._target, str | os.PathLike):
            self._target = self._file = open(self._target, "w", encoding="utf-8")

    def __exit__(self, *_: object) -> None:
        if self._file is not None:
            self._file.close()

    @property
    def observer(self) -> Observer | None:
        return self._callback if self._target is False else self._observe

    def ended(self, result: Result) -> Result:
        if self._target is not False:
            self._write_row(final_progress(result))
            self._write(result.status + (f": {result.message}" if result.message else ""))
        return result

    def _observe(self, progress: Progress) -> object:
        if progress.milestone:
            self._write_row(progress)
        return self._callback and self._callback(progress)

    def _write_row(self, progress: Progress) -> None:
        if not self._has_header:
            self._write(log_header(progress))
            self._has_header = True
        self._write(log_row(progress))

    def _write(self, line: str) -> None:
        stream = None if self._target is True else self._target
        print(line, file=stream, flush=stream is None or hasattr(stream, "flush"))


def _checked_target(log: Any) -> Any:
    if isinstance(log, bool) or log is None or is_switch(log):
        return bool(log)
    # Whoever passes "off" does not want a file of that name.
    is_word = isinstance(log, str) and log.strip().lower() in ("", *YES_OR_NO)
    if (isinstance(log, str | os.PathLike) and not is_word) or _takes_text(log):
        return log
    raise bad_value("log", "True, False, a path or a text stream that is open for writing", log)


def _takes_text(stream: Any) -> bool:
    try:
        stream.write("")
    except (AttributeError, TypeError, ValueError):
        return False
    return True


def final_progress(result: Result) -> Progress:
    """Return the log's last line, whose figures have passed the check."""
    objective, bound = result.objective, result.bound
    return Progress(
        iteration=result.iterations,
        seconds=result.seconds,
        phase="end",
        nodes=result.nodes,
        milestone=True,
        objective=objective,
        bound=bound,
        beta=None if objective is None or bound is None else abs(bound - objective),
        residual=None if objective is None else 0.0,
    )


def log_header(progress: Progress) -> str:
    return _HEADER if progress.nodes is None else _NODE_HEADER


def log_row(progress: Progress) -> str:
    if progress.nodes is not None:
        return _node_row(progress)
    return _ROW.format(
        progress.iteration,
        progress.phase,
        number(progress.objective, 9),
        number(progress.bound, 9),
        number(progress.beta, 3),
        number(progress.residual, 2),
        f"{progress.seconds:.2f}",
    )


def _node_row(progress: Progress) -> str:
    objective, bound, gap = progress.objective, progress.bound, "-"
    if objective is not None and bound is not None and (objective or not bound):
        gap = f"{number(round(100 * abs(bound - objective) / (abs(objective) or 1), 7), 3)}%"
    return _NODE_ROW.format(
        progress.nodes,
        progress.iteration,
        progress.phase,
        number(objective, 9),
        number(bound, 9),
        gap,
        f"{progress.seconds:.2f}",
    )
