"""A better support, from steps in twice the precision of floats (precision boosting).

Refinement magnifies errors, but leaves the matrix as ill-conditioned as it was. Steps in rationals
are immune to that, but take a hundred times as long as these, which only propose a support.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats, Places
from adaptive.core.model import Model
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT
from adaptive.engine.form import Form
from adaptive.exact._boosting import MODULUS, NUMBER, Tableau
from adaptive.exact.form import ExactForm, as_float, timed
from adaptive.exact.vertex import AT_ZERO, Vertex

MOST_ENTRIES = 250_000  # of the dense tableau
_STEPS_PER_LINE = 10


def can_boost(model: Model) -> bool:
    m, n = model.shape
    return 0 < m * n <= MOST_ENTRIES


def boosted(model: Model, vertex: Vertex, limits: Limits) -> tuple[Places, Floats] | None:
    """Return the new places and the hints for `prove`; None if floats cannot hold the numbers."""
    form = vertex.form
    try:
        table, chi = _table(form, limits), _numbers(vertex.chi)
        lower, upper = _numbers(form.lower, -np.inf), _numbers(form.upper, np.inf)
    except (OverflowError, ValueError):
        return None
    scaled = Form(model)
    scale = np.concatenate([1 / scaled.units, scaled.model_rows(np.ones(form.m))])
    scale[form.n :] *= scaled.bound_scale
    tableau, is_wanted = Tableau(table, chi, lower, upper, scale), vertex.places == IN_SUPPORT
    for j in timed(np.flatnonzero(is_wanted[: form.n]).tolist(), limits.check_time):
        tableau.bring_in(j, is_wanted.view(np.uint8))
    for _ in range(_STEPS_PER_LINE * len(chi)):
        limits.iterations_left()
        if not tableau.step():
            break
        limits.iterations += 1
    places = np.full(len(chi), AT_ZERO, np.int8)
    for side, ends in ((AT_UPPER, upper), (AT_LOWER, lower)):
        places[(chi["residue"] == ends["residue"]) & np.isfinite(ends["high"])] = side
    places[tableau.support()] = IN_SUPPORT
    return places, (np.arange(len(chi)) == tableau.culprit) * 1.0


def _table(form: ExactForm, limits: Limits) -> NDArray[Any]:
    table = np.zeros((form.m + 1, form.n), NUMBER)
    for j, column in enumerate(timed(form.columns[: form.n], limits.check_time)):
        table[[*column, form.m], j] = _numbers([*column.values(), form.cost[j]])
    return table


def _numbers(values: Iterable[fmpq | None], missing: float = 0.0) -> NDArray[Any]:
    return np.array([(missing, 0.0, 0) if v is None else _number(v) for v in values], NUMBER)


def _number(value: fmpq) -> tuple[float, float, int]:
    high = as_float(value)
    residue = int(value.p % MODULUS) * pow(int(value.q % MODULUS), -1, MODULUS) % MODULUS
    return high, as_float(value - fmpq(*high.as_integer_ratio())), residue
