"""Plain tables: names on the left, numbers on the right."""

from collections.abc import Iterable, Sequence

from adaptive.core.text import number, printable

_WIDEST = 40  # one long name must not push everything else away

Column = tuple[str, Iterable[float | str | None]]


def table(title: str, labels: Sequence[str], columns: Iterable[Column]) -> str:
    cells = [aligned([title, *map(printable, labels)], "<")]
    for heading, values in columns:
        texts = (value if isinstance(value, str) else number(value, 7) for value in values)
        cells.append(aligned([printable(heading), *texts], ">"))
    return "\n".join("  ".join(line).rstrip() for line in zip(*cells, strict=True))


def aligned(cells: list[str], side: str) -> list[str]:
    width = min(max(map(len, cells)), _WIDEST)
    return [f"{cell:{side}{width}}" for cell in cells]
