"""Slacks, and the ranges of costs and row bounds over which an optimal support stays optimal."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from adaptive.certify._products import times
from adaptive.engine._ranging import cost_room, target_room
from adaptive.engine._state import State
from adaptive.engine.resolver import Resolver
from adaptive.matrix import Flags, Floats
from adaptive.model import Model
from adaptive.result import Result, Sensitivity
from adaptive.support import AT_UPPER, IN_SUPPORT
from adaptive.watch import Stopped, Watch


def with_sensitivity(model: Model, optimum: Result, watch: Watch) -> Result:
    """The optimum is found again from its support, so that values and ranges belong together."""
    resolver = Resolver(model, watch, optimum._support)
    found = resolver.solve(model)
    if found.status != "optimal" or found.x is None or found._support is None:
        raise Stopped("numerical_trouble")
    form, state = resolver.phases.form, resolver.phases.state
    matrix, places, n = model.matrix, found._support.rows, len(model.c)
    activity = times(matrix.rows, matrix.start, matrix.index, matrix.value, found.x)[0]
    binds = places != IN_SUPPORT
    nearer_upper = model.row_upper - activity < activity - model.row_lower
    at_upper = np.where(binds, places == AT_UPPER, nearer_upper)
    bound = np.where(at_upper, model.row_upper, model.row_lower)
    activity = np.where(binds & np.isfinite(bound), bound, activity) + 0.0
    changes = np.zeros((matrix.rows, 2))
    changes[binds] = _rooms(target_room, state, n + np.flatnonzero(binds), watch)
    costs = form.model_cost_changes(_rooms(cost_room, state, range(n), watch))
    sensitivity = Sensitivity(
        activity=activity,
        row_bound=bound,
        slack=np.maximum(np.where(at_upper, bound - activity, activity - bound), 0.0),
        row_range=_row_ranges(model, activity, at_upper, binds, form.model_row_changes(changes)),
        cost_range=model.c[:, None] + costs,
    )
    return replace(optimum if optimum.exact else found, sensitivity=sensitivity)


def _rooms(
    room: Callable[[State, int], tuple[float, float]],
    state: State,
    columns: Iterable[int],
    watch: Watch,
) -> Floats:
    rooms = []
    for j in columns:
        watch.check_time()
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
