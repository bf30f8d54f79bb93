"""From a Pyomo model, of the AML or of the kernel, to a `Model`."""

import math
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Block, Constraint, Objective, SOSConstraint, Suffix, value
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from adaptive.core.conditions import SOS
from adaptive.core.errors import ModelError
from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.interfaces.pyomo.fixed import remaining_limits

_KNOWN = Block, Constraint, Objective, SOSConstraint, Suffix
_UNTRANSFORMED = "DerivativeVar", "Integral"


class Translation(NamedTuple):
    """`variables` and `constraints` are those behind the model's columns and rows."""

    model: Model
    variables: list[Any]
    constraints: list[Any]
    objective: Any


def translated(block: Any, last: Translation | None, is_exact: bool) -> Translation:
    """What the last translation had keeps its order, and comes first."""
    _refuse_unknown_components(block)
    objective = _objective(block)
    constraints = _in_order(_active(block, Constraint), last and last.constraints)
    limits = [(row, (row.lb, row.ub)) for row in constraints]
    rows = [(row, ends) for row, ends in limits if ends != (None, None)]
    bodies = [
        _linear(row.body if _has_no_form(row) else None, row, "constraint") for row, _ in rows
    ]
    goal = _linear(0.0 if objective is None else objective.expr, objective, "objective")
    sets = [(each, *_members(each)) for each in _active(block, SOSConstraint)]
    used = chain(goal.linear_vars, *(body.linear_vars for body in bodies), *(s[1] for s in sets))
    variables = _in_order(list({id(v): v for v in used}.values()), last and last.variables)
    index = {id(variable): j for j, variable in enumerate(variables)}
    c = np.zeros(len(variables))
    np.add.at(c, [index[id(v)] for v in goal.linear_vars], list(goal.linear_coefs))
    sides = [remaining_limits(*row, body, is_exact) for row, body in zip(rows, bodies, strict=True)]
    bounds = [(v.value, v.value) if v.fixed else v.bounds for v in variables]
    model = Model(
        c,
        _matrix(bodies, index),
        *_sides(sides),
        *_sides(bounds),
        sense="min" if objective is None or objective.is_minimizing() else "max",
        constant=goal.constant,
        integer=[_is_integer(variable) for variable in variables],
        sos=[SOS(s.level, [index[id(v)] for v in members], w, s.name) for s, members, w in sets],
    )
    return Translation(model, variables, [row for row, _ in rows], objective)


def _active(block: Any, kind: type) -> list[Any]:
    return list(block.component_data_objects(kind, active=True, descend_into=True))


def _refuse_unknown_components(block: Any) -> None:
    """A disjunction or a logical constraint must not be dropped without a word."""
    for kind in block.collect_ctypes(active=True):
        is_unknown = issubclass(kind, ActiveComponent) and kind not in _KNOWN
        if is_unknown or kind.__name__ in _UNTRANSFORMED:
            for component in block.component_data_objects(kind, active=True):
                what = f"{kind.__name__} {quote(component.name)}"
                raise ModelError(f"{what} is not linear: apply a transformation to the model first")


def _objective(block: Any) -> Any:
    first, *others = _active(block, Objective) or [None]
    if others:
        names = f"{quote(first.name)} and {quote(others[0].name)}"
        raise ModelError(f"the objectives {names} are both active: deactivate all but one")
    return first


def _in_order(things: list[Any], before: list[Any] | None) -> list[Any]:
    places = {id(thing): k for k, thing in enumerate(before or ())}
    return sorted(things, key=lambda thing: places.get(id(thing), math.inf)) if places else things


def _has_no_form(row: Any) -> bool:
    """The rows of a matrix constraint have their terms ready."""
    return not getattr(row, "_linear_canonical_form", False)


def _linear(expression: Any, owner: Any, kind: str) -> Any:
    if expression is None:
        return owner.canonical_form()
    terms = generate_standard_repn(expression, quadratic=False)
    if terms.nonlinear_expr is not None:
        raise ModelError(f"{kind} {quote(owner.name)} is not linear, and the solver is")
    return terms


def _members(members: Any) -> tuple[list[Any], list[float]]:
    pairs = list(members.get_items() if hasattr(members, "get_items") else members.items())
    return [variable for variable, _ in pairs], [value(weight) for _, weight in pairs]


def _matrix(bodies: list[Any], index: dict[int, int]) -> Any:
    start = np.cumsum([0, *(len(body.linear_vars) for body in bodies)], dtype=np.int32)
    columns = [index[id(variable)] for body in bodies for variable in body.linear_vars]
    entries = np.array([a for body in bodies for a in body.linear_coefs], float)
    return csr_array((entries, np.array(columns, np.int32), start), (len(bodies), len(index)))


def _sides(pairs: list[Any]) -> list[Any]:
    return [
        np.array([missing if pair[k] is None else pair[k] for pair in pairs], float)
        for k, missing in enumerate((-math.inf, math.inf))
    ]


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise ModelError(f"variable {quote(variable.name)} needs a domain of reals or of integers")
    return True
