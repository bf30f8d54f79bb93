"""Which combinations of rows to cut from: rows of Γ (the tableau), and paths of rows."""

from libc.math cimport INFINITY, fabs, floor, rint

from adaptive.engine._pivot cimport compute_inverse_row
from adaptive.engine._state cimport State
from adaptive.integer.cuts._combination cimport Combination, plain_room, room
from adaptive.integer.cuts._knapsack cimport AWAY, INSIDE
from adaptive.integer.cuts._separator cimport COVERS, GOMORY, ROUNDING, Separator, is_spent
from adaptive.sparse._types cimport index_t, larger, length

import numpy as np

cdef enum:
    LONGEST_PATH = 10  # rows in one combination
    TABLEAU_ROWS = 500


def cut_tableau(Separator separator not None, State s not None, const double[::1] row_scale):
    """Cut from the rows of Γ in which an integer column is fractional."""
    cdef Combination base = separator.base
    cdef index_t r
    cdef double own
    for r in promising_positions(base, s):
        if is_spent(separator):
            break
        add_inverse_row(base, s, r, row_scale)
        own = base.equation.value[s.support[r]]
        if own != 0.0 and lasting_entries(base, own) < 2 * separator.most_entries:
            separator.cut_equation(1 / own, GOMORY)
            separator.cut_equation(1 / own, ROUNDING)
            separator.cut_equation(-1 / own, ROUNDING)
        base.clear_equation()


cdef index_t lasting_entries(Combination base, double own) noexcept:
    """Count the columns of the equation that rounding will not take out. Some may yet cancel."""
    cdef index_t k, j, count = 0
    cdef double a
    for k in range(base.equation.count):
        j = base.equation.index[k]
        a = base.equation.value[j] / own
        count += j < base.n and fabs(a - rint(a) if base.integer[j] else a) > 1e-9
    return count


cdef list promising_positions(Combination base, State s):
    """The more fractional a value, and the shorter its row of the inverse, the deeper the cut."""
    cdef double[::1] promise = np.zeros(s.m)
    cdef index_t r, j
    cdef double fraction
    for r in range(s.m):
        j = s.support[r]
        fraction = base.value[j] - floor(base.value[j])
        if j < base.n and base.integer[j] and AWAY < fraction < 1 - AWAY:
            promise[r] = fraction * (1 - fraction) / larger(s.weight[r], 1e-9)
    order = np.argsort(-np.asarray(promise), kind="stable")
    return order[:min(TABLEAU_ROWS, np.count_nonzero(promise))].tolist()


cdef int add_inverse_row(Combination base, State s, index_t r,
                         const double[::1] row_scale) except -1:
    cdef index_t k, i
    cdef double largest = 0.0
    compute_inverse_row(s, r)
    base.work += s.m
    for k in range(s.inverse_row.count):
        largest = larger(largest, fabs(s.inverse_row.value[s.inverse_row.index[k]]))
    for k in range(s.inverse_row.count):
        i = s.inverse_row.index[k]
        if fabs(s.inverse_row.value[i]) > 1e-13 * largest:
            base.add_row(i, s.inverse_row.value[i] * row_scale[i])
    return 0


def cut_paths(Separator separator not None, const index_t[::1] starts, const double[::1] ranks):
    """Cut from each of these rows, and from a path that goes on by the tight row of lowest rank."""
    cdef Combination base = separator.base
    cdef index_t k, i
    for k in range(starts.shape[0]):
        if is_spent(separator):
            break
        i = starts[k]
        base.add_row(i, 1.0)
        for _ in range(LONGEST_PATH if plain_room(base, base.n + i) < INSIDE else 1):
            if cut_both_ways(separator) or not eliminate_inner_column(base, ranks):
                break
        base.clear_equation()


cdef bint cut_both_ways(Separator separator) except -1:
    if not may_have_inner_integer(separator.base):
        return False
    cdef int ways = ROUNDING | COVERS
    return separator.cut_equation(1.0, ways) | separator.cut_equation(-1.0, ways)


cdef inline bint may_have_inner_integer(Combination base) noexcept:
    """Most rows have none, and this tells so without building their knapsacks."""
    cdef index_t k, j
    base.work += base.equation.count
    for k in range(base.equation.count):
        j = base.equation.index[k]
        if (is_inner_integer(base, j) or is_inner_integer(base, base.below[j].bound.switch)
                or is_inner_integer(base, base.above[j].bound.switch)):
            return True
    return False


cdef inline bint is_inner_integer(Combination base, index_t j) noexcept:
    return 0 <= j < base.n and base.integer[j] and plain_room(base, j) > INSIDE


cdef bint eliminate_inner_column(Combination base, const double[::1] ranks) noexcept:
    """Add an unused row that cancels the continuous column farthest from its bounds."""
    cdef index_t k, j, place, best = -1
    cdef double times = 0.0, farthest = INSIDE
    for k in range(base.equation.count):
        j = base.equation.index[k]
        if j >= base.n or base.integer[j] or fabs(base.equation.value[j]) < 1e-9:
            continue
        if room(base, j) > farthest:
            place = next_step(base, j, ranks)
            if place >= 0:
                best, farthest = base.columns.index[place], room(base, j)
                times = -base.equation.value[j] / base.columns.value[place]
    if best >= 0:
        base.add_row(best, times)
    return best >= 0


cdef index_t next_step(Combination base, index_t j, const double[::1] ranks) noexcept:
    """Return the place in column j of the best row to cancel it with, or -1."""
    cdef index_t i, place, best = -1
    cdef double lowest = INFINITY
    base.work += length(&base.columns, j)
    for place in range(base.columns.start[j], base.columns.end[j]):
        i = base.columns.index[place]
        if (ranks[i] < lowest and base.equation.value[base.n + i] == 0.0
                and plain_room(base, base.n + i) < INSIDE
                and 1e-6 < fabs(base.equation.value[j] / base.columns.value[place]) < 1e6):
            best, lowest = place, ranks[i]
    return best
