"""Columns that need not stay: fixed and empty ones, those that no row holds back, and slacks."""

from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, IN_SUPPORT, PINNED, Entry, Range, Record, Solution, Span, end_of,
    is_finite, opposite, product, reduced_cost, scaled, split, weighted,
)
from adaptive.presolve._workspace cimport (
    denoised, divides, inherit, is_equation, is_whole_step, next_changed, shift_constant,
    shift_cost, shift_row, span,
)


def reduce_columns(Workspace w not None):
    """Look at each column that has changed; return whether there was one."""
    cdef index_t j
    cdef bint looked = False
    with nogil:
        while not w.conflict and w.budget > 0:
            j = next_changed(&w.columns)
            if j < 0:
                break
            looked = True
            if w.columns.range[j].lower == w.columns.range[j].upper:
                fix_column(w, j, w.columns.range[j].lower, PINNED)
            elif not w.locked[j]:
                follow_cost(w, j)
    return looked


def absorb_slacks(Workspace w not None):
    """Turn columns with one entry into their rows' ranges; one with a cost needs an equation."""
    cdef index_t j
    with nogil:
        for j in range(w.columns.size):
            if w.columns.line[j].count == 1 and w.budget > 0:
                if w.columns.range[j].lower < w.columns.range[j].upper and can_absorb(w, j):
                    absorb(w, j)


cdef inline bint can_absorb(Workspace w, index_t j) noexcept nogil:
    cdef Entry entry = span(&w.columns, j).entry[0]
    if w.locked[j] or w.integer[j] and not is_whole_slack(w, j, entry):
        return False
    return w.cost[j] == 0.0 or is_equation(w, entry.index) and (
        w.is_fair_pivot(entry.index, entry.value)
    )


cdef inline bint is_whole_slack(Workspace w, index_t j, Entry entry) noexcept nogil:
    """Tell if the column is whole wherever its row is at a limit."""
    cdef Range limits = w.rows.range[entry.index]
    cdef double first = limits.lower if is_finite(limits.lower) else limits.upper
    return is_whole_step(w, entry.index, j, entry.value, first) and (
        not is_finite(limits.upper) or divides(entry.value, limits.upper)
    )


cdef int fix_column(Workspace w, index_t j, double value, char place) except -1 nogil:
    cdef Record* record = w.record(undo_fix, -1, j)
    record.sides, record.cost, record.range.lower = place, w.cost[j], value
    cdef Span column = w.save_column()
    cdef index_t k
    for k in range(column.count):
        shift_row(w, column.entry[k].index, column.entry[k].value * value)
    shift_constant(w, w.cost[j], value, 0.0)
    w.remove_column(j)
    return 0


cdef void undo_fix(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t j = record.column
    s.x[j] = s.bound_weight * record.range.lower
    s.d[j] = reduced_cost(record.cost, column, s)
    s.column_place[j] = record.sides
    if record.sides == PINNED:
        s.column_place[j] = AT_LOWER if s.d[j] >= 0 else AT_UPPER


cdef int fix_at_bound(Workspace w, index_t j, char side) except -1 nogil:
    if is_finite(end_of(w.columns.range[j], side)):
        fix_column(w, j, end_of(w.columns.range[j], side), side)
    else:
        w.conflict = True
    return 0


cdef int follow_cost(Workspace w, index_t j) except -1 nogil:
    """Move the column all the way, if there is a way that neither its cost nor a row opposes."""
    cdef Span column = span(&w.columns, j)
    cdef Range limits
    cdef int ways = AT_LOWER * (w.cost[j] >= 0) | AT_UPPER * (w.cost[j] <= 0)
    cdef index_t k
    for k in range(column.count):
        w.budget -= 1
        limits = scaled(w.rows.range[column.entry[k].index], column.entry[k].value)
        ways &= ~(AT_LOWER * is_finite(limits.lower) | AT_UPPER * is_finite(limits.upper))
        if not ways:
            return 0
    cdef char side = ways
    if ways == AT_LOWER | AT_UPPER:
        side = AT_LOWER if is_finite(w.columns.range[j].lower) else AT_UPPER
    if w.cost[j] == 0.0 and not is_finite(end_of(w.columns.range[j], side)):
        return 0 if w.integer[j] and column.count else relieve_rows(w, j, side)
    return fix_at_bound(w, j, side)


cdef int relieve_rows(Workspace w, index_t j, char side) except -1 nogil:
    """The column can go for ever towards `side` at no cost, and so satisfy all of its rows."""
    cdef Record* record
    cdef Entry entry
    cdef double start = end_of(w.columns.range[j], opposite(side))
    while w.columns.line[j].count:
        entry = span(&w.columns, j).entry[0]
        record = w.record(undo_relief, entry.index, j)
        record.coefficient, record.range = entry.value, w.rows.range[entry.index]
        w.save_row()
        w.remove_row(entry.index)
    return fix_column(w, j, start if is_finite(start) else 0.0, opposite(side))


cdef void undo_relief(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    """If the row is broken, the column moves on until it holds, and this row alone binds."""
    cdef index_t j = record.column
    cdef Range limits = weighted(record.range, s.bound_weight)
    cdef double others = product(row, s.x)
    cdef double activity = others + record.coefficient * s.x[j]
    if limits.lower <= activity <= limits.upper:
        return
    cdef char side = AT_LOWER if activity < limits.lower else AT_UPPER
    s.x[j] = (end_of(limits, side) - others) / record.coefficient
    if s.column_place[j] == IN_SUPPORT:
        s.row_place[s.binding] = IN_SUPPORT
    s.column_place[j], s.row_place[record.row], s.binding = IN_SUPPORT, side, record.row


cdef int absorb(Workspace w, index_t j) except -1 nogil:
    """What is left of the row is its old activity less a x_j; the cost c x_j goes the same way."""
    cdef Entry entry = span(&w.columns, j).entry[0]
    cdef index_t k, i = entry.index
    cdef Range limits = w.rows.range[i], term = scaled(w.columns.range[j], -entry.value)
    cdef double price = w.cost[j] / entry.value
    cdef Record* record = w.record(undo_absorb, i, j)
    record.coefficient, record.cost = entry.value, price
    record.range, record.other_range = limits, w.columns.range[j]
    cdef Span row = w.save_row()
    if price != 0.0:
        shift_constant(w, price, limits.lower, w.rows.magnitude[i])
        for k in range(row.count):
            shift_cost(w, row.entry[k].index, -price * row.entry[k].value)
    w.remove_column(j)
    w.set_row_range(i, Range(widened(w, i, limits.lower, term.lower),
                             widened(w, i, limits.upper, term.upper)))
    return 0


cdef inline double widened(Workspace w, index_t i, double bound, double term) noexcept nogil:
    if not is_finite(term):
        return term
    if 0 < abs(bound + term) < 0.01 * abs(term):
        inherit(w, i, abs(term))
    return denoised(bound + term, abs(term))


cdef void undo_absorb(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t i = record.row, j = record.column
    cdef double activity = product(row, s.x)
    s.x[j] = split(&activity, &s.row_place[i], weighted(record.range, s.bound_weight),
                   -record.coefficient, weighted(record.other_range, s.bound_weight),
                   &s.column_place[j])
    s.d[j] = -record.coefficient * s.y[i]
    s.y[i] += s.cost_weight * record.cost
