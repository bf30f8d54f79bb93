"""A support, and the values that go with it, in the terms of a model."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # `adaptive --help` comes here, and must not wait for numpy
    from adaptive.core.matrix import Floats, Places

# Where a row or a column stands. A free column outside the support is 0, and counts as AT_LOWER.
IN_SUPPORT, AT_LOWER, AT_UPPER = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Support:
    """As many places are IN_SUPPORT as there are rows. A row's place is that of its activity."""

    columns: "Places"
    rows: "Places"


@dataclass(frozen=True, eq=False)
class Point:
    """Nothing here has been checked: x need not be a plan, nor the duals give a bound."""

    x: "Floats"
    duals: "Floats"
    support: Support
