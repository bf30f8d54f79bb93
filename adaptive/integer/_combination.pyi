from adaptive.core.matrix import Floats
from adaptive.core.model import Model

class Combination:
    def __init__(self, model: Model, x: Floats, activity: Floats) -> None: ...
