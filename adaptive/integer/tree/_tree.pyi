from typing import Protocol

from adaptive.integer.tree.enforcement import Enforcement
from adaptive.integer.tree.node_lp import NodeLP

class _Heuristics(Protocol):
    def is_due(self, nodes: int) -> bool: ...
    def at_node(self) -> None: ...

class Tree:
    nodes: int
    bound: float
    is_done: bool
    def __init__(
        self, node_lp: NodeLP, enforcement: Enforcement, heuristics: _Heuristics, bound: float
    ) -> None: ...
    def advance(self, nodes: int) -> None: ...
