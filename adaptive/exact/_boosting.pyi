from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Floats

MODULUS: int
NUMBER: np.dtype[Any]

@final
class Tableau:
    @property
    def culprit(self) -> int: ...
    def __init__(
        self,
        table: NDArray[Any],
        chi: NDArray[Any],
        lower: NDArray[Any],
        upper: NDArray[Any],
        scale: Floats,
    ) -> None: ...
    def support(self) -> NDArray[np.intp]: ...
    def bring_in(self, j: int, is_wanted: NDArray[np.uint8]) -> None: ...
    def step(self) -> bool: ...
