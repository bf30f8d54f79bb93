"""What tables are made of, whatever their style. All text here is raw, names included."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Protocol

Mark = Literal["theta", "sigma"]  # the paper's yellow and green cells


class Cell(NamedTuple):
    text: str = ""
    kind: Literal["name", "number", "symbol"] = "name"
    mark: Mark | None = None


class Heading(NamedTuple):
    text: str


@dataclass(frozen=True)
class Grid:
    rows: list[list[Cell]]  # the first is the header
    labels: int  # the leading columns, which every part of a split table repeats
    rules: tuple[int, ...] = (1,)  # the rows with a line above them
    aside: bool = False  # whether the last column is set apart

    def split(self, widths: Sequence[int], room: int) -> Iterator["Grid"]:
        """Yield parts that fit the room, each with at least one column besides the labels."""
        room -= sum(widths[: self.labels])
        start = self.labels
        while True:
            end = start + 1
            while end < len(widths) and sum(widths[start : end + 1]) <= room:
                end += 1
            rows = [row[: self.labels] + row[start:end] for row in self.rows]
            yield replace(self, rows=rows, aside=self.aside and end >= len(widths))
            if end >= len(widths):
                return
            start = end

    def dividers(self) -> set[int]:
        """Return the columns with a line to their left."""
        return {self.labels, len(self.rows[0]) - 1} if self.aside else {self.labels}


class Style(Protocol):
    opening: str

    def heading(self, text: str) -> str: ...

    def note(self, text: str) -> str:
        """Return prose; each line of `text` is a statement of its own."""

    def tables(self, grid: Grid) -> list[str]: ...

    def remark(self, text: str) -> str:
        """Return the command's other output, in a form that may be pasted with the tables."""
