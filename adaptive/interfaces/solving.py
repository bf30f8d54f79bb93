"""A solve on behalf of a library."""

from collections.abc import Callable, Mapping
from typing import Any

from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.interfaces.rounding import with_limits_rounded
from adaptive.solver import solve


def solve_for_library(
    model: Model,
    settings: Mapping[str, Any],
    run: Callable[..., Result] = solve,
    rounding: float = 1e-9,
) -> Result:
    """`run` has the signature of `solve`, and `rounding` is the error that a limit may carry."""
    if not settings.get("exact"):
        model = with_limits_rounded(model, rounding)
    result = run(model, **settings)
    # As a status, Ctrl-C would let the caller's loop over models go on.
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result
