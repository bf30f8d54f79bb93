"""Direct support steps in rational arithmetic, which end on any model."""

from typing import NamedTuple

from flint import fmpq

from adaptive.core.limits import Limits
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats
from adaptive.core.result import Status
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT
from adaptive.exact.form import ONE, ZERO, Sparse
from adaptive.exact.vertex import Vertex, place_nearest_zero


class Proof(NamedTuple):
    status: Status
    vertex: Vertex
    vector: list[fmpq]  # the potentials, or if unbounded the direction


def prove(vertex: Vertex, hints: Floats, limits: Limits, most_steps: float) -> Proof | None:
    """Mend one violation at a time, keeping the bounds that hold; then follow the true costs.

    The columns with large `hints` are tried first. After a step of length 0 the smallest index
    enters and leaves, which rules out cycling (Bland, 1977). None if the steps do not suffice.
    """
    mending, stalled = -1, False
    while True:
        if vertex.violations:
            if mending not in vertex.violations:
                mending = max(vertex.violations, key=lambda j: hints[j])
            cost = [ZERO] * len(vertex.chi)
            cost[mending] = ONE if vertex.violations[mending] > 0 else -ONE
            u, gains = vertex.prices(cost)
        else:
            u, gains = vertex.true_prices
        usable = vertex.usable(gains)
        if not usable and vertex.violations:
            return Proof("infeasible", vertex, u)
        if not usable:
            return Proof("optimal", _off_far_bounds(vertex, limits), u)
        entering = min(usable) if stalled else max(usable, key=lambda j: (hints[j], abs(usable[j])))
        direction = _direction(vertex, entering, ONE if usable[entering] > 0 else -ONE)
        block = _first_block(vertex, direction, mending)
        if block is None:
            return Proof("unbounded", vertex, [direction.get(j, ZERO) for j in range(len(gains))])
        if (most_steps := most_steps - 1) < 0:
            return None
        vertex, stalled = _stepped(vertex, entering, *block[1:], limits), not block[0]


def _stepped(vertex: Vertex, entering: int, leaving: int, side: int, limits: Limits) -> Vertex:
    limits.iterations_left()
    limits.iterations += 1
    limits.log.tell("exact", {}, milestone=False)
    places = vertex.places.copy()
    places[entering] = IN_SUPPORT
    places[leaving] = side
    return Vertex(vertex.form, places, True, limits.check_time)


def _off_far_bounds(vertex: Vertex, limits: Limits) -> Vertex:
    """Move the columns with no gain from far bounds towards zero, which leaves u and δ alone."""
    gains = vertex.true_prices[1]
    for j in [j for j, gain in enumerate(gains) if not gain] * 2:
        value, rest = vertex.chi[j], place_nearest_zero(vertex.form, j)
        if vertex.places[j] not in (IN_SUPPORT, rest) and abs(value) >= int(FAR):
            block = _first_block(vertex, _direction(vertex, j, ONE if value < 0 else -ONE), -1)
            leaving, side = block[1:] if block and block[0] < abs(value) else (j, rest)
            vertex = _stepped(vertex, j, leaving, side, limits)
    return vertex


def _direction(vertex: Vertex, entering: int, way: fmpq) -> Sparse:
    column = vertex.factors.solve(vertex.form.columns[entering])
    return {entering: way} | {j: -way * a for j, a in zip(vertex.support, column, strict=True) if a}


def _first_block(vertex: Vertex, direction: Sparse, mending: int) -> tuple[fmpq, int, int] | None:
    """Return θ, the column that meets a bound there, and which. Other violations block nothing."""
    blocks = []
    for j, speed in direction.items():
        is_violated = j in vertex.violations
        at_upper = (speed > 0) != is_violated
        end = (vertex.form.upper if at_upper else vertex.form.lower)[j]
        if end is not None and (j == mending or not is_violated):
            blocks.append(((end - vertex.chi[j]) / speed, j, AT_UPPER if at_upper else AT_LOWER))
    return min(blocks, default=None)
