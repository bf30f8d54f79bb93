"""The paper's two procedures for weights that lead to a first efficient point.

Both are for Ax = b with finite bounds, in the variables x - lower.
"""

from typing import Literal, NamedTuple

import numpy as np

from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.lp.float_driver import solve_in_floats
from adaptive.multi.goals import checked
from adaptive.textbook.arithmetic import Array
from adaptive.textbook.form import Form

Procedure = Literal["isermann", "benson"]


class Weights(NamedTuple):
    procedure: Procedure
    value: float  # of its programme
    weights: Floats


def first_weights(procedure: Procedure, form: Form, C: Array, x: Array, limits: Limits) -> Weights:
    """Solve min q'v + (b - A lower)'y + (upper - lower)'γ with A'y + γ >= C'v, v >= e and γ >= 0.

    Isermann's has q = 0, and an optimum only if some plan has Cx >= C lower. Failing that comes the
    one of Benson, Radjef and Bibi, with q = C(lower - x) on u = v - e, which always has one.
    """
    A, b, lower, upper, C, x = (
        np.asarray(part, np.float64) for part in (form.A, form.b, form.lower, form.upper, C, x)
    )
    (m, n), count = A.shape, len(C)
    q = np.zeros(count) if procedure == "isermann" else C @ (lower - x)
    model = Model(
        np.concatenate([q, b - A @ lower, upper - lower]),
        np.hstack([-C.T, A.T, np.eye(n)]),
        row_lower=0.0,
        lower=np.repeat([1.0, -np.inf, 0.0], [count, m, n]),
        constant=-q.sum(),
    )
    result = checked(solve_in_floats(model, Options(), limits))
    if result.status == "unbounded" and procedure == "isermann":
        return first_weights("benson", form, C, x, limits)
    if result.status != "optimal" or result.x is None or result.objective is None:
        raise Stopped("numerical_trouble" if result.ray is not None else result.status)
    return Weights(procedure, result.objective, result.x[:count])
