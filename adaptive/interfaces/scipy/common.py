"""The options and the outcome, which `linprog` and `milp` have in common."""

import math
import sys
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from adaptive.core.errors import warn
from adaptive.core.keywords import bad_value, is_amount, is_switch
from adaptive.core.model import Model
from adaptive.core.result import Result
from adaptive.interfaces.solving import solve_for_library

STATUSES = {
    "optimal": (0, "Optimization terminated successfully."),
    "gap_reached": (0, "Optimization terminated successfully, within the gap."),
    "iteration_limit": (1, "Iteration limit reached."),
    "node_limit": (1, "Node limit reached."),
    "time_limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "numerical_trouble": (4, "Numerical difficulties: no answer passed the check."),
}


class Fields(dict[str, Any]):
    """A dictionary whose keys are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)


def new_fields(**fields: Any) -> Fields:
    """A caller who could tell SciPy's `OptimizeResult` from our own has loaded it, and gets it."""
    kind: type[Fields] = getattr(sys.modules.get("scipy.optimize"), "OptimizeResult", Fields)
    return kind(**fields)


class Option(NamedTuple):
    keyword: str  # of `adaptive.solve`
    kind: type | None  # None leaves the value for that to check


OPTIONS = {
    "disp": Option("log", bool),
    "presolve": Option("presolve", bool),
    "time_limit": Option("time_limit", Real),
    "mip_rel_gap": Option("gap", Real),
    "interior": Option("interior", None),
    "threads": Option("threads", None),
}


def settings(
    given: Mapping[str, Any] | None, known: Mapping[str, Option], warning: Callable[[str], Warning]
) -> dict[str, Any]:
    """As in SciPy, an option that is unknown or out of range is ignored, with a warning."""
    if not isinstance(given := given or {}, Mapping):
        raise bad_value("options", "a dictionary", given)
    if unknown := {key: value for key, value in given.items() if key not in known}:
        names = ", ".join(map(str, unknown))
        warn(warning(f"Unrecognized options detected: {unknown}. These are ignored: {names}"))
    found = {}
    for key, (keyword, kind) in known.items():
        if (value := given.get(key)) is None:
            continue
        if _is_valid(value, kind):
            found[keyword] = bool(value) if kind is bool else value
        else:
            warn(warning(f"the option {key} cannot be {value!r}, and is ignored"))
    return found


def _is_valid(value: Any, kind: type | None) -> bool:
    return kind is None or (is_switch(value) if kind is bool else is_amount(value, kind))


def solved(model: Model, keywords: dict[str, Any]) -> Result:
    # The caller has written these limits, so less is put down to rounding than for a library's.
    result = solve_for_library(model, keywords, rounding=1e-12)
    if keywords.get("log"):
        print(STATUSES[result.status][1])
    return result


def scipy_model(c: Any, A: Any, sides: Any, lower: Any, upper: Any, kinds: Any) -> Model:
    """SciPy calls a lower limit of +inf infeasible, where a `Model` refuses it."""
    return Model(
        *(c, A, *_possible(*sides), *_possible(lower, upper)),
        integer=np.isin(kinds, (1, 3)),
        semicontinuous=np.isin(kinds, (2, 3)),
    )


def _possible(lower: Any, upper: Any) -> tuple[Any, Any]:
    is_empty = (lower == np.inf) | (upper == -np.inf)
    return np.where(is_empty, 1.0, lower), np.where(is_empty, 0.0, upper)


def search_fields(result: Result) -> dict[str, Any]:
    """For a result with a plan."""
    assert result.objective is not None
    bound = -math.inf if result.bound is None else result.bound
    gap = result.objective - bound
    share = gap / abs(result.objective) if result.objective else gap and math.inf
    return {"mip_node_count": result.nodes or 0, "mip_dual_bound": bound, "mip_gap": share}
