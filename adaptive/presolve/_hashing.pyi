import numpy as np
from numpy.typing import NDArray

def hashes(keys: NDArray[np.uint64]) -> NDArray[np.uint64]: ...
