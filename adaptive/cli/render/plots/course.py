"""The course of a solve: objective and bound by iteration, and the plane of two variables."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from adaptive.cli.render.plots.canvas import LITERAL, label, panels
from adaptive.cli.render.plots.plane import Plane, draw_legend
from adaptive.core.model import Model
from adaptive.core.progress import Progress
from adaptive.core.result import Result

_MOST_MARKERS = 60


def course_figure(title: str, model: Model, trail: Sequence[Progress], result: Result) -> Figure:
    """`trail` is what the observer saw; the checked result ends it."""
    end = Progress(
        iteration=result.iterations,
        seconds=result.seconds,
        phase="end",
        milestone=True,
        objective=result.objective,
        bound=result.bound,
        x=result.x,
    )
    points = [*trail, end]
    plane = Plane(model, points) if model.shape[1] == 2 else None
    windows = plane.windows() if plane else []
    figure, axes = panels(1 + len(windows))
    figure.suptitle(f"{label(title)}: {result.method}, {result.status}", **LITERAL)
    _draw_convergence(axes[0], points)
    if plane:
        for panel, window in zip(axes[1:], windows, strict=True):
            plane.draw(panel, window, numbered=panel is axes[-1])
        draw_legend(axes[1])
    return figure


def _draw_convergence(panel: Axes, points: Sequence[Progress]) -> None:
    """The engine's x breaks rows until its residual is 0, so that objective is drawn apart."""
    series = (
        ("objective", "C0", "-", [(p.iteration, p.objective) for p in points if not p.residual]),
        (
            "objective, rows not yet met",
            "C0",
            ":",
            [(p.iteration, p.objective) for p in points if p.residual],
        ),
        ("bound", "C1", "-", [(p.iteration, p.bound) for p in points]),
    )
    for name, colour, style, pairs in series:
        if known := [(k, y) for k, y in pairs if y is not None and math.isfinite(y)]:
            marker = "o" if len(known) <= _MOST_MARKERS else ""
            size = 4 if name == "bound" else 7  # at the optimum, the bound covers the objective
            panel.plot(*zip(*known, strict=True), style + marker, color=colour, ms=size, label=name)
    panel.set(xlabel="iteration", ylabel="value of the objective")
    panel.ticklabel_format(axis="y", useOffset=False)
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if panel.lines:
        panel.legend()
    else:
        panel.text(0.5, 0.5, "no plan and no bound", ha="center", transform=panel.transAxes)
