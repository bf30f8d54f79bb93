import numpy as np
from numpy.typing import NDArray

from adaptive.exact.modular import Integers, Triangle

def subtract_outer(
    matrix: NDArray[np.uint32],
    rows: Integers,
    left: Integers,
    columns: Integers,
    right: Integers,
    row_counts: Integers,
    column_counts: Integers,
    prime: int,
) -> None: ...
def solve(
    lower: Triangle, inverses: Integers, upper: Triangle, x: Integers, prime: int
) -> None: ...
