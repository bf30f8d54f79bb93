"""What the search asks of a condition that the LP does not hold."""

from typing import NamedTuple, Protocol

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model


class Side(NamedTuple):
    """One side of a branching: ranges for some columns."""

    columns: np.ndarray
    lower: Floats | float
    upper: Floats | float


class NodePoint(Protocol):
    """The optimum of a node's LP, in the columns from before presolve."""

    x: Floats
    ray: Floats | None  # if the LP is unbounded
    is_whole: bool  # no integer column is left to branch on

    def is_fixed(self, columns: np.ndarray) -> np.ndarray: ...

    def offer(self, x: Floats) -> object: ...


class Handler:
    """A condition that the LP does not hold. As it stands here, it asks for nothing."""

    locked = np.zeros(0, int)  # the columns that presolve must leave alone
    branched = locked  # those of them whose bounds its sides change

    def pinned(self, model: Model, x: Floats) -> Model:
        """Return the part of the model near x in which every point keeps the condition."""
        return model

    def accepts(self, pinned: Model, x: Floats) -> bool:
        """Judge a point that has passed the check on what `pinned` returned."""
        return True

    def enforce(self, node: NodePoint) -> list[Side]:
        """Return sides that each rule the point out, the nearer first, or add rows to the pool."""
        return []
