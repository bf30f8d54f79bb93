import numpy as np

from adaptive.core.matrix import Indices

def components(count: int, tails: np.ndarray, heads: np.ndarray) -> Indices: ...
