from adaptive.matrix import Floats
from adaptive.model import Model

class Combination:
    def __init__(self, model: Model, x: Floats, activity: Floats) -> None: ...
