"""Dual bound strengthening and dual substitution, for models with integers.

A row locks a column if it can stop the column from moving the way that its cost prefers. Some
optimum has the column as far that way as its locks allow. Below, z is the column or its negative,
so that the preferred way is down, and each lock reads size · z + rest >= limit.
"""

from libc.math cimport INFINITY, ceil, fabs

from adaptive.sparse._types cimport index_t, larger
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, Entry, Range, Record, Solution, Span, is_finite, scaled,
)
from adaptive.presolve._substitution cimport are_implied
from adaptive.presolve._workspace cimport (
    Activity, Workspace, is_at_most, is_equation, is_whole_step, shift_constant, shift_cost,
    shift_row, span, without_term,
)
from adaptive.sparse._safe cimport TIE, sure_floor

cdef double WIDEST = 1e6  # of the ranges that a binary may stand for


cdef struct Lock:
    index_t row
    double sign  # by which the row has been multiplied
    double size, limit
    double least, most  # of the rest
    double error  # of sums of these


def use_locks(Workspace w not None):
    cdef index_t j
    with nogil:
        for j in range(w.columns.size):
            if w.cost[j] >= 0 and is_open(w, j):
                push(w, j, 1.0)
            if w.cost[j] <= 0 and is_open(w, j):
                push(w, j, -1.0)


cdef inline bint is_open(Workspace w, index_t j) noexcept nogil:
    return (w.columns.line[j].count > 0 and w.budget > 0 and not w.locked[j]
            and w.columns.range[j].lower < w.columns.range[j].upper)


cdef int push(Workspace w, index_t j, double way) except -1 nogil:
    cdef Span column = span(&w.columns, j)
    cdef index_t k, last = -1, locks = 0
    cdef double enough = -INFINITY, upper = scaled(w.columns.range[j], way).upper
    cdef Lock lock
    for k in range(column.count):
        w.budget -= 1
        if is_finite(scaled(w.rows.range[column.entry[k].index],
                            way * column.entry[k].value).lower):
            last, locks = k, locks + 1
            enough = larger(enough, releasing_value(w, j, way, column.entry[k]))
            if locks > 1 and enough >= upper:
                return 0
    if locks and enough < upper:
        cap(w, j, way, enough)
    if locks == 1 and is_open(w, j) and not is_equation(w, column.entry[last].index):
        lock = lock_of(w, j, way, column.entry[last])
        if not make_binding(w, j, way, &lock, Span(column.entry + last, 1)):
            tie_to_switch(w, j, way, &lock)
    return 0


cdef inline Lock lock_of(Workspace w, index_t j, double way, Entry entry) noexcept nogil:
    cdef index_t i = entry.index
    cdef const Activity* activity = w.activity(i)
    cdef double sign = way if entry.value > 0 else -way
    cdef Range term = scaled(w.columns.range[j], entry.value)
    cdef Range rest = Range(without_term(&activity.least, term.lower, -INFINITY),
                            without_term(&activity.most, term.upper, INFINITY))
    cdef double limit = scaled(w.rows.range[i], sign).lower
    cdef double size = activity.least.size + activity.most.size + w.rows.magnitude[i] + fabs(limit)
    rest = scaled(rest, sign)
    return Lock(i, sign, fabs(entry.value), limit, rest.lower, rest.upper, TIE * size)


cdef inline double releasing_value(Workspace w, index_t j, double way, Entry entry) noexcept nogil:
    """Return a z from which on the lock holds whatever the other columns do."""
    if not w.integer[j]:  # such a bound would keep the column from being substituted
        return INFINITY
    cdef Lock lock = lock_of(w, j, way, entry)
    cdef double value = (lock.limit - lock.least) / lock.size
    cdef double error = lock.error / lock.size
    if not (is_finite(value) and error < 1e-9):
        return INFINITY
    return ceil(-sure_floor(-value, error))


cdef void cap(Workspace w, index_t j, double way, double enough) noexcept nogil:
    cdef Range own = scaled(w.columns.range[j], way)
    w.set_column_range(j, scaled(Range(own.lower, larger(own.lower, enough)), way))
    w.is_narrowed = True


cdef bint make_binding(Workspace w, index_t j, double way, const Lock* lock,
                       Span entry) noexcept nogil:
    """If its only lock stops the column before its bound does, that row is an equation."""
    if not are_implied(w, j, AT_LOWER if way > 0 else AT_UPPER, entry):
        return False
    if w.integer[j] and not is_whole_step(w, lock.row, j, lock.size, lock.limit):
        return False
    if not w.is_fair_pivot(lock.row, lock.size):
        return False
    w.set_row_range(lock.row, Range(lock.sign * lock.limit, lock.sign * lock.limit))
    w.is_narrowed = True
    return True


cdef int tie_to_switch(Workspace w, index_t j, double way, const Lock* lock) except -1 nogil:
    """Look for a binary whose one value releases the only lock, and whose other forces z up."""
    cdef Range switch, own = scaled(w.columns.range[j], way)
    cdef Span row = span(&w.rows, lock.row)
    cdef double a, width = own.upper - own.lower
    # The binary's coefficient must make up for both of these.
    cdef double short = lock.limit - lock.size * own.lower - lock.least
    cdef double over = lock.size * own.upper + lock.most - lock.limit
    cdef index_t k, y
    if not (1 / WIDEST < width < WIDEST and is_finite(short + over)):
        return 0
    w.budget -= row.count
    for k in range(row.count):
        y, a = row.entry[k].index, lock.sign * row.entry[k].value
        switch = w.columns.range[y]
        if y != j and w.integer[y] and switch.lower == 0 and switch.upper == 1 and (
            is_at_most(w, lock.row, larger(short, over), fabs(a), lock.error)
        ):
            if a > 0:
                return express(w, j, way * own.upper, -way * width, y)
            return express(w, j, way * own.lower, way * width, y)
    return 0


cdef int express(Workspace w, index_t j, double origin, double slope, index_t y) except -1 nogil:
    """Put origin + slope · x_y for x_j."""
    cdef Record* record = w.record(undo_express, -1, j)
    record.other, record.coefficient, record.range.lower = y, slope, origin
    cdef Span column = w.save_column()
    cdef index_t k
    shift_constant(w, w.cost[j], origin, 0.0)
    shift_cost(w, y, w.cost[j] * slope)
    w.remove_column(j)
    for k in range(column.count):
        shift_row(w, column.entry[k].index, column.entry[k].value * origin)
        w.add_to_entry(column.entry[k].index, y, column.entry[k].value * slope)
    return 0


cdef void undo_express(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    s.x[record.column] = record.range.lower + record.coefficient * s.x[record.other]
