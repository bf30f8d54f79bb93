from adaptive.integer._conflicts import Conflicts
from adaptive.integer._domain import Domain
from adaptive.integer._pseudocosts import Pseudocosts
from adaptive.integer._relaxation import Relaxation
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.presolve.objective import Grid

class QuickLP:
    lp: Relaxation
    domain: Domain
    conflicts: Conflicts
    pseudocosts: Pseudocosts
    incumbent: Incumbent
    patience: int
    def __init__(self, lp: Relaxation, incumbent: Incumbent, grid: Grid) -> None: ...
    def cutoff(self) -> float: ...
    def branch(self, j: int, at: float, up: bool) -> bool: ...
    def solve(self) -> bool: ...
    def try_solving(self, most_iterations: int) -> int: ...
    def finish(self) -> int: ...
