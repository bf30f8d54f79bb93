from collections.abc import Callable

class Conflicts:
    clauses: object
    check: Callable[[list[tuple[int, float]]], None] | None
