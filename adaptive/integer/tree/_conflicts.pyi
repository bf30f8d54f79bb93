from collections.abc import Callable

class Conflicts:
    check: Callable[[list[tuple[int, float]]], None] | None
