"""A support, with the values that go with it, in the terms of a model."""

from dataclasses import dataclass

from adaptive.matrix import Floats, Places

# Where a row or a column stands. A free column outside the support counts as AT_LOWER.
IN_SUPPORT, AT_LOWER, AT_UPPER = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Point:
    """Nothing here has been checked: x need not be a plan, nor the duals give a bound."""

    x: Floats
    duals: Floats
    column_places: Places
    row_places: Places
