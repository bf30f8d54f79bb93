"""Slacks, and the ranges of costs and row bounds over which an optimal support stays optimal."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from adaptive.certify.tolerances import TOLERANCE
from adaptive.core.answer import Answer, Note
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Flags, Floats
from adaptive.core.model import Model
from adaptive.core.result import Sensitivity
from adaptive.core.support import AT_UPPER, IN_SUPPORT, Support
from adaptive.engine._ranging import cost_room, target_room
from adaptive.engine._state import State
from adaptive.engine.form import Form
from adaptive.lp.far_bounds import FarBounds
from adaptive.lp.live import LiveLP
from adaptive.sparse.products import times

_NOISE = 1e-9  # of a vector's largest entry


def with_sensitivity(model: Model, optimum: Answer, limits: Limits) -> Answer:
    """If floats cannot give the ranges, the optimum stands without them."""
    try:
        return _matched(model, optimum, limits) or replace(optimum, notes=Note.NO_RANGES)
    except Stopped as stop:
        status = "optimal" if stop.status == "numerical_trouble" else stop.status
        return replace(optimum, status=status, notes=Note.NO_RANGES)
    except KeyboardInterrupt:
        return replace(optimum, status="interrupted", notes=Note.NO_RANGES)


def _matched(model: Model, optimum: Answer, limits: Limits) -> Answer | None:
    """Exact values are given only beside the ranges of a support that has those values."""
    found = _ranged(model, optimum.support, limits)
    if found is None or optimum.exact is None:
        return found and replace(found, notes=optimum.notes)
    if optimum.support is None and not _agree(optimum, found):
        from adaptive.lp.exact_stage import made_exact

        vertex = made_exact(model, found, limits)
        if vertex.status != "optimal":
            return None
        optimum = replace(vertex, steps=optimum.steps, notes=Note.ANOTHER_OPTIMUM)
    return replace(optimum, sensitivity=found.sensitivity) if _agree(optimum, found) else None


def _agree(one: Answer, other: Answer) -> bool:
    return all(
        a is not None and b is not None and np.allclose(a, b, TOLERANCE, _noise(a))
        for a, b in ((one.x, other.x), (one.duals, other.duals))
    )


def _noise(values: Floats) -> float:
    return _NOISE * float(np.abs(values).max(initial=0.0))


def _ranged(model: Model, support: Support | None, limits: Limits) -> Answer | None:
    """The optimum is found again from its support, so that values and ranges belong together."""
    live = LiveLP(model, limits, support)
    found = live.attempt(model)
    if found.status != "optimal" or found.x is None or found.support is None:
        return None
    if FarBounds(model):
        live.phases.take_bounds(Form(model, like=live.phases.form))
    form, state = live.phases.form, live.phases.state
    matrix, places, n = model.matrix, found.support.rows, len(model.c)
    activity = times(model, found.x)[0]
    binds = places != IN_SUPPORT
    nearer_upper = model.row_upper - activity < activity - model.row_lower
    at_upper = np.where(binds, places == AT_UPPER, nearer_upper)
    bound = np.where(at_upper, model.row_upper, model.row_lower)
    activity = np.where(binds & np.isfinite(bound), bound, activity) + 0.0
    changes = np.zeros((matrix.rows, 2))
    changes[binds] = _rooms(target_room, state, n + np.flatnonzero(binds), limits)
    costs = form.model_cost_changes(_rooms(cost_room, state, range(n), limits))
    sensitivity = Sensitivity(
        activity=activity,
        row_bound=bound,
        slack=np.maximum(np.where(at_upper, bound - activity, activity - bound), 0.0),
        row_range=_row_ranges(model, activity, at_upper, binds, form.model_row_changes(changes)),
        cost_range=model.c[:, None] + costs,
    )
    return replace(found, sensitivity=sensitivity)


def _rooms(
    room: Callable[[State, int], tuple[float, float]],
    state: State,
    columns: Iterable[int],
    limits: Limits,
) -> Floats:
    rooms = []
    for j in columns:
        limits.check_time()
        rooms.append(room(state, j))
    return np.array(rooms).reshape(-1, 2)


def _row_ranges(
    model: Model, activity: Floats, at_upper: Flags, binds: Flags, changes: Floats
) -> Floats:
    """A bound that binds may not pass the row's other one; one that does not, the activity."""
    low, high = activity + changes[:, 0], activity + changes[:, 1]
    is_lower = ~at_upper & (model.row_lower < model.row_upper)
    is_upper = at_upper & (model.row_lower < model.row_upper)
    low = np.where(is_upper, np.maximum(low, model.row_lower), low)
    high = np.where(is_lower, np.minimum(high, model.row_upper), high)
    return np.column_stack(
        [np.where(is_lower & ~binds, -np.inf, low), np.where(is_upper & ~binds, np.inf, high)]
    )
