"""Tables for a terminal or a text file."""

import os
import shutil
import sys
import textwrap

import click

from adaptive.cli.render.tables.grid import Cell, Grid
from adaptive.core.text import printable

_COLOURS = {"theta": "yellow", "sigma": "green"}
_GAP = 2
_ASCII = {
    "α": "alpha", "β": "beta", "δ": "delta", "θ": "theta", "σ": "sigma", "∞": "inf",
    "│": "|", "─": "-", "┼": "+",
}  # fmt: skip


class TextStyle:
    """Fits standard output as it is now: its width, its colours and its encoding."""

    opening = ""

    def __init__(self) -> None:
        self._width = shutil.get_terminal_size().columns
        self._encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self._colour = (
            sys.stdout is not None
            and sys.stdout.isatty()
            and not os.environ.get("NO_COLOR")
            and os.environ.get("TERM") != "dumb"
        )
        lacking = {char for char in _ASCII if not char.encode(self._encoding, "ignore")}
        self._stand_ins = str.maketrans({char: _ASCII[char] for char in lacking})

    def heading(self, text: str) -> str:
        text = self.note(text)
        return click.style(text, bold=True) if self._colour else text

    def note(self, text: str) -> str:
        wrapper = textwrap.TextWrapper(self._width, break_long_words=False, break_on_hyphens=False)
        return "\n".join(wrapper.fill(self._encodable(line)) for line in text.split("\n"))

    def tables(self, grid: Grid) -> list[str]:
        widths = [width + _GAP for width in self._widths(grid)]
        widths[-1] += grid.aside
        # The divider takes one more place, and the first column has no gap.
        return [self._table(part) for part in grid.split(widths, self._width + _GAP - 1)]

    def remark(self, text: str) -> str:
        return text

    def _table(self, grid: Grid) -> str:
        widths, dividers = self._widths(grid), grid.dividers()

        def joined(cells: list[str], divider: str, gap: str) -> str:
            rest = ((divider if k in dividers else gap) + cells[k] for k in range(1, len(cells)))
            return (cells[0] + "".join(rest)).rstrip().translate(self._stand_ins)

        lines = []
        for i, row in enumerate(grid.rows):
            if i in grid.rules:
                lines.append(joined(["─" * width for width in widths], "─┼─", "─" * _GAP))
            cells = [self._padded(cell, widths[k], left=k == 0) for k, cell in enumerate(row)]
            lines.append(joined(cells, " │ ", " " * _GAP))
        return "\n".join(lines)

    def _widths(self, grid: Grid) -> list[int]:
        columns = zip(*grid.rows, strict=True)
        return [max(_places(self._plain(cell)) for cell in column) for column in columns]

    def _padded(self, cell: Cell, width: int, left: bool) -> str:
        text = self._plain(cell)
        padding = " " * (width - _places(text))
        if cell.mark and self._colour:
            return click.style(padding + text, fg="black", bg=_COLOURS[cell.mark])
        return text + padding if left else padding + text

    def _plain(self, cell: Cell) -> str:
        text = self._encodable(printable(cell.text))
        return f"[{text}]" if cell.mark and not self._colour else text

    def _encodable(self, text: str) -> str:
        """Escape now what the stream would escape later, so that widths stay true."""
        text = text.translate(self._stand_ins)
        return text.encode(self._encoding, "backslashreplace").decode(self._encoding)


def _places(text: str) -> int:
    """Some letters take two places on a terminal, and some none."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)
