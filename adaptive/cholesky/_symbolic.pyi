import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Indices
from adaptive.sparse._meter import Meter

def elimination_tree(start: Indices, index: Indices, order: Indices, meter: Meter) -> Indices: ...
def postordered(order: Indices, parent: Indices) -> tuple[Indices, Indices]: ...
def column_counts(
    start: Indices, index: Indices, order: Indices, parent: Indices, meter: Meter
) -> Indices: ...
def supernodes(parent: Indices, count: Indices) -> Indices: ...
def panels(widths: Indices, heights: Indices) -> NDArray[np.intp]: ...
def supernode_rows(
    start: Indices,
    index: Indices,
    order: Indices,
    widths: Indices,
    heights: Indices,
    above: Indices,
    meter: Meter,
) -> Indices: ...
