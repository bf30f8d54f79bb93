"""The thinned iteration log, and the live line below it."""

from typing import Self

from adaptive.cli.terminal import LiveLine, show
from adaptive.core.result import Observer, Progress, Result
from adaptive.core.text import number

_ROW = "{:>9}  {:10} {:>15} {:>15} {:>9} {:>8} {:>7}"
_HEADER = _ROW.format("iteration", "phase", "objective", "bound", "beta", "residual", "seconds")
_NODE_ROW = "{:>9} {:>10}  {:9} {:>15} {:>15} {:>8} {:>7}"
_NODE_HEADER = _NODE_ROW.format(
    "nodes", "iteration", "phase", "objective", "bound", "gap", "seconds"
)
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
        if not self._begun:
            return
        objective, bound = result.objective, result.bound
        self._print(
            Progress(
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
        )

    def _observe(self, progress: Progress) -> None:
        if progress.milestone and self._printed:
            self._print(progress)
        elif self._live and progress.seconds >= self._drawn_at + _REDRAW_SECONDS:
            self._drawn_at = progress.seconds
            self._line.draw(_row(progress))

    def _print(self, progress: Progress) -> None:
        self._line.erase()
        if not self._begun:
            show("\n" + (_HEADER if progress.nodes is None else _NODE_HEADER))
            self._begun = True
        show(_row(progress))


def _row(progress: Progress) -> str:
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
        gap = f"{number(100 * abs(bound - objective) / (abs(objective) or 1), 3)}%"
    return _NODE_ROW.format(
        progress.nodes,
        progress.iteration,
        progress.phase,
        number(objective, 9),
        number(bound, 9),
        gap,
        f"{progress.seconds:.2f}",
    )
