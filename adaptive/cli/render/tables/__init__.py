"""The steps of a dense method as tables: laid out once, then styled as text, Markdown or LaTeX."""

from adaptive.cli.render.tables.grid import Grid, Heading, Style
from adaptive.cli.render.tables.latex import LatexStyle
from adaptive.cli.render.tables.layout import blocks
from adaptive.cli.render.tables.markdown import MarkdownStyle
from adaptive.cli.render.tables.text import TextStyle
from adaptive.io.solutions.writer import Record

STYLES: dict[str, type[Style]] = {"text": TextStyle, "markdown": MarkdownStyle, "latex": LatexStyle}


def render(record: Record, style: Style) -> str:
    """Return the tables of the steps in a JSON record."""
    parts = []
    for block in blocks(record["steps"], pam=record["method"] == "pam"):
        if isinstance(block, Grid):
            parts += style.tables(block)
        elif isinstance(block, Heading):
            parts.append(style.heading(block.text))
        else:
            parts.append(style.note(block))
    return style.opening + "\n\n".join(parts)
