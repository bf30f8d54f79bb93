import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer._domain import Domain
from adaptive.sparse._meter import Meter

class Fixer:
    failures: Floats
    runs: int
    def __init__(self, domain: Domain, meter: Meter) -> None: ...
    def fix_all(self, order: np.ndarray, aim: Floats, backtracks: int) -> bool: ...
    def fix_some(self, order: np.ndarray, aim: Floats, left_open: int) -> None: ...
