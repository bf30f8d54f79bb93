"""A solver class for PuLP 3.3 and 4: `problem.solve(AdaptiveSolver())`."""

import copy
import math
import re
from array import array
from collections.abc import Callable
from dataclasses import fields
from numbers import Real
from operator import attrgetter
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from adaptive.core.conditions import SOS
from adaptive.core.errors import missing_package, warn
from adaptive.core.keywords import bad_value, check_choice
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Result
from adaptive.interfaces.logs import logged
from adaptive.interfaces.settings import read_amount, read_settings, read_switch, read_verbosity
from adaptive.interfaces.solving import solve_for_library

try:
    import pulp
except ModuleNotFoundError as error:
    raise missing_package("pulp") from error

# PuLP 4's names. PuLP 3 has only the first three, and tells a plan at a limit by a second code.
_STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "gap_reached": "GapLimit",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "node_limit": "NodeLimit",
    "numerical_trouble": "Undefined",
}
_ALIASES = {"timeLimit": "time_limit", "maxNodes": "max_nodes", "gapRel": "gap", "gapAbs": "eps"}
_OPTIONS = {*_ALIASES, *(field.name for field in fields(Options))} - {
    "_parts",
    "cuts",
}  # CBC has that too
# PuLP 4 makes a new object each time that it hands out a variable, but keeps its id.
_key: Callable[[Any], int] = attrgetter("id") if hasattr(pulp.LpVariable, "id") else id


class AdaptiveSolver(pulp.LpSolver):  # type: ignore[misc]
    """Further keywords go to `adaptive.solve`."""

    name = "ADAPTIVE"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        warmStart: bool = False,
        threads: int | None = None,
        maxNodes: int | None = None,
        **settings: Any,
    ) -> None:
        settings |= {"gapRel": gapRel, "gapAbs": gapAbs, "warmStart": warmStart}
        settings.pop("keepFiles", None)  # there are none
        settings |= {"threads": threads, "maxNodes": maxNodes}
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **settings)

    def available(self) -> bool:
        return True

    def copy(self) -> Self:
        return copy.deepcopy(self)

    def actualSolve(self, lp: Any, **settings: Any) -> Any:
        began = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        variables, constraints = _variables(lp), list(lp.constraints())
        model = _model(lp, variables, constraints)
        settings, is_shown = self._settings(settings), read_verbosity("msg", self.msg)
        if read_switch("warmStart", settings.pop("warmStart", False)):
            values = zip(model.column_names, (v.varValue for v in variables), strict=True)
            settings["start"] = {name: value for name, value in values if value is not None} or None
        with logged(is_shown, "logPath", settings.pop("logPath", None)) as log:
            result = solve_for_library(model, {"log": log} | settings)
        has_plan = result.x is not None and result.status != "unbounded"
        _assign(model, result, has_plan, variables, constraints)
        if is_shown:
            print(f"adaptive: {result.status} after {result.iterations:,} iterations")
        name = _STATUSES[result.status]
        if began is None:
            return _old_status(lp, name, has_plan)
        status = pulp.LpSolveStatus[name]
        return self.buildStats(lp, status, has_plan, start=began, best_bound=result.bound)

    def _settings(self, of_this_solve: dict[str, Any]) -> dict[str, Any]:
        given: dict[str, Any] = {
            "relax": not read_switch("mip", self.mip),
            "timeLimit": self.timeLimit,
        }
        given |= _listed_options(self.options) | self.optionsDict | of_this_solve
        # We have only the clock on the wall, and no limit on memory but the machine's.
        check_choice("timeMode", given.pop("timeMode", "elapsed"), ("elapsed", "cpu"))
        read_amount("maxMemory", given.pop("maxMemory", None), Real)
        if given.get("threads") in (0, "0"):  # to PuLP's other solvers, their own choice
            del given["threads"]
        return read_settings(given, _ALIASES)


# So that `pulp.getSolver("ADAPTIVE")` finds it, and a solver that was saved can be loaded.
if hasattr(pulp, "addSolver"):
    pulp.addSolver(AdaptiveSolver)
else:
    pulp.apis._all_solvers.append(AdaptiveSolver)


def _listed_options(options: Any) -> dict[str, str]:
    """Read PuLP's list of texts such as "presolve off" and "presolve=off"."""
    if not (isinstance(options, list | tuple) and all(isinstance(text, str) for text in options)):
        raise bad_value("options", 'a list of texts such as "presolve off"', options)
    found = {}
    for text in options:
        name, *value = re.split(r"\s*=\s*|\s+", text.strip(), maxsplit=1)
        if name in _OPTIONS and value:
            found[name] = value[0]
        else:
            warn(UserWarning(f"the option {text!r:.60} is not one of ours, and is ignored"))
    return found


def _model(lp: Any, variables: list[Any], constraints: list[Any]) -> Model:
    index = {_key(variable): j for j, variable in enumerate(variables)}
    c = [0.0] * len(variables)
    for variable, cost in lp.objective.items() if lp.objective is not None else ():
        c[index[_key(variable)]] = cost
    sets = [
        SOS(kind, [index[key] for key, _ in members], [w for _, w in members], name or "")
        for kind, name, members in _sets(lp)
    ]
    return Model(
        c,
        _matrix(constraints, index),
        [_or(row.getLb(), -math.inf) for row in constraints],
        [_or(row.getUb(), math.inf) for row in constraints],
        [_or(variable.lowBound, -math.inf) for variable in variables],
        [_or(variable.upBound, math.inf) for variable in variables],
        sense="max" if lp.sense == pulp.LpMaximize else "min",
        constant=0.0 if lp.objective is None else lp.objective.constant,
        integer=[variable.cat != pulp.LpContinuous for variable in variables],
        sos=sets,
    )


def _matrix(constraints: list[Any], index: dict[int, int]) -> csr_array:
    """Keeping an object for each entry would cost more in garbage collection than all the rest."""
    # PuLP 4's public rows wrap the variable of each entry, which doubles our overhead.
    is_bare = all(hasattr(row, "_constr") for row in constraints)
    values, columns, starts = array("d"), array("i"), [0]
    for row in constraints:
        for variable, value in (row._constr if is_bare else row).items():
            columns.append(index[variable.id() if is_bare else _key(variable)])
            values.append(value)
        starts.append(len(values))
    return csr_array(
        (np.asarray(values), np.asarray(columns), starts), (len(constraints), len(index))
    )


def _variables(lp: Any) -> list[Any]:
    """PuLP 3 does not list a variable that is in a special ordered set alone."""
    sets = () if hasattr(lp, "has_sos") else (*lp.sos1.values(), *lp.sos2.values())
    return list({_key(v): v for group in (lp.variables(), *sets) for v in group}.values())


def _sets(lp: Any) -> list[tuple[int, str | None, list[tuple[int, float]]]]:
    """Return each set's kind, its name, and the key and the weight of each member."""
    if hasattr(lp, "has_sos"):  # PuLP 4 has no public way to read them
        return list(lp._model.sos_export()) if lp.has_sos() else []
    return [
        (kind, str(name), [(_key(variable), weight) for variable, weight in members.items()])
        for kind, sets in ((1, lp.sos1), (2, lp.sos2))
        for name, members in sets.items()
    ]


def _or(bound: float | None, missing: float) -> float:
    return missing if bound is None else bound


def _assign(
    model: Model, result: Result, has_plan: bool, variables: list[Any], constraints: list[Any]
) -> None:
    """A slack is the right side less the activity, as CBC gives it."""
    x = result.x if has_plan else None
    optimal = result.status == "optimal"
    rights = [-row.constant for row in constraints]
    slacks = None if x is None else rights - model.A @ x
    for owners, field, values in (
        (variables, "varValue", x),
        (variables, "dj", result.reduced_costs if optimal else None),
        (constraints, "pi", result.duals if optimal else None),
        (constraints, "slack", slacks),
    ):
        figures = [None] * len(owners) if values is None else values.tolist()
        for owner, figure in zip(owners, figures, strict=True):
            setattr(owner, field, figure)
            # PuLP 4 ignores None, which would leave the figure of an earlier solve.
            if figure is None and getattr(owner, field) is not None:
                setattr(owner, field, math.nan)


def _old_status(lp: Any, name: str, has_plan: bool) -> int:
    """A plan within the gap that was asked for is "Optimal", but one held at a limit is not."""
    if name in ("Optimal", "Infeasible", "Unbounded"):
        lp.assignStatus(getattr(pulp, f"LpStatus{name}"))
    elif has_plan:
        status = pulp.LpStatusOptimal if name == "GapLimit" else pulp.LpStatusNotSolved
        lp.assignStatus(status, pulp.LpSolutionIntegerFeasible)
    else:
        lp.assignStatus(pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)
    return int(lp.status)
