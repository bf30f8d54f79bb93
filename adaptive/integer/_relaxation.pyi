from enum import IntEnum

from adaptive.core.matrix import Flags, Floats, Indices
from adaptive.engine._state import State
from adaptive.engine.form import Form
from adaptive.integer._domain import Domain

class Finding(IntEnum):
    SOLVED = 0
    CUT_OFF = 1
    UNFINISHED = 2
    DOUBTFUL = 3

class Relaxation:
    x: Floats
    bound: float
    made: int
    def __init__(
        self, s: State, domain: Domain, form: Form, constant: float, is_strict: bool
    ) -> None: ...
    def solve(self, cutoff: float, most_iterations: int) -> int: ...
    def save(self) -> bytes: ...
    def restore(self, packed: bytes) -> None: ...

def packed_support(columns: Indices, at_upper: Flags) -> bytes: ...
