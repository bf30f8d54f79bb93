from adaptive.core.matrix import Floats, Indices

def times(
    m: int, start: Indices, index: Indices, value: Floats, x: Floats
) -> tuple[Floats, Floats]: ...
def transposed_times(
    start: Indices, index: Indices, value: Floats, y: Floats
) -> tuple[Floats, Floats]: ...
