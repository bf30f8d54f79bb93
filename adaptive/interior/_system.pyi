from adaptive.cholesky._factor import Cholesky
from adaptive.interior._iterate import Iterate

class System:
    rho: float
    delta: float
    is_factorized: bool
    primal_miss: float
    dual_miss: float
    def __init__(self, it: Iterate, cholesky: Cholesky) -> None: ...
