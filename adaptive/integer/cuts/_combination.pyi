from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.cuts._implications import Implications

class Combination:
    @property
    def work(self) -> float: ...
    def __init__(
        self, model: Model, x: Floats, activity: Floats, implications: Implications
    ) -> None: ...
