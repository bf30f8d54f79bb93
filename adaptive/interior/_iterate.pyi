from adaptive.core.matrix import Floats, Matrix
from adaptive.sparse._meter import Meter

class Iterate:
    m: int
    n: int
    bounds: int
    mu: float
    primal_error: float
    dual_error: float
    objective: float
    bound: float
    x_size: float
    y_size: float
    def __init__(
        self, matrix: Matrix, cost: Floats, lower: Floats, upper: Floats, meter: Meter
    ) -> None: ...
    def plan(self) -> Floats: ...
    def potentials(self) -> Floats: ...
    def gains(self) -> Floats: ...
    def nearness(self) -> Floats: ...
