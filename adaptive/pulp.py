"""A solver class for PuLP 3.3 and 4: `problem.solve(AdaptiveSolver())`."""

import math
from typing import Any

import pulp
from scipy.sparse import coo_array

from adaptive.model import Model
from adaptive.result import Result
from adaptive.solver import solve

__all__ = ["AdaptiveSolver"]

# PuLP 4's names. PuLP 3 has only the first three, and tells a plan at a limit by a second code.
_STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "gap_reached": "GapLimit",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "interrupted": "Interrupted",
    "numerical_trouble": "Undefined",
}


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
        **settings: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self._warm = warmStart
        self._settings = {"gap": gapRel, "eps": gapAbs, **settings}

    def available(self) -> bool:
        return True

    def copy(self) -> "AdaptiveSolver":
        return AdaptiveSolver(
            self.mip, self.msg, self.timeLimit, warmStart=self._warm, **self._settings
        )

    def actualSolve(self, lp: Any, **_: Any) -> Any:
        began = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        variables, constraints = lp.variables(), list(lp.constraints())
        model = _model(lp, variables, constraints)
        known = zip(model.column_names, variables, strict=True)
        start = {name: v.varValue for name, v in known if self._warm and v.varValue is not None}
        settings = {"relax": not self.mip, "time_limit": self.timeLimit, "start": start or None}
        result = solve(model, **settings | self._settings)
        has_plan = result.x is not None and result.status != "unbounded"
        _assign(model, result, has_plan, variables, constraints)
        if self.msg:
            print(f"adaptive: {result.status} after {result.iterations:,} iterations")
        name = _STATUSES[result.status]
        if began is None:
            return _old_status(lp, name, has_plan)
        status = pulp.LpSolveStatus[name]
        return self.buildStats(lp, status, has_plan, start=began, best_bound=result.bound)


def _model(lp: Any, variables: list[Any], constraints: list[Any]) -> Model:
    """PuLP 4 makes a new object each time that it hands out a variable, but keeps its id."""

    def key(variable: Any) -> int:
        return getattr(variable, "id", id(variable))

    index = {key(variable): j for j, variable in enumerate(variables)}
    c = [0.0] * len(variables)
    for variable, cost in lp.objective.items() if lp.objective is not None else ():
        c[index[key(variable)]] = cost
    entries = [(a, i, index[key(v)]) for i, row in enumerate(constraints) for v, a in row.items()]
    if getattr(lp, "sos1", None) or getattr(lp, "sos2", None):
        raise pulp.PulpSolverError("special ordered sets are not supported")
    values, *places = zip(*entries, strict=True) if entries else ([], [], [])
    return Model(
        c,
        coo_array((values, places), shape=(len(constraints), len(variables)), dtype=float),
        [_or(row.getLb(), -math.inf) for row in constraints],
        [_or(row.getUb(), math.inf) for row in constraints],
        [_or(variable.lowBound, -math.inf) for variable in variables],
        [_or(variable.upBound, math.inf) for variable in variables],
        sense="max" if lp.sense == pulp.LpMaximize else "min",
        constant=0.0 if lp.objective is None else lp.objective.constant,
        integer=[variable.cat != pulp.LpContinuous for variable in variables],
    )


def _or(bound: float | None, missing: float) -> float:
    return missing if bound is None else bound


def _assign(
    model: Model, result: Result, has_plan: bool, variables: list[Any], constraints: list[Any]
) -> None:
    """A slack is the right side less the activity, as CBC gives it."""
    x = result.x if has_plan else None
    rights = [-row.constant for row in constraints]
    slacks = None if x is None else rights - model.A @ x
    for owners, field, values in (
        (variables, "varValue", x),
        (variables, "dj", result.reduced_costs),
        (constraints, "pi", result.duals),
        (constraints, "slack", slacks),
    ):
        for k, owner in enumerate(owners):
            setattr(owner, field, None if values is None else float(values[k]))


def _old_status(lp: Any, name: str, has_plan: bool) -> int:
    if name in ("Optimal", "Infeasible", "Unbounded"):
        lp.assignStatus(getattr(pulp, f"LpStatus{name}"))
    elif has_plan:
        lp.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
    else:
        lp.assignStatus(pulp.LpStatusNotSolved)
    return int(lp.status)
