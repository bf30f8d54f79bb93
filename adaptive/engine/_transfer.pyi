from adaptive.core.matrix import Floats, Indices, Places
from adaptive.core.model import Model
from adaptive.engine._state import State

def scaled_entries(
    start: Indices, index: Indices, value: Floats, row_scale: Floats, column_scale: Floats
) -> Floats: ...
def scaled_costs(c: Floats, column_scale: Floats, m: int, sign: float) -> tuple[Floats, float]: ...
def scaled_bounds(
    model: Model, row_scale: Floats, column_scale: Floats
) -> tuple[Floats, Floats, float]: ...
def unscaled_point(
    s: State,
    upper: Floats,
    row_scale: Floats,
    column_scale: Floats,
    bound_scale: float,
    cost_scale: float,
) -> tuple[Floats, Floats, Places, Places]: ...
def holds_support(s: State, columns: Places, rows: Places) -> bool: ...
