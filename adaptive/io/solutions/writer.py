"""A result as a JSON record and as a `.sol` file."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from adaptive.core.certificate import VERSION as CERTIFICATE_VERSION
from adaptive.core.decimals import fraction_text
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.result import Conflict, Exact, Result, Sensitivity
from adaptive.core.text import printable

Record = dict[str, Any]

_PLACES = 20


def solution_record(file: str, model: Model, result: Result, read_seconds: float) -> Record:
    """Return the object of `solve --json`."""
    ray_names = model.row_names if result.status == "infeasible" else model.column_names
    record: Record = empty_record(file, result.status, result.message) | {
        "method": result.method,
        "sense": model.sense,
        "objective": result.objective,
        "bound": result.bound,
        "iterations": result.iterations,
        "nodes": result.nodes,
        "seconds": {"read": read_seconds, "solve": result.seconds},
        "stages": [stage._asdict() for stage in result.stages or ()],
        "x": _by_name(model.column_names, result.x),
        "duals": _by_name(model.row_names, result.duals),
        "reduced_costs": _by_name(model.column_names, result.reduced_costs),
        "ray": _by_name(ray_names, result.ray),
    }
    if result.nodes is None and model.integer.any() and result.x is not None:
        record["relaxed"] = True
    if result.exact is not None:
        record["exact"] = exact_record(model, result.exact)
    if result._exact_evidence is not None:
        key, names = ("duals", model.row_names) if result.ray is None else ("ray", ray_names)
        evidence = dict(zip(names, map(fraction_text, result._exact_evidence), strict=True))
        record["exact"] = record.get("exact", {"objective": None, "x": None}) | {key: evidence}
    if result.steps is not None:
        record["steps"] = fractions_as_text(result.steps)
    if result.sensitivity is not None:
        record["sensitivity"] = _sensitivity_record(model, result.sensitivity)
    if result.conflict is not None:
        record["conflict"] = _conflict_record(result.conflict)
    if result._certificate is not None:
        record["certificate"] = {"version": CERTIFICATE_VERSION, **result._certificate._asdict()}
    return record


def exact_record(model: Model, exact: Exact | None) -> Record | None:
    if exact is None:
        return None
    x = dict(zip(model.column_names, map(fraction_text, exact.x), strict=True))
    return {"objective": fraction_text(exact.objective), "x": x}


def empty_record(file: str, status: str, message: str | None) -> Record:
    """Return the same keys for a model whose solve never began."""
    return {
        "model": file,
        "status": status,
        "message": message,
        "warnings": [],
        **dict.fromkeys(("method", "sense", "objective", "bound", "iterations", "nodes")),
        "seconds": {"read": None, "solve": None},
        **dict.fromkeys(("stages", "x", "duals", "reduced_costs", "ray")),
    }


def json_text(record: Record) -> str:
    return json.dumps(record, allow_nan=False) + "\n"


def sol_text(record: Record) -> str:
    """Return `name value` lines with every digit, under comments that say what they are."""
    lines = [
        f"# {key}: {printable(str(record[key]))}"
        for key in ("model", "status", "objective", "bound")
        if record[key] is not None
    ]
    return "\n".join([*lines, *map(" ".join, _values(record))]) + "\n"


def table_text(record: Record) -> str:
    """Return the plan as CSV."""
    from adaptive.io.solutions.tables import csv_text

    return csv_text(_values(record))


def _values(record: Record) -> list[tuple[str, str]]:
    exact = record.get("exact", {}).get("x") or {}
    return [(name, _digits(x, exact.get(name))) for name, x in (record["x"] or {}).items()]


def _digits(value: float, exact: str | None) -> str:
    """A far value gets the places that its float has lost, or its rows would break."""
    if exact is None or abs(value) < FAR:
        return repr(value)
    from flint import fmpq

    scaled = (abs(fmpq(exact)) * 10**_PLACES + fmpq(1, 2)).floor()
    whole, places = divmod(int(scaled), 10**_PLACES)
    return "-" * (value < 0) + f"{whole}.{str(places).zfill(_PLACES).rstrip('0') or 0}"


def _sensitivity_record(model: Model, found: Sensitivity) -> Record:
    by_row = {
        "activity": found.activity,
        "bound": found.row_bound,
        "slack": found.slack,
        "range": found.row_range,
    }
    by_column = {"cost": model.c, "range": found.cost_range}
    return {
        "rows": _table(model.row_names, by_row),
        "columns": _table(model.column_names, by_column),
    }


def _table(names: Sequence[str], fields: dict[str, Floats]) -> Record:
    """JSON has no infinity, so null stands for one."""
    columns = (np.ma.masked_invalid(values + 0.0).tolist() for values in fields.values())
    return {
        name: dict(zip(fields, line, strict=True))
        for name, *line in zip(names, *columns, strict=True)
    }


def _conflict_record(conflict: Conflict) -> Record:
    return {
        "rows": list(dict.fromkeys(limit.name for limit in conflict.rows)),
        "bounds": [
            {"column": name, "side": side, "value": value} for name, side, value in conflict.bounds
        ],
        "irreducible": conflict.irreducible,
    }


def fractions_as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: fractions_as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(fractions_as_text, value))
    return value if value is None or isinstance(value, str | int) else fraction_text(value)


def _by_name(names: Sequence[str], values: Floats | None) -> dict[str, float] | None:
    return None if values is None else dict(zip(names, values.tolist(), strict=True))
