from adaptive.core.matrix import Floats, Indices
from adaptive.engine._state import State

def inherited(
    old: State,
    start: Indices,
    index: Indices,
    value: Floats,
    rows: Indices,
    columns: Indices,
    keeps_scales: bool,
) -> State: ...
