"""A better support, from the engine on a model that magnifies what is wrong with this one.

Moved so that χ is the origin, with δ for its costs, the model is the same. Scaled up, its tiny
violations and gains come within the reach of floats (iterative refinement).
"""

from collections.abc import Iterable

import numpy as np
from flint import fmpq

from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats, Places
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.support import AT_LOWER, IN_SUPPORT, Support
from adaptive.engine._state import Outcome
from adaptive.engine.form import Form
from adaptive.engine.phases import FINAL_TOLERANCE, Phases
from adaptive.exact.form import ONE, as_float
from adaptive.exact.vertex import Vertex

_FAR = fmpq(10**5)  # times the worst flaw; larger numbers are cut down to it


def refined(model: Model, vertex: Vertex, limits: Limits) -> Places | None:
    """Return the new places, or None if the engine finds no optimum."""
    form, gains = vertex.form, vertex.true_prices[1]
    worst_violation = max(map(abs, vertex.violations.values()), default=ONE)
    worst_gain = max(map(abs, vertex.usable(gains).values()), default=ONE)
    lower, upper = (
        _magnified(
            (None if end is None else end - chi for end, chi in zip(ends, vertex.chi, strict=True)),
            worst_violation,
            missing,
        )
        for ends, missing in ((form.lower, -np.inf), (form.upper, np.inf))
    )
    cost = _magnified(gains, worst_gain, 0.0)
    matrix = model.matrix.with_singletons(np.arange(form.m, dtype=np.int32), np.full(form.m, -1.0))
    magnified = Model(cost, matrix, 0, 0, lower, upper, sense="max")
    support = Support(vertex.places, np.full(form.m, AT_LOWER, np.int8))
    phases = Phases(Form(magnified), Options(method="dual"), limits, support)
    if not phases.optimize() == Outcome.OPTIMAL == phases.settle(FINAL_TOLERANCE):
        return None
    support = phases.form.point(phases.state).support
    support.columns[form.n :][support.rows == IN_SUPPORT] = IN_SUPPORT
    return support.columns


def _magnified(values: Iterable[fmpq | None], unit: fmpq, missing: float) -> Floats:
    far = _FAR * unit
    return np.array(
        [missing if v is None else as_float(max(-far, min(v, far)) / unit) for v in values]
    )
