from adaptive.core.matrix import Floats, Indices
from adaptive.sparse._meter import Meter

def schur_graph(
    start: Indices, index: Indices, kept: Indices, most_edges: int, meter: Meter
) -> tuple[Indices, Indices] | None: ...
def bipartite(
    m: int, start: Indices, index: Indices, value: Floats
) -> tuple[Indices, Indices, Floats]: ...
