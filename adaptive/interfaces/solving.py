"""A solve on behalf of a library."""

from collections.abc import Callable, Mapping
from typing import Any

from adaptive.core.conditions import has_conditions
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
    # A library would call a plan within the gap optimal. Its gaps are for a search, and an LP
    # keeps its optimum and its duals.
    if _is_lp(model, settings):
        settings = {key: value for key, value in settings.items() if key not in ("gap", "eps")}
    if not settings.get("exact"):
        model = with_limits_rounded(model, rounding)
    result = run(model, **settings)
    # As a status, Ctrl-C would let the caller's loop over models go on.
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result


def _is_lp(model: Model, settings: Mapping[str, Any]) -> bool:
    is_discrete = not settings.get("relax") and (model.integer.any() or has_conditions(model))
    return not is_discrete and settings.get("lazy") is None
