from adaptive.integer.heuristics.scheduler import Heuristics
from adaptive.integer.node_lp import NodeLP

class Tree:
    nodes: int
    bound: float
    aside: float
    is_done: bool
    def __init__(self, node_lp: NodeLP, heuristics: Heuristics, bound: float) -> None: ...
    def advance(self, nodes: int) -> None: ...
