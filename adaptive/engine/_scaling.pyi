from adaptive.core.matrix import Floats, Indices

def scales(
    m: int, start: Indices, index: Indices, value: Floats, passes: int
) -> tuple[Floats, Floats]: ...
