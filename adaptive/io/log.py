"""The lines of the iteration log, for the command and for `log=True`."""

from adaptive.core.progress import Progress
from adaptive.core.result import Result
from adaptive.core.text import number

_ROW = "{:>9}  {:10} {:>15} {:>15} {:>9} {:>8} {:>7}"
_HEADER = _ROW.format("iteration", "phase", "objective", "bound", "beta", "residual", "seconds")
_NODE_ROW = "{:>9} {:>10}  {:9} {:>15} {:>15} {:>8} {:>7}"
_NODE_HEADER = _NODE_ROW.format(
    "nodes", "iteration", "phase", "objective", "bound", "gap", "seconds"
)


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
