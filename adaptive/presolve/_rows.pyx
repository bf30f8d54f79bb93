"""Rows that need not stay: empty, redundant, singleton and forcing ones.

A row that cannot bind needs no record: a removed row starts in the support, with a dual of zero.
"""

from libc.math cimport INFINITY, fabs

from adaptive.sparse._types cimport index_t
from adaptive.presolve._columns cimport fix_column
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, IN_SUPPORT, Entry, Range, Record, Solution, Span, end_of, hand_back,
    is_finite, opposite, scaled,
)
from adaptive.presolve._workspace cimport (
    Activity, Workspace, fit_to_column, is_at_most, is_tie, next_changed, span,
)
from adaptive.sparse._safe cimport TIE


def reduce_rows(Workspace w not None):
    """Look at each row that has changed; return whether there was one."""
    cdef index_t i
    cdef bint looked = False
    with nogil:
        while not w.conflict and w.budget > 0:
            i = next_changed(&w.rows)
            if i < 0:
                break
            looked = True
            if w.rows.line[i].count == 1:
                turn_into_bound(w, i)
            else:
                compare_with_activity(w, i)
    return looked


cdef int compare_with_activity(Workspace w, index_t i) except -1 nogil:
    cdef const Activity* activity = w.activity(i)
    cdef Range limits = w.rows.range[i]
    cdef double least = -INFINITY if activity.least.missing else activity.least.total
    cdef double most = INFINITY if activity.most.missing else activity.most.total
    cdef double least_error = TIE * (activity.least.size + w.rows.magnitude[i])
    cdef double most_error = TIE * (activity.most.size + w.rows.magnitude[i])
    if least - 100 * least_error > limits.upper or most + 100 * most_error < limits.lower:
        w.conflict = True
    elif is_at_most(w, i, limits.lower, least, least_error) and (
        is_at_most(w, i, most, limits.upper, most_error)
    ):
        w.remove_row(i)
    elif is_tie(w, i, least, limits.upper, least_error):
        force(w, i, AT_UPPER, least_error)
    elif is_tie(w, i, most, limits.lower, most_error):
        force(w, i, AT_LOWER, most_error)
    elif w.has_integers and is_finite(limits.upper - limits.lower):
        # A row with one side locks its columns one way only, and its coefficients can shrink.
        if is_at_most(w, i, limits.lower, least, least_error):
            w.set_row_range(i, Range(-INFINITY, limits.upper))
        elif is_at_most(w, i, most, limits.upper, most_error):
            w.set_row_range(i, Range(limits.lower, INFINITY))
    return 0


cdef int turn_into_bound(Workspace w, index_t i) except -1 nogil:
    cdef Entry entry = span(&w.rows, i).entry[0]
    cdef Range limits = w.columns.range[entry.index]
    cdef Range imposed = scaled(w.rows.range[i], 1 / entry.value)
    cdef double error = TIE * w.rows.magnitude[i] / fabs(entry.value)
    if not fit_to_column(w, entry.index, &imposed, &error):
        return compare_with_activity(w, i)
    cdef int sides = w.intersect(&limits, imposed, error)
    if w.conflict:
        return 0
    w.remove_row(i)
    cdef Record* record
    if sides & (AT_LOWER | AT_UPPER):
        record = w.record(undo_bound, i, entry.index)
        record.sides, record.coefficient = sides, entry.value
        w.set_column_range(entry.index, limits)
    w.spread_error(entry.index, error)
    return 0


cdef void undo_bound(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t i = record.row, j = record.column
    s.y[i] = hand_back(record.sides, &s.column_place[j], &s.d[j], &s.row_place[i],
                       record.coefficient > 0) / record.coefficient


cdef int force(Workspace w, index_t i, char side, double error) except -1 nogil:
    """The row can only just reach its bound `side`, within `error`, which fixes its columns."""
    cdef Entry entry
    cdef char place
    w.record(undo_force, i, -1).sides = side
    w.save_row()
    while w.rows.line[i].count:
        entry = span(&w.rows, i).entry[w.rows.line[i].count - 1]
        place = opposite(side) if entry.value > 0 else side
        w.spread_error(entry.index, error / fabs(entry.value))
        fix_column(w, entry.index, end_of(w.columns.range[entry.index], place), place)
    w.remove_row(i)
    return 0


cdef void undo_force(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    """Take the smallest dual that gives every d_j - a_j y the sign of its column's bound."""
    cdef double sign = 1.0 if record.sides == AT_LOWER else -1.0, y = 0.0, needed
    cdef index_t k, entering = -1
    for k in range(row.count):
        needed = s.d[row.entry[k].index] / row.entry[k].value
        if sign * needed > sign * y:
            y, entering = needed, row.entry[k].index
    if entering < 0:
        return
    for k in range(row.count):
        s.d[row.entry[k].index] -= row.entry[k].value * y
    s.y[record.row], s.row_place[record.row] = y, record.sides
    s.d[entering], s.column_place[entering] = 0.0, IN_SUPPORT
