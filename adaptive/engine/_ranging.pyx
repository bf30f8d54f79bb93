"""How far one cost, or one target, may move before an optimal support has to change."""

from libc.math cimport INFINITY, fabs

from adaptive.engine._pivot cimport compute_column, compute_inverse_row, compute_row
from adaptive.engine._state cimport FALL, RISE, State
from adaptive.sparse._types cimport index_t, larger, smaller

cdef double NEGLIGIBLE = 1e-11  # a smaller entry of Γ is rounding, and would end a range early


def cost_room(State s not None, index_t j):
    """Return the least and the greatest change of c_j, which turns δ into δ - change · Γ_r."""
    cdef double room[2]
    cdef index_t k, other
    room[:] = [-INFINITY, INFINITY]
    if s.position[j] < 0:
        keep_gain(s, j, 1.0, room)
        return room[0], room[1]
    compute_inverse_row(s, s.position[j])
    compute_row(s)
    for k in range(s.row.count):
        other = s.row.index[k]
        if fabs(s.row.value[k]) > NEGLIGIBLE:
            keep_gain(s, other, -s.row.value[k], room)
    return room[0], room[1]


def target_room(State s not None, index_t j):
    """Return the least and the greatest change of χ_j, which turns χ_B into χ_B - change · Γ_j."""
    cdef double room[2]
    cdef index_t k, r
    room[:] = [-INFINITY, INFINITY]
    s.entering = j
    compute_column(s, NULL)
    for k in range(s.column.count):
        r = s.column.index[k]
        if fabs(s.column.value[r]) > NEGLIGIBLE:
            limit(-s.column.value[r], s.value_upper[r] - s.value[r], room)
            limit(s.column.value[r], s.value[r] - s.value_lower[r], room)
    return room[0], room[1]


cdef inline void keep_gain(State s, index_t j, double speed, double* room) noexcept:
    """δ_j + change · speed must not point where column j can move."""
    if s.moves[j] & RISE:
        limit(speed, -s.gain[j], room)
    if s.moves[j] & FALL:
        limit(-speed, s.gain[j], room)


cdef inline void limit(double speed, double most, double* room) noexcept:
    """Keep change · speed <= most."""
    cdef double end = larger(most, 0.0) / speed
    if speed > 0:
        room[1] = smaller(room[1], end)
    else:
        room[0] = larger(room[0], end)
