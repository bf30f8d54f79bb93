"""Tables as Markdown, in GitHub's dialect."""

import re
import textwrap

from adaptive.cli.render.tables.grid import Cell, Grid
from adaptive.core.text import printable

# Marks that act anywhere; those that make a link or an emoji of a word; those that open a list.
_ACTIVE = re.compile(r"[\\`*_\[\]<>|&~$#@^{}]|[.:](?=[^\s\d])|^[-+=]")
_NUMBERED = re.compile(r"^(\d+)([.)] )")


class MarkdownStyle:
    opening = ""

    def heading(self, text: str) -> str:
        return f"### {_escaped(text)}"

    def note(self, text: str) -> str:
        # Two blanks at the end of a line keep the break.
        return "  \n".join(map(_escaped, text.split("\n")))

    def tables(self, grid: Grid) -> list[str]:
        header, *body = ([_cell(cell) for cell in row] for row in grid.rows)
        alignment = [":--", *["--:"] * (len(header) - 1)]
        return ["\n".join(f"| {' | '.join(row)} |" for row in (header, alignment, *body))]

    def remark(self, text: str) -> str:
        return textwrap.indent(text, "    ")


def _cell(cell: Cell) -> str:
    text = _escaped(cell.text) if cell.kind == "name" else cell.text
    return rf"**\[{text}\]**" if cell.mark else text


def _escaped(text: str) -> str:
    return _NUMBERED.sub(r"\1\\\2", _ACTIVE.sub(r"\\\g<0>", printable(text)))
