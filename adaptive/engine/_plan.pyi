from adaptive.core.matrix import Floats
from adaptive.engine._state import State

class Plan:
    residual: float
    def x(self, s: State) -> Floats: ...
    def move_to(self, s: State, x: Floats, keeps_rows: bool) -> None: ...
