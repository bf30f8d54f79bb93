from adaptive.engine._plan import Plan
from adaptive.engine._state import State

class AdaptiveLoop:
    plan: Plan | None
    potential_limit: float
    def __init__(
        self, s: State, keep_plan: bool, long_step: bool, perturbation: float, delay: int
    ) -> None: ...
    def run(self, count: int) -> tuple[int, int]: ...
