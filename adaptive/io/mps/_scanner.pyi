from collections.abc import Callable

from adaptive.io.text._scan import Names
from adaptive.io.text.messages import Notes

class MpsScanner:
    rows: Names
    columns: Names
    row_types: bytearray
    integer: bytearray
    coefficients: bytearray
    lower: bytearray
    upper: bytearray
    semis: bytearray
    def __init__(
        self,
        text: bytes,
        fixed: bool,
        omits_empty_columns: bool,
        is_header: Callable[[bytes], bool],
        notes: Notes,
    ) -> None: ...
    def read_rows(self, at: int) -> int: ...
    def read_columns(self, at: int) -> int: ...
    def read_sides(self, at: int, entries: bytearray) -> int: ...
    def read_bounds(self, at: int) -> int: ...
    def read_fields(self, at: int, records: list[tuple[int, list[str]]]) -> int: ...
