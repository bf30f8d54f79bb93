"""Rows that the user's functions give during the solve: lazy rows, and cuts."""

import numpy as np

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options, RowFunction
from adaptive.integer.handlers.handler import Handler, NodePoint, Side
from adaptive.integer.handlers.pool import Batch, RowPool


class UserRows(Handler):
    """The handler of `lazy=`, which judges plans, and of `cuts=`, which sees fractional points.

    A row may come on any column, so presolve must leave them all alone.
    """

    def __init__(self, model: Model, options: Options, pool: RowPool) -> None:
        self._lazy, self._cuts, self._pool = options.lazy, options.cuts, pool
        self.locked = np.arange(model.shape[1])

    def accepts(self, pinned: Model, x: Floats) -> bool:
        """Rows that x keeps within the tolerance would come back for ever, so they do not count."""
        if self._lazy is None:
            return True
        if self._pool.is_broken_by(x):
            return False
        if (batch := self._asked("lazy", self._lazy, x)) and batch.is_broken_by(x):
            self._pool.add(batch)
            return False
        return True

    def enforce(self, node: NodePoint) -> list[Side]:
        """A whole point gets its rows when it is offered as a plan."""
        if self._cuts is not None and node.ray is None and not node.is_whole:
            x = node.x[self.locked]
            if (batch := self._asked("cuts", self._cuts, x)) and batch.violations(x).any():
                self._pool.add(batch)
        return []

    def _asked(self, name: str, function: RowFunction, x: Floats) -> Batch | None:
        if (answer := function(x.copy())) is None:
            return None
        if not (isinstance(answer, tuple | list) and len(answer) == 3):
            raise ModelError(f"{name} must return None or (A, lower, upper), not {answer!r:.60}")
        try:
            return self._pool.batch_of(*answer)
        except ModelError as error:
            raise ModelError(f"{name} returned bad rows: {error}") from None
