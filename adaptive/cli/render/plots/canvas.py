"""Figures without a screen, and their bytes."""

import io
import warnings
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adaptive.cli import terminal
from adaptive.cli.files import suffix
from adaptive.core.text import printable

_LONGEST_LABEL = 40
# Names are not formulas: a $ in one must not start mathtext, nor may TeX see it.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}


def panels(count: int) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(1 + 5 * count, 4.4), layout="constrained")
    axes = [figure.add_subplot(1, count, k + 1) for k in range(count)]
    for panel in axes:
        panel.grid(alpha=0.25)
    return figure, axes


def label(name: str) -> str:
    text = printable(name)
    return text if len(text) <= _LONGEST_LABEL else "…" + text[1 - _LONGEST_LABEL :]


def image(figure: Figure, path: str) -> bytes:
    """Return the figure in the format that the path ends in."""
    content = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught, rc_context({"svg.fonttype": "none"}):
        warnings.simplefilter("always", UserWarning)
        figure.savefig(content, format=suffix(path)[1:], dpi=130)
    # A name in a script that the font lacks gives a warning for each letter.
    for warning in caught[:1]:
        terminal.warn(f"in the plot: {printable(str(warning.message))}")
    return content.getvalue()
