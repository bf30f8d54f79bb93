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

class SavedSupport: ...

class Relaxation:
    x: Floats
    bound: float
    made: int
    row_ids: Indices
    def __init__(
        self, domain: Domain, is_branched: Flags, constant: float, is_strict: bool
    ) -> None: ...
    def attach(self, s: State, form: Form, row_ids: Indices, idle: Indices) -> None: ...
    def solve(self, cutoff: float, most_iterations: int) -> int: ...
    def save(self) -> SavedSupport: ...
    def restore(self, saved: SavedSupport) -> None: ...

def saved_support(packed: bytes, row_ids: Indices) -> SavedSupport: ...
