"""What bounds on the duals decide: dominated columns, and rows that must bind.

A row's missing bound fixes the sign of its dual. A column with one entry bounds that dual further:
with no upper bound it needs c - a y >= 0, and with no lower bound c - a y <= 0.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t
from adaptive.presolve._columns cimport fix_at_bound
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, IN_SUPPORT, Entry, Range, Record, Solution, Span, end_of, is_finite, scaled,
)
from adaptive.presolve._workspace cimport Activity, Workspace, count_terms, is_equation, span
from adaptive.sparse._safe cimport TIE


def use_dual_bounds(Workspace w not None):
    cdef Arena arena = Arena()
    cdef Range* duals = <Range*>arena.take(w.rows.size, sizeof(Range))
    cdef char* is_source = <char*>arena.take(w.columns.size, 1)
    cdef index_t i, j
    for i in range(w.rows.size):
        duals[i] = Range(-INFINITY if is_finite(w.rows.range[i].upper) else 0.0,
                         INFINITY if is_finite(w.rows.range[i].lower) else 0.0)
    for j in range(w.columns.size):
        if w.columns.line[j].count == 1 and not (w.integer[j] or w.locked[j]):
            is_source[j] = tighten_dual(w, j, duals)
    if w.conflict:
        return
    # A column that gave a bound stays, or its going would take the bound with it.
    for j in range(w.columns.size):
        if w.columns.alive[j] and not (is_source[j] or w.locked[j]):
            fix_if_dominated(w, j, duals)
    for i in range(w.rows.size):
        if w.rows.alive[i] and not is_equation(w, i):
            if duals[i].lower > 0 or duals[i].upper < 0:
                bind(w, i, AT_LOWER if duals[i].lower > 0 else AT_UPPER)


cdef bint tighten_dual(Workspace w, index_t j, Range* duals) noexcept nogil:
    """Return whether column j has tightened its row's dual."""
    cdef Entry entry = span(&w.columns, j).entry[0]
    cdef Range price = Range(-INFINITY if is_finite(w.columns.range[j].lower) else w.cost[j],
                             INFINITY if is_finite(w.columns.range[j].upper) else w.cost[j])
    cdef int sides = w.intersect(&duals[entry.index], scaled(price, 1 / entry.value), 0.0)
    return sides & (AT_LOWER | AT_UPPER) != 0


cdef int fix_if_dominated(Workspace w, index_t j, const Range* duals) except -1 nogil:
    """Fix the column if d_j = c_j - a_j'y has one sign for all duals within their bounds."""
    cdef Span column = span(&w.columns, j)
    cdef Activity price
    cdef index_t k
    memset(&price, 0, sizeof(Activity))
    for k in range(column.count):
        count_terms(&price, column.entry[k].value, duals[column.entry[k].index], 1)
        if price.least.missing and price.most.missing:
            return 0
    cdef double cost = w.cost[j], error = TIE * fabs(cost)
    if not price.most.missing and cost + error >= price.most.total:
        if is_finite(w.columns.range[j].lower):
            return fix_at_bound(w, j, AT_LOWER)
    if not price.least.missing and cost - error <= price.least.total:
        if is_finite(w.columns.range[j].upper):
            return fix_at_bound(w, j, AT_UPPER)
    return 0


cdef int bind(Workspace w, index_t i, char side) except -1 nogil:
    """The row's dual cannot be zero, so the row is an equation."""
    cdef double bound = end_of(w.rows.range[i], side)
    if is_finite(bound):
        w.record(undo_bind, i, -1).sides = side
        w.set_row_range(i, Range(bound, bound))
    return 0


cdef void undo_bind(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    if s.row_place[record.row] != IN_SUPPORT:
        s.row_place[record.row] = record.sides
