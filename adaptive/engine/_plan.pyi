from adaptive.engine._state import State
from adaptive.matrix import Floats

class Plan:
    residual: float
    def x(self, s: State) -> Floats: ...
    def move_to(self, s: State, x: Floats, keeps_rows: bool) -> None: ...
