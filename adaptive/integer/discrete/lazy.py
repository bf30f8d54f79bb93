"""Lazy rows (lazy constraints): the user's function gives them only when a plan breaks them."""

import math

import numpy as np

from adaptive.certify.plans import whole_breach, whole_rows, worst_breach
from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Lazy
from adaptive.lp.edits import with_added_rows


class LazyRows:
    """`found` holds the rows so far, over the model's own columns."""

    def __init__(self, model: Model, function: Lazy | None) -> None:
        self._function = function
        self.found = Model(model.c, lower=-math.inf, integer=model.integer)

    def __len__(self) -> int:
        return self.found.shape[0]

    def accept(self, x: Floats) -> bool:
        """Tell if x keeps all the lazy rows. If not, `found` holds one that it breaks.

        Rows that x keeps within the tolerance would come back for ever, so they do not count.
        """
        if self._function is None:
            return True
        if _is_broken(self.found, x):
            return False
        if (answer := self._function(x.copy())) is None:
            return True
        more = self._with_rows(answer)
        if not _is_broken(more, x):
            return True
        self.found = more
        return False

    def added_to(self, model: Model, first: int) -> Model:
        """Return a model, which may have further columns, with the rows from `first` on."""
        if first == len(self):
            return model
        rows = self.found.A[first:]
        rows.resize((len(self) - first, model.shape[1]))
        limits = self.found.row_lower[first:], self.found.row_upper[first:]
        return with_added_rows(model, rows, *limits, None)

    def _with_rows(self, answer: object) -> Model:
        if not (isinstance(answer, tuple | list) and len(answer) == 3):
            raise ModelError(f"lazy must return None or (A, lower, upper), not {answer!r:.60}")
        try:
            return with_added_rows(self.found, answer[0], answer[1], answer[2], None)
        except ModelError as error:
            raise ModelError(f"lazy returned bad rows: {error}") from None


def _is_broken(rows: Model, x: Floats) -> bool:
    is_crossed = np.any(rows.row_lower > rows.row_upper)
    exact = np.flatnonzero(whole_rows(rows))
    return bool(is_crossed or worst_breach(rows, x) or whole_breach(rows, x, exact))
