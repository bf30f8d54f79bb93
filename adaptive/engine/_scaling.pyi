from adaptive.core.matrix import Floats, Indices

def scales(
    m: int, start: Indices, index: Indices, value: Floats, passes: int
) -> tuple[Floats, Floats]: ...
def extended_scales(
    start: Indices,
    index: Indices,
    value: Floats,
    old_row: Floats,
    old_column: Floats,
    rows: Indices,
    columns: Indices,
) -> tuple[Floats, Floats]: ...
