"""Plain tables: names on the left, numbers on the right."""

from collections.abc import Iterable, Sequence

from adaptive.cli import terminal
from adaptive.core.text import number, printable

_WIDEST = 40  # one long name must not push everything else away

Column = tuple[str, Iterable[float | str | None]]


def table(title: str, labels: Sequence[str], columns: Iterable[Column]) -> str:
    """On a terminal that is too narrow, the columns go on below, with the labels again."""
    first = aligned([title, *map(printable, labels)], "<")
    blocks = [first]
    for heading, values in columns:
        texts = (value if isinstance(value, str) else number(value, 7) for value in values)
        cells = aligned([printable(heading), *texts], ">")
        if blocks[-1] is not first and len(blocks[-1][0]) + 2 + len(cells[0]) > terminal.width():
            blocks.append(first)
        blocks[-1] = [f"{line}  {cell}" for line, cell in zip(blocks[-1], cells, strict=True)]
    return "\n\n".join("\n".join(map(str.rstrip, block)) for block in blocks)


def aligned(cells: list[str], side: str) -> list[str]:
    width = min(max(map(len, cells)), _WIDEST)
    return [f"{cell:{side}{width}}" for cell in cells]
