"""Far bounds, such as 1e15 written for infinity, are left out until an answer needs them.

A column with no gain then rests near zero, and not at a bound where the sums would cancel.
"""

from dataclasses import replace

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer
from adaptive.core.limits import STOPS
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.sparse.products import times

_BEYOND_ENTRIES = 1e6  # a row's limit is far only if it is so many times the row's entries
_BEYOND_REST = 1e3  # and any bound only if it is so many times the value nearest zero
_ROUNDS = 4  # after so many returns, all the bounds come back


class FarBounds:
    """The far bounds of a model that are left out.

    The two lines of each array are for the lower and the upper ends: columns, then rows.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._rounds = 0
        sides = -model.lower, -model.row_lower, model.upper, model.row_upper
        self._reach = reach = np.concatenate(sides).reshape(2, -1)
        self._hidden = (reach >= FAR) & (reach < np.inf)
        if self._hidden.any():
            n = len(model.c)
            self._hidden &= reach >= _BEYOND_REST * np.maximum(-reach[::-1], 0.0)
            self._hidden[:, n:] &= reach[:, n:] >= _BEYOND_ENTRIES * times(model, np.ones(n))[1]

    def __bool__(self) -> bool:
        return bool(self._hidden.any())

    def relaxed(self) -> Model:
        """Return the model without the bounds that are still left out."""
        if not self:
            return self._model
        n, (below, above) = len(self._model.c), np.where(self._hidden, np.inf, self._reach)
        return self._model.replace(
            lower=-below[:n], upper=above[:n], row_lower=-below[n:], row_upper=above[n:]
        )

    def restore_needed(self, x: Floats | None, ray: Floats | None = None) -> bool:
        """Take back the bounds that x breaks or a primal ray meets; tell if there were any."""
        needed = np.zeros_like(self._hidden)
        if self and x is not None:
            needed |= self._outwards(x) > self._reach
        if self and ray is not None:
            needed |= self._outwards(ray) > 0
        if not (needed & self._hidden).any():
            return False
        self._rounds += 1
        self._hidden &= ~needed & (self._rounds < _ROUNDS)
        return True

    def restore_all(self) -> None:
        self._hidden[:] = False

    def reviewed(self, result: Answer) -> Answer | None:
        """Return what holds of an answer to the relaxed model, or else take some bounds back."""
        if result.status in STOPS:
            found = evidence.held(self._model, result.status, result.x, result.duals)
            return replace(found, notes=result.notes, support=result.support)
        if not self.restore_needed(result.x, result.ray if result.status == "unbounded" else None):
            if confirmed := _confirmed(self._model, result):
                return replace(confirmed, support=result.support)
            self.restore_all()
        return None

    def _outwards(self, x: Floats) -> Floats:
        activity, size = times(self._model, x)
        values = np.concatenate([x, np.where(np.abs(activity) > 1e-13 * size, activity, 0.0)])
        return np.stack([-values, values])


def _confirmed(model: Model, result: Answer) -> Answer | None:
    x, duals, ray = result.x, result.duals, result.ray
    if ray is not None:
        return evidence.infeasible(model, ray) if x is None else evidence.unbounded(model, x, ray)
    if x is None or duals is None or result.status == "numerical_trouble":
        return None
    if result.status == "optimal":
        return evidence.optimal(model, x, duals)
    found = evidence.held(model, result.status, x, duals)
    return found if found.x is not None and found.bound == result.bound else None
