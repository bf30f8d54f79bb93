"""The step from a floating-point result to the exact solver."""

import math
from dataclasses import replace

from adaptive.core.answer import Answer, Note
from adaptive.core.limits import STOPS, Limits, Stopped, status_of, unless_stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.exact.driver import solve_exactly
from adaptive.lp.float_driver import solve_in_floats


def made_exact(model: Model, rough: Answer, limits: Limits, most_steps: float = math.inf) -> Answer:
    """`rough` only says where to begin: the exact verdict may be another."""
    if rough.status in STOPS:
        return rough
    try:
        with limits.log.stage("exact"):
            return solve_exactly(model, showing_its_ray(model, rough, limits), limits, most_steps)
    except (Stopped, KeyboardInterrupt) as stop:
        return replace(rough, status=status_of(stop), ray=None, notes=Note.EXACT_STAGE_UNFINISHED)


def showing_its_ray(model: Model, rough: Answer, limits: Limits) -> Answer:
    """Only without presolve is a result's ray a row or a column of its support's Γ."""
    if rough.ray is None:
        return rough
    return unless_stopped(solve_in_floats(model, Options(presolve=False), limits))
