"""Special ordered sets, semi-continuous columns and indicator rows, as plans must keep them."""

import numpy as np

from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.integer.handlers.handler import Handler


class Disjunctions(Handler):
    """The handler that holds a plan to one side of each of a model's conditions.

    Bounds hold exactly, so what counts as zero is zero.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.sets = [each for each in model.sos if len(each.columns) > each.kind]
        has_gap = (model.lower <= model.upper) & ((model.lower > 0) | (model.upper < 0))
        self.semis = np.flatnonzero(model.semicontinuous & has_gap)
        self.rows, self.binaries, self.values = np.array(model.indicators, int).reshape(-1, 3).T

    def pinned(self, model: Model, x: Floats) -> Model:
        stated, least, most = self.model, np.full(len(x), -np.inf), np.full(len(x), np.inf)
        j, whole = self.semis, np.round(x[self.binaries])
        least[j], most[j] = np.where(self.are_on(x), [stated.lower[j], stated.upper[j]], 0.0)
        is_zero = np.zeros(len(x), bool)
        for k, each in enumerate(self.sets):
            first = self.window(k, x)
            is_zero[[*each.columns[:first], *each.columns[first + each.kind :]]] = True
        lower, upper = np.maximum(model.lower, least), np.minimum(model.upper, most)
        for columns, value in ((is_zero, 0.0), (self.binaries, whole)):
            lower[columns] = np.maximum(lower[columns], value)
            upper[columns] = np.minimum(upper[columns], value)
        is_on = np.isin(np.arange(model.shape[0]), self.rows[whole == self.values])
        return model.replace(
            lower=lower,
            upper=upper,
            row_lower=np.where(is_on, stated.row_lower, model.row_lower),
            row_upper=np.where(is_on, stated.row_upper, model.row_upper),
        )

    def window(self, k: int, x: Floats) -> int:
        """Return the place in set k from which its one or two largest neighbours run."""
        sizes = np.abs(x[list(self.sets[k].columns)])
        return int((sizes if self.sets[k].kind == 1 else sizes[:-1] + sizes[1:]).argmax())

    def are_on(self, x: Floats) -> Flags:
        """Mark the semi-continuous columns that are nearer to their bounds than to zero."""
        j = self.semis
        is_on: Flags = shortfalls(self.model, j, x) < np.abs(x[j])
        return is_on


def shortfalls(model: Model, j: np.ndarray, x: Floats) -> Floats:
    """Return how far these columns are from their stated bounds."""
    distances: Floats = np.abs(x[j] - np.clip(x[j], model.lower[j], model.upper[j]))
    return distances
