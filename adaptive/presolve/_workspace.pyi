import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Floats, Indices

class Workspace:
    constant: float
    constant_size: float
    record_count: int
    nonzeros: int
    lines_left: int
    conflict: bool
    has_integers: bool
    is_narrowed: bool
    def __init__(
        self,
        start: Indices,
        index: Indices,
        value: Floats,
        cost: Floats,
        lower: Floats,
        upper: Floats,
        row_lower: Floats,
        row_upper: Floats,
        integer: NDArray[np.uint8],
        locked: NDArray[np.uint8],
    ) -> None: ...
