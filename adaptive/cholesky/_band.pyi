from adaptive.core.matrix import Indices
from adaptive.sparse._meter import Meter

def band_order(start: Indices, index: Indices, meter: Meter) -> tuple[Indices, float]: ...
