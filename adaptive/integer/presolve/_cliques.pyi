import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Flags, Indices, Matrix

def merged_cliques(
    cliques: Matrix, is_open: NDArray[np.uint8], order: Indices, budget: int
) -> tuple[Flags, list[tuple[int, int]]]: ...
