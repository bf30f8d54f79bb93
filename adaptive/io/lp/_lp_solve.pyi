from adaptive.io.text._scan import Names
from adaptive.io.text.messages import Notes

class LpSolveScanner:
    columns: Names
    labels: list[tuple[str, int, int]]
    terms: bytearray
    constant: bytearray
    row_lower: bytearray
    row_upper: bytearray
    lower: bytearray
    upper: bytearray
    factors: bytearray
    integers: bytearray
    binaries: bytearray
    free: bytearray
    semis: bytearray
    semi_integers: bytearray
    members: bytearray
    sets: list[tuple[int, str]]
    is_signed: bool
    limited: bytearray
    def __init__(self, text: bytes, notes: Notes, is_signed: bool) -> None: ...
    def open(self, at: int) -> tuple[int, bytes]: ...
    def read(self) -> None: ...
