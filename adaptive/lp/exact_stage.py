"""The step from a floating-point result to the exact solver."""

import math
from dataclasses import replace

from adaptive.core.limits import STOPS, Limits, Stopped, unless_stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Result
from adaptive.exact.driver import solve_exactly
from adaptive.lp.float_driver import solve_in_floats

UNFINISHED = "the exact stage did not finish; these are floating-point figures"


def made_exact(model: Model, rough: Result, limits: Limits, most_steps: float = math.inf) -> Result:
    """`rough` only says where to begin: the exact verdict may be another."""
    if rough.status in STOPS:
        return rough
    try:
        with limits.stage("exact"):
            return solve_exactly(model, showing_its_ray(model, rough, limits), limits, most_steps)
    except Stopped as stop:
        return replace(rough, status=stop.status, ray=None, message=UNFINISHED)
    except KeyboardInterrupt:
        return replace(rough, status="interrupted", ray=None, message=UNFINISHED)


def showing_its_ray(model: Model, rough: Result, limits: Limits) -> Result:
    """Only without presolve is a result's ray a row or a column of its support's Γ."""
    if rough.ray is None:
        return rough
    return unless_stopped(solve_in_floats(model, Options(presolve=False), limits))
