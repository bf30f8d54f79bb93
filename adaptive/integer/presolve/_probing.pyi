from collections.abc import Callable

from adaptive.core.matrix import Floats, Indices
from adaptive.core.model import Model
from adaptive.integer._domain import Domain

class Prober:
    work: int
    removed: int
    tightened: int
    equivalences: list[tuple[int, int, float, float]]
    def __init__(self, model: Model, domain: Domain, check_time: Callable[[], None]) -> None: ...
    def rows_now(self) -> tuple[Floats, Floats, Floats]: ...
    def probe_columns(self, binaries: Indices, patience: int, most: int) -> bool: ...
    def probe_slacks(self, packing_rows: Indices, patience: int) -> None: ...
