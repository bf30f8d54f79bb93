"""The text of --sensitivity and --explain."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from adaptive.cli.render.columns import aligned, table
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Conflict, Limit, Result, Sensitivity
from adaptive.core.text import counted, number, printable

_RELATIONS = {"lower": ">=", "upper": "<="}
_WIDTH = 80
_DIGITS = 15  # a narrow conflict may lie in the last of them
_GLUE = "\0"  # holds a term together while lines are broken; no printable name has it


def analysis(model: Model, result: Result, options: Options) -> str | None:
    if result.sensitivity is not None:
        return _sensitivity(model, result, result.sensitivity)
    if result.conflict is not None:
        return _conflict(model, result.conflict)
    if options.explain and result.status == "unbounded" and result.ray is not None:
        return _primal_ray(model, result.ray)
    return None


def _sensitivity(model: Model, result: Result, found: Sensitivity) -> str:
    rows = {
        "activity": found.activity,
        "slack": found.slack,
        "shadow price": result.duals,
        "bound": found.row_bound,
        "from": found.row_range[:, 0],
        "to": found.row_range[:, 1],
    }
    columns = {
        "value": result.x,
        "reduced cost": result.reduced_costs,
        "cost": model.c,
        "from": found.cost_range[:, 0],
        "to": found.cost_range[:, 1],
    }
    return "\n\n".join(
        [
            _table("row", model.row_names, rows),
            _table("column", model.column_names, columns),
            "The support stays optimal while one bound, or one cost, stays within its range.",
        ]
    )


def _table(kind: str, names: Sequence[str], fields: dict[str, Floats | None]) -> str:
    known = [(title, values.tolist()) for title, values in fields.items() if values is not None]
    return table(kind, names, known)


def _conflict(model: Model, conflict: Conflict) -> str:
    rows = counted(len({limit.name for limit in conflict.rows}), "row")
    size = f"{rows} and {counted(len(conflict.bounds), 'bound')}"
    lines = [f"These cannot hold together ({size}):", *_rows(model, conflict.rows)]
    lines += [f"  {printable(limit.name)} {_relation(limit)}" for limit in conflict.bounds]
    if conflict.irreducible:
        return "\n".join([*lines, "Without any one of them, the rest can."])
    return "\n".join([*lines, "A limit or rounding kept the search from confirming each of them."])


def _rows(model: Model, limits: Sequence[Limit]) -> Iterable[str]:
    by_rows, index = model.A.tocsr(), {name: i for i, name in enumerate(model.row_names)}
    for limit in limits:
        i = index[limit.name]
        entries = slice(*by_rows.indptr[i : i + 2])
        names = (model.column_names[j] for j in by_rows.indices[entries])
        terms = [_term(*pair) for pair in zip(by_rows.data[entries].tolist(), names, strict=True)]
        relation = _relation(limit)
        if model.row_lower[i] == model.row_upper[i]:
            relation = relation[1:]
        first = terms[0].removeprefix("+ ") if terms else "0"
        yield _wrapped([f"{printable(limit.name)}:", first, *terms[1:], relation])


def _term(coefficient: float, name: str) -> str:
    size = "" if abs(coefficient) == 1 else f"{number(abs(coefficient), _DIGITS)} "
    return f"{'-' if coefficient < 0 else '+'} {size}{printable(name)}"


def _relation(limit: Limit) -> str:
    return f"{_RELATIONS[limit.side]} {number(limit.value, _DIGITS)}"


def _wrapped(pieces: Sequence[str]) -> str:
    text = " ".join(piece.replace(" ", _GLUE) for piece in pieces)
    wrapper = textwrap.TextWrapper(
        _WIDTH, "  ", "      ", break_long_words=False, break_on_hyphens=False
    )
    return wrapper.fill(text).replace(_GLUE, " ")


def _primal_ray(model: Model, ray: Floats) -> str:
    moving = np.flatnonzero(ray)
    names = aligned([printable(model.column_names[j]) for j in moving], "<")
    lines = [
        f"  {name}  {'rises' if ray[j] > 0 else 'falls'} by {number(abs(ray[j]))}"
        for name, j in zip(names, moving, strict=True)
    ]
    rate = float((model.c * ray).sum())
    effect = f"the objective {'rises' if rate > 0 else 'falls'} by {number(abs(rate))}"
    title = "No row or bound stops these variables. With each step of"
    return "\n".join([title, *lines, f"{effect}, for ever."])
