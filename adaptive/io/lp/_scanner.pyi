from collections.abc import Callable
from re import Match

from adaptive.io.text._scan import Names
from adaptive.io.text.messages import Notes

def odd_words(text: bytes, start: int, rows_end: int) -> dict[int, bytes]: ...

class LpScanner:
    columns: Names
    labels: list[tuple[str, int, int]]
    row_count: int
    terms: bytearray
    constants: bytearray
    row_lower: bytearray
    row_upper: bytearray
    lower: bytearray
    upper: bytearray
    free: bytearray
    members: bytearray
    indicators: bytearray
    thresholds: bytearray
    sets: list[tuple[int, str]]
    def __init__(
        self,
        text: bytes,
        keyword: Callable[[bytes, int], Match[bytes] | None],
        notes: Notes,
        marks: bytes | None,
    ) -> None: ...
    @property
    def at(self) -> int: ...
    def seek(self, at: int) -> None: ...
    def open_section(self, end: int) -> None: ...
    def at_section(self) -> bool: ...
    def read_objective(self, row: int) -> None: ...
    def read_rows(self) -> None: ...
    def read_bounds(self) -> None: ...
    def read_sets(self) -> None: ...
    def read_variables(self, entries: bytearray, are_semi: bool) -> None: ...
