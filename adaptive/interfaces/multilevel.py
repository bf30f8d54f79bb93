"""`multilevel`, which may have a file to read before its solves begin."""

import os
from collections.abc import Sequence

from numpy.typing import ArrayLike

from adaptive.core.levels import Level
from adaptive.core.model import Model, require_model
from adaptive.core.validation import checked_records
from adaptive.io.levels import read_levels
from adaptive.multi.levels import Agreement, Hierarchy


def multilevel(
    model: Model,
    levels: Sequence[Level] | str | os.PathLike[str],
    *,
    alpha: ArrayLike | None = None,
    relax: bool = False,
) -> Agreement:
    """`levels` run from the top down, or are in a TOML file. `alpha` overrides their firmness."""
    require_model("multilevel", model)
    if isinstance(levels, str | os.PathLike):
        levels = read_levels(levels, model)
    return Hierarchy(model, checked_records("levels", levels, Level), relax).agree(alpha)
