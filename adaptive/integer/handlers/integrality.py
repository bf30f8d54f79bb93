"""Whole values in the integer columns."""

import numpy as np

from adaptive.certify.plans import whole_breach, whole_rows
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer.handlers.handler import Handler


class Integrality(Handler):
    """The handler of the integer columns. The tree enforces it in compiled code."""

    def __init__(self, model: Model) -> None:
        self._whole_rows = np.flatnonzero(whole_rows(model))

    def accepts(self, pinned: Model, x: Floats) -> bool:
        is_whole = not np.any(pinned.integer & (x != np.round(x)))
        return is_whole and not whole_breach(pinned, x, self._whole_rows)


def rounded_integers(model: Model, x: Floats) -> Floats:
    return np.where(model.integer, np.round(x), x)


def with_integer_bounds(model: Model, lower: Floats, upper: Floats) -> Model:
    return model.replace(
        lower=np.where(model.integer, lower, model.lower),
        upper=np.where(model.integer, upper, model.upper),
    )
