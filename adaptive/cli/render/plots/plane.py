"""The feasible region of a model in two variables, with the path of its plans."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes

from adaptive.cli.render.plots.canvas import LITERAL, label
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.progress import Progress

_MOST_LABELS = 8  # of rows, and of plans
_FAR = 1e4  # times the size of the data: where an unbounded region is cut off
_SHORT_PATH = 0.15  # of the window
_ROUNDING = 1e-9  # lets an equality keep its line

HalfPlane = tuple[Floats, float]  # a'x <= b
Window = tuple[Floats, Floats]  # the lower left and upper right corners


class Plane:
    def __init__(self, model: Model, points: Sequence[Progress]) -> None:
        A = np.zeros(model.shape)
        A[model.matrix.index, model.matrix.entry_columns()] = model.matrix.value
        self._model = model
        self._rows = list(map(_sides, A, model.row_lower, model.row_upper))
        bounds = map(_sides, np.eye(2), model.lower, model.upper)
        self._limits = [side for sides in (*self._rows, *bounds) for side in sides]
        self._plans = {
            p.iteration: p.x for p in points if p.x is not None and p.objective is not None
        }

    def windows(self) -> list[Window]:
        """Return the whole view, and a close one of a path that is too short to see in it."""
        plans = list(self._plans.values())
        low, high = whole = _window(self._limits, plans)
        share = (np.ptp(plans, axis=0) / (high - low)).max() if plans else 0.0
        if not _ROUNDING < share < _SHORT_PATH:
            return [whole]
        middle = (np.min(plans, axis=0) + np.max(plans, axis=0)) / 2
        return [whole, (middle - share * (high - low), middle + share * (high - low))]

    def draw(self, panel: Axes, window: Window, numbered: bool) -> None:
        low, high = window
        # Cut off out of sight, so that an unbounded region shows no false edge.
        if region := _clipped(2 * low - high, 2 * high - low, self._limits):
            panel.fill(*np.transpose(region), fc="#d6e6f4", ec="C0", lw=2, label="feasible region")
        if len(self._rows) <= _MOST_LABELS:
            _draw_rows(panel, self._model.row_names, self._rows, low, high)
        if self._plans:
            _draw_path(panel, self._plans, numbered)
        panel.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        panel.set_xlabel(label(self._model.column_names[0]), **LITERAL)
        panel.set_ylabel(label(self._model.column_names[1]), **LITERAL)


def draw_legend(panel: Axes) -> None:
    """A blank goes before each name, or one that begins with _ would be left out."""
    if handles := [*panel.patches, *panel.lines]:
        names = [f" {handle.get_label()}" for handle in handles]
        for text in panel.legend(handles, names, fontsize=8).get_texts():
            text.set(**LITERAL)


def _draw_rows(
    panel: Axes, names: Sequence[str], rows: list[list[HalfPlane]], low: Floats, high: Floats
) -> None:
    for i, (name, sides) in enumerate(zip(names, rows, strict=True)):
        lines = (_clipped(low, high, [(a, b), (-a, -b)]) for a, b in sides)
        ends = [point for line in lines if line for point in (*_ends(line), np.full(2, np.nan))]
        if ends:
            panel.plot(*np.transpose(ends), "--", color=f"C{i + 2}", lw=1, label=label(name))


def _draw_path(panel: Axes, plans: dict[int, Floats], numbered: bool) -> None:
    """Number each plan by the iteration that reached it."""
    first: dict[tuple[float, ...], int] = {}
    for iteration, x in plans.items():
        first.setdefault(tuple(x), iteration)
    path = np.array(list(first))
    if len(path) > 1:
        panel.plot(*path.T, "-o", color="black", ms=3, lw=1.2, label="plans")
    panel.plot(*path[-1], "*", color="C1", mec="black", ms=13, label="last plan")
    if numbered and 1 < len(path) <= _MOST_LABELS:
        for (x1, x2), iteration in first.items():
            panel.annotate(str(iteration), (x1, x2), (-9, -11), textcoords="offset points")


def _sides(a: Floats, lower: float, upper: float) -> list[HalfPlane]:
    return [(sign * a, sign * b) for sign, b in ((1, upper), (-1, lower)) if np.isfinite(b)]


def _window(limits: list[HalfPlane], plans: list[Floats]) -> Window:
    """Return corners around the plans and the region's vertices, or else around the lines."""
    feet = [a / np.hypot(*a) * (b / np.hypot(*a)) for a, b in limits if a.any()]
    far = np.full(2, _FAR * np.abs([*feet, *plans]).max(initial=1.0))
    region = _clipped(-far, far, limits)
    vertices = [x for x in region if np.all(np.abs(x) < far / 2)]
    shown = np.array([*vertices, *plans] or [*feet, np.zeros(2)])
    low, high = shown.min(axis=0), shown.max(axis=0)
    least = 1e-6 * np.maximum(np.abs(high), 1e-3)
    span = np.where(high - low > least, high - low, np.maximum(np.abs(high), 1.0))
    margin = span * (0.12 if len(vertices) == len(region) > 0 else 0.6)
    return low - margin, high + margin


def _clipped(low: Floats, high: Floats, limits: list[HalfPlane]) -> list[Floats]:
    """Return the corners of what the half-planes leave of a box (Sutherland and Hodgman)."""
    polygon = [low, np.array([high[0], low[1]]), high, np.array([low[0], high[1]])]
    for a, b in limits:
        kept = []
        for p, q in pairwise(polygon + polygon[:1]):
            over_p, over_q = a @ p - b, a @ q - b
            p_inside, q_inside = (
                a @ x - b <= _ROUNDING * (np.abs(a) @ np.abs(x) + abs(b)) for x in (p, q)
            )
            if p_inside:
                kept.append(p)
            if p_inside != q_inside and over_p != over_q:
                kept.append(p + (q - p) * np.clip(over_p / (over_p - over_q), 0, 1))
        polygon = kept
    return polygon


def _ends(line: list[Floats]) -> tuple[Floats, Floats]:
    axis = int(np.ptp(line, axis=0).argmax())
    return min(line, key=lambda x: x[axis]), max(line, key=lambda x: x[axis])
