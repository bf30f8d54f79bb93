"""A front: a line for two objectives, a surface for three, parallel coordinates for more."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from adaptive.cli.render.multi_report import endless_directions, headings
from adaptive.cli.render.plots.canvas import LITERAL, label
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.multi.front import Front
from adaptive.multi.goals import signs_of


def front_figure(title: str, model: Model, front: Front) -> Figure:
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    z, names = np.array([point.z for point in front.vertices]), list(map(label, headings(model)))
    axes: Any = figure.add_subplot(projection="3d" if len(names) == 3 else None)
    signs = signs_of(model.objectives)
    endless = endless_directions(model, front)
    if len(names) == 2:
        _line(axes, z, front.complete)
        _rays(axes, z, endless)
    elif len(names) == 3:
        _surface(axes, z, signs, front.complete)
    else:
        _parallel(axes, z, signs, names)
    for axis, name in zip("xyz", names if len(names) <= 3 else (), strict=False):
        getattr(axes, f"set_{axis}label")(name, labelpad=10, **LITERAL)
    state = "" if front.complete else ", incomplete"
    state += ", and it goes on for ever" if endless else ""
    axes.set_title(f"{label(title)}: {len(z):,} points{state}", **LITERAL)
    return figure


def _line(axes: Any, z: Floats, complete: bool) -> None:
    axes.plot(*z[np.argsort(z[:, 0])].T, "o-" if complete else "o:", markersize=4)
    axes.grid(alpha=0.25)


def _rays(axes: Any, z: Floats, directions: list[Floats]) -> None:
    """Each leaves from the end of the line that it points away from."""
    spans = np.ptp(z, axis=0)
    spans[spans == 0] = 1.0
    for direction in directions:
        start = z[(z @ direction).argmax()]
        end = start + 0.4 * direction / np.abs(direction / spans).max()
        axes.plot(*np.array([start, end]).T, "--", color="C0")


def _surface(axes: Any, z: Floats, signs: Floats, complete: bool) -> None:
    axes.scatter(*z.T, s=18 if len(z) < 100 else 2, color="black", depthshade=False)
    if complete and (triangles := _efficient_triangles(signs * z)):
        axes.plot_trisurf(*z.T, triangles=triangles, cmap="viridis", alpha=0.8)
    # Seen from the side of the ideal point, no face of the front hides another or is edge-on.
    axes.view_init(elev=28 * signs[2], azim=np.degrees(np.arctan2(signs[1], signs[0])))
    axes.set_box_aspect(None, zoom=0.88)


def _efficient_triangles(values: Floats) -> list[list[int]]:
    """Return the faces of the points' hull whose normals favour every objective."""
    from scipy.spatial import ConvexHull

    scaled = (values - values.min(axis=0)) / np.maximum(np.ptp(values, axis=0), 1e-300)
    hull = ConvexHull(np.vstack([scaled, *(scaled - 10 * unit for unit in np.eye(3))]))
    faces: list[list[int]] = hull.simplices[(hull.equations[:, :3] > 1e-9).all(axis=1)].tolist()
    return faces


def _parallel(axes: Any, z: Floats, signs: Floats, names: list[str]) -> None:
    """Each axis runs from its worst value up to its best."""
    worst, best = (signs * pick(signs * z, axis=0) for pick in (np.min, np.max))
    heights = 1 - (best - z) / np.where(best == worst, 1.0, best - worst)
    axes.plot(heights.T, alpha=max(0.1, min(0.9, 20 / len(z))), linewidth=1)
    for k, ends in enumerate(zip(worst, best, strict=True)):
        axes.axvline(k, color="grey", linewidth=0.8)
        for height, value in zip((-0.05, 1.03), ends, strict=True):
            axes.text(
                k, height, f"{value + 0.0:.4g}", ha="center", fontsize=8, backgroundcolor="white"
            )
    axes.set_xticks(range(len(names)), names, rotation=30, ha="right", **LITERAL)
    axes.set_yticks([0, 1], ["worst", "best"])
    axes.set_ylim(-0.1, 1.1)
