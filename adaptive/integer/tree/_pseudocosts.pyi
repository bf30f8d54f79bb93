import numpy as np
from numpy.typing import NDArray

from adaptive.core.matrix import Floats

class Pseudocosts:
    def fractional(self, x: Floats) -> NDArray[np.intp]: ...
