from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.tree.enforcement import Enforcement
from adaptive.integer.tree.node_lp import NodeLP

class Tree:
    nodes: int
    bound: float
    is_done: bool
    def __init__(
        self, node_lp: NodeLP, enforcement: Enforcement, heuristics: Heuristics, bound: float
    ) -> None: ...
    def advance(self, nodes: int) -> None: ...
