"""A model's statistics: what it is made of, and what in it may trouble floating point."""

from typing import Any

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.text import quote

_WIDE_SPAN = 1e9
_LARGE_LIMIT = 1e9
_BIG_M = 1e6


def statistics(model: Model) -> dict[str, Any]:
    """Return the object of `info --json`."""
    matrix, (m, n) = model.matrix, model.shape
    binary = int((model.integer & (model.lower == 0) & (model.upper == 1)).sum())
    magnitudes = {
        "matrix": _magnitudes(matrix.value),
        "costs": _magnitudes(model.c),
        "row_bounds": _magnitudes(model.row_lower, model.row_upper),
        "bounds": _magnitudes(model.lower, model.upper),
    }
    row_lengths = np.bincount(matrix.index, minlength=m)
    return {
        "name": model.name,
        "sense": model.sense,
        "objectives": len(model.objectives),
        "rows": m,
        "columns": n,
        "nonzeros": matrix.nonzeros,
        "row_kinds": _kinds(model.row_lower, model.row_upper, "equation", "ranged"),
        "column_kinds": _kinds(model.lower, model.upper, "fixed", "boxed"),
        "binary": binary,
        "integer": int(model.integer.sum()) - binary,
        "semi_continuous": int((model.semicontinuous & ~model.integer).sum()),
        "semi_integer": int((model.semicontinuous & model.integer).sum()),
        "indicators": len(model.indicators),
        "sos1": sum(each.kind == 1 for each in model.sos),
        "sos2": sum(each.kind == 2 for each in model.sos),
        "empty_rows": int((row_lengths == 0).sum()),
        "empty_columns": int((np.diff(matrix.start) == 0).sum()),
        "magnitudes": magnitudes,
        "warnings": _warnings(model, magnitudes),
    }


def _kinds(lower: Floats, upper: Floats, equal: str, both: str) -> dict[str, int]:
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    kinds = {
        equal: lower == upper,
        "lower": has_lower & ~has_upper,
        "upper": has_upper & ~has_lower,
        both: has_lower & has_upper & (lower != upper),
        "free": ~has_lower & ~has_upper,
    }
    return {kind: int(members.sum()) for kind, members in kinds.items()}


def _magnitudes(*arrays: Floats) -> list[float] | None:
    sizes = np.abs(np.concatenate(arrays))
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    return [float(sizes.min()), float(sizes.max())] if len(sizes) else None


def _warnings(model: Model, magnitudes: dict[str, list[float] | None]) -> list[str]:
    found = []
    for key, subject in (("matrix", "coefficients"), ("costs", "costs")):
        least, most = magnitudes[key] or (1.0, 1.0)
        if most > _WIDE_SPAN * least:
            found.append(f"the {subject} run from {least:.3g} to {most:.3g}; other units may help")
    largest = max((magnitudes[key] or [0.0])[-1] for key in ("bounds", "row_bounds"))
    if largest >= _LARGE_LIMIT:
        found.append(f"a bound is as large as {largest:.3g}; if it stands for none, leave it out")
    columns = model.matrix.entry_columns()
    switches = np.abs(model.matrix.value) * model.integer[columns]
    if switches.max(initial=0) >= _BIG_M:
        name = quote(model.column_names[columns[switches.argmax()]])
        found.append(f"integer column {name} has a big M of {switches.max():.3g}; less is safer")
    return found
