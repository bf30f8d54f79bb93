from collections.abc import Callable

from adaptive.core.matrix import Indices, Matrix

def automorphisms(
    matrix: Matrix, colour: Indices, preferred: int, budget: int, check_time: Callable[[], None]
) -> list[tuple[int, Indices]]: ...
