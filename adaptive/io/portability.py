"""What other solvers misread however it is spelled, and an equivalent model that avoids it."""

from collections.abc import Iterator

import numpy as np

from adaptive.core.decimals import Decimals, exact_objectives, record_fractions
from adaptive.core.errors import ModelError
from adaptive.core.matrix import zero_matrix
from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.formatting import columns_with_a_gap, unused

_MISREAD_CONSTANT = {
    "lp": "CBC and CLP drop the objective's constant, and GLPK refuses it",
    "mps": "lp_solve and GLPK read the objective's constant with the opposite sign",
}
_MISREAD_INDICATOR = {
    "lp": "CBC and CLP misread indicator rows and solve another model; HiGHS and GLPK refuse them",
    "mps": "CBC, lp_solve, HiGHS and GLPK refuse indicator rows",
}


def caveats(model: Model, file_format: str) -> Iterator[str]:
    if not model.more_objectives:
        yield from _of_the_objective(model, file_format)
    if model.indicators:
        yield _MISREAD_INDICATOR[file_format]
    if model.sos and file_format == "mps":
        readers = "lp_solve, HiGHS and GLPK refuse these special ordered sets"
        yield f"{readers}; no spelling suits lp_solve, SCIP and CBC alike"
    yield from _of_semicontinuous_columns(model, file_format)


def _of_semicontinuous_columns(model: Model, file_format: str) -> Iterator[str]:
    cases = {
        "SCIP, CBC and CPLEX misread a semi-continuous column below zero": model.upper < 0,
        "CBC may crash on a semi-continuous column with no upper bound": np.isinf(model.upper),
    }
    if file_format == "mps":
        cases["CBC and CPLEX refuse the bound SI of a semi-integer column"] = model.integer
    for caveat, applies in cases.items():
        if len(columns := np.flatnonzero(applies & columns_with_a_gap(model))):
            yield f"{caveat}, such as {quote(model.column_names[columns[0]])}"


def _of_the_objective(model: Model, file_format: str) -> Iterator[str]:
    if model.sense == "max" and file_format == "mps":
        readers = "CBC and CLP ignore OBJSENSE and will minimise, and GLPK refuses it"
        yield f"{readers}; --portable writes the maximum as a minimum"
    if model.constant:
        yield f"{_MISREAD_CONSTANT[file_format]}; --portable writes it as a fixed column"


def portable(model: Model) -> tuple[Model, list[str]]:
    """Return a minimum with no constant, and what has changed."""
    if model.more_objectives:
        raise ModelError("--portable needs a model with one objective")
    [[*costs, constant]], remarks, changes = exact_objectives(model), [], {}
    sign = -1 if model.sense == "max" else 1
    if sign < 0:
        remarks.append("the objective is negated and minimised, so its value has the other sign")
    if constant:
        name = unused("constant", set(model.column_names))
        changes, costs = _with_fixed_column(model, name), [*costs, constant]
        remarks.append(f"the objective's constant is the cost of column {quote(name)}, fixed at 1")
    costs = [sign * cost for cost in costs]
    digits: dict[str, Decimals] = {k: v for k, v in model._decimals.items() if k != "constant"}
    changed = model.replace(c=list(map(float, costs)), sense="min", constant=0.0, **changes)
    changed._decimals = digits  # the old entries have kept their places
    record_fractions(changed, "c", costs)
    return changed, remarks


def _with_fixed_column(model: Model, name: str) -> dict[str, object]:
    return {
        "A": model.matrix.with_columns(zero_matrix(model.shape[0], 1)),
        "lower": np.append(model.lower, 1.0),
        "upper": np.append(model.upper, 1.0),
        "integer": np.append(model.integer, False),
        "semicontinuous": np.append(model.semicontinuous, False),
        "column_names": [*model.column_names, name],
    }
