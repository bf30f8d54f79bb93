from adaptive.core.matrix import Indices
from adaptive.sparse._meter import Meter

def minimum_fill(
    start: Indices, index: Indices, most_flops: float, meter: Meter
) -> Indices | None: ...
