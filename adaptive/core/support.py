"""A support, and the values that go with it, in the terms of a model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `adaptive --help` comes here, and must not wait for numpy
    from adaptive.core.matrix import Floats, Places

# Where a row or a column stands. A free column outside the support is 0, and counts as AT_LOWER.
IN_SUPPORT, AT_LOWER, AT_UPPER = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Support:
    """A support, or basis: where each column and each row's activity stands.

    Attributes:
        columns: For each column, 0 in the support, 1 at its lower bound and 2 at its upper.
        rows: The same for each row. There are as many zeros in the two as there are rows.
    """

    columns: "Places"
    rows: "Places"


@dataclass(eq=False)
class Point:
    """Nothing here has been checked: x need not be a plan, nor the duals give a bound."""

    x: "Floats"
    duals: "Floats"
    support: Support
