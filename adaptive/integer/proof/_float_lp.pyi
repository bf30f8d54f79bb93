from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.engine.phases import Phases
from adaptive.integer.tree._quick_lp import QuickLP

class FloatLP(QuickLP):
    stop_at: float
    def __init__(
        self, model: Model, lower: Floats, upper: Floats, phases: Phases, limits: Limits
    ) -> None: ...
    def proof(self) -> tuple[Floats, float | None]: ...
    def choose(self) -> tuple[int, float, bool]: ...
    def learn(self, j: int, at: float, up: bool, rise: float) -> None: ...
