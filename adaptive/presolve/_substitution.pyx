"""Columns that an equation can express by others, because their bounds cannot bind."""

from libc.math cimport INFINITY, fabs, fmod

from adaptive.sparse._types cimport index_t, larger
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, IN_SUPPORT, Entry, Range, Record, Solution, Span, end_of, hand_back,
    is_finite, opposite, product, reduced_cost, scaled,
)
from adaptive.presolve._workspace cimport (
    Activity, Extreme, Workspace, denoised, fit_to_column, inherit, is_at_most, is_equation,
    is_whole_step, largest_entry, shift_constant, shift_cost, shift_row, span, without_term,
)
from adaptive.sparse._safe cimport TIE

cdef double THRESHOLD = 0.01  # a pivot is at least this share of its row's or column's largest


def substitute_doubletons(Workspace w not None):
    """Use each equation with two entries to remove one of its columns."""
    cdef index_t i
    with nogil:
        for i in range(w.rows.size):
            if w.rows.line[i].count == 2 and is_equation(w, i):
                if w.conflict or w.budget <= 0:
                    break
                substitute_doubleton(w, i)


def substitute_free(Workspace w not None, index_t most_products, index_t most_growth):
    """Remove the columns whose rows imply their bounds.

    A substitution may change `most_products` entries, and add `most_growth` more than it removes.
    """
    cdef index_t j, offset
    with nogil:
        for j in range(w.columns.size):
            if w.columns.line[j].count == 0 or w.budget <= 0:
                continue
            offset = shortest_equation(w, j, most_products)
            if offset >= 0 and is_implied_free(w, j) and is_worthwhile(w, j, offset, most_growth):
                substitute(w, j, span(&w.columns, j).entry[offset])


cdef int substitute_doubleton(Workspace w, index_t i) except -1 nogil:
    """In a x + b z = r, x lends its bounds to z and so becomes free."""
    cdef Entry x = span(&w.rows, i).entry[0], z = span(&w.rows, i).entry[1]
    if w.columns.line[x.index].count > w.columns.line[z.index].count:
        x, z = z, x
    if w.columns.line[x.index].count > 1 and fabs(x.value) < 0.1 * THRESHOLD * fabs(z.value):
        x, z = z, x
    cdef double r = w.rows.range[i].lower, magnitude = larger(fabs(r), w.rows.magnitude[i])
    if not stays_whole(w, x, z, r):
        x, z = z, x
        if not stays_whole(w, x, z, r):
            return 0
    if not w.is_fair_pivot(i, x.value):
        return 0
    cdef Range term = scaled(w.columns.range[x.index], -x.value), limits = w.columns.range[z.index]
    term = Range(denoised(r + term.lower, magnitude), denoised(r + term.upper, magnitude))
    term = scaled(term, 1 / z.value)
    cdef double error = TIE * magnitude / fabs(z.value)
    if not fit_to_column(w, z.index, &term, &error):
        return 0
    cdef int sides = w.intersect(&limits, term, error)
    if w.conflict:
        return 0
    cdef Record* record
    if sides & (AT_LOWER | AT_UPPER):
        record = w.record(undo_loan, i, z.index)
        record.other, record.sides = x.index, sides
        record.coefficient, record.cost = z.value, x.value
        w.set_column_range(z.index, limits)
    w.spread_error(z.index, error)
    return substitute(w, x.index, Entry(i, 0, x.value))


cdef inline bint stays_whole(Workspace w, Entry x, Entry z, double r) noexcept nogil:
    """Tell if x = (r - b z) / a is whole wherever it has to be."""
    if w.locked[x.index]:
        return False
    return not w.integer[x.index] or w.integer[z.index] and (
        fmod(z.value, x.value) == 0.0 and fmod(r, x.value) == 0.0
    )


cdef void undo_loan(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t z = record.column, x = record.other
    cdef double a = record.cost, b = record.coefficient
    cdef double moved = hand_back(record.sides, &s.column_place[z], &s.d[z], &s.column_place[x],
                                  (a > 0) != (b > 0))
    s.y[record.row] += moved / b
    s.d[x] -= a * moved / b


cdef inline char binding_side(Workspace w, index_t j, Entry entry) noexcept nogil:
    """A free column with one entry fixes its row's dual at c / a, whose sign picks the bound."""
    return AT_LOWER if w.cost[j] * entry.value >= 0 else AT_UPPER


cdef index_t shortest_equation(Workspace w, index_t j, index_t most_products) noexcept nogil:
    """Return the offset in column j of a row to pivot on, or -1."""
    cdef Span column = span(&w.columns, j)
    cdef index_t k, i, best = -1
    if column.count == 1:
        return 0 if can_express(w, j, column.entry[0]) else -1
    cdef index_t shortest = most_products // (column.count - 1) + 2
    for k in range(column.count):
        i = column.entry[k].index
        if w.rows.line[i].count < shortest and is_equation(w, i):
            if can_express(w, j, column.entry[k]):
                shortest, best = w.rows.line[i].count, k
    return best


cdef inline bint can_express(Workspace w, index_t j, Entry entry) noexcept nogil:
    cdef double limit = end_of(w.rows.range[entry.index], binding_side(w, j, entry))
    return is_finite(limit) and not w.locked[j] and (
        not w.integer[j] or is_whole_step(w, entry.index, j, entry.value, limit)
    )


cdef inline bint is_implied_free(Workspace w, index_t j) noexcept nogil:
    return are_implied(w, j, AT_LOWER | AT_UPPER, span(&w.columns, j))


cdef bint are_implied(Workspace w, index_t j, int sides, Span column) noexcept nogil:
    """Row i keeps a x_j within its range less the extremes of its other terms."""
    cdef Range term, own = w.columns.range[j]
    cdef int needed = sides & (
        AT_LOWER * is_finite(own.lower) | AT_UPPER * is_finite(own.upper)
    )
    cdef const Activity* activity
    cdef index_t k, i
    cdef char side
    cdef double least, most, magnitude
    for k in range(column.count):
        if not needed:
            break
        i = column.entry[k].index
        side = AT_LOWER if column.entry[k].value > 0 else AT_UPPER
        if needed & side and may_imply(w.rows.range[i].lower, &w.activities[i].most):
            activity, term = w.activity(i), scaled(own, column.entry[k].value)
            least = w.rows.range[i].lower - without_term(&activity.most, term.upper, INFINITY)
            magnitude = activity.most.size + w.rows.magnitude[i]
            needed &= ~(side * is_at_most(w, i, term.lower, least, TIE * magnitude))
        side = opposite(side)
        if needed & side and may_imply(w.rows.range[i].upper, &w.activities[i].least):
            activity, term = w.activity(i), scaled(own, column.entry[k].value)
            most = w.rows.range[i].upper - without_term(&activity.least, term.lower, -INFINITY)
            magnitude = activity.least.size + w.rows.magnitude[i]
            needed &= ~(side * is_at_most(w, i, most, term.upper, TIE * magnitude))
    return not needed


cdef inline bint may_imply(double limit, const Extreme* extreme) noexcept nogil:
    """A quick test that spares most rows a fresh sum of their activity."""
    return extreme.missing <= 1 and is_finite(limit)


cdef bint is_worthwhile(Workspace w, index_t j, index_t offset, index_t most_growth) noexcept nogil:
    cdef Span column = span(&w.columns, j)
    cdef Span row = span(&w.rows, column.entry[offset].index)
    cdef double pivot = fabs(column.entry[offset].value)
    cdef index_t k, t, allowed = most_growth + row.count + column.count - 1
    if pivot < THRESHOLD * largest_entry(column) and pivot < THRESHOLD * largest_entry(row):
        return False
    if not w.is_fair_pivot(column.entry[offset].index, pivot):
        return False
    if (row.count - 1) * (column.count - 1) <= allowed:
        return True
    for k in range(column.count):
        if k != offset:
            for t in range(row.count):
                allowed -= w.find(column.entry[k].index, row.entry[t].index) < 0
            if allowed < 0:
                return False
    return True


cdef int substitute(Workspace w, index_t j, Entry pivot) except -1 nogil:
    """Put x_j = (r - the row's other terms) / pivot into the other rows and the objective."""
    cdef index_t k, t, i = pivot.index
    cdef char side = binding_side(w, j, pivot)
    cdef double factor, r = end_of(w.rows.range[i], side), price = w.cost[j] / pivot.value
    cdef Record* record = w.record(undo_substitution, i, j)
    record.coefficient, record.cost, record.sides = pivot.value, w.cost[j], side
    record.range.lower = r
    cdef Span row = w.save_row()
    cdef Span column = w.save_column()
    w.remove_column(j)
    w.remove_row(i)
    shift_constant(w, price, r, w.rows.magnitude[i])
    for t in range(row.count):
        shift_cost(w, row.entry[t].index, -price * row.entry[t].value)
    for k in range(column.count):
        factor = column.entry[k].value / pivot.value
        shift_row(w, column.entry[k].index, factor * r)
        inherit(w, column.entry[k].index, fabs(factor) * w.rows.magnitude[i])
        for t in range(row.count):
            w.add_to_entry(column.entry[k].index, row.entry[t].index, -factor * row.entry[t].value)
    return 0


cdef void undo_substitution(const Record* record, Span row, Span column,
                            Solution* s) noexcept nogil:
    cdef index_t i = record.row, j = record.column
    s.x[j] = (s.bound_weight * record.range.lower - product(row, s.x)) / record.coefficient
    s.y[i] = reduced_cost(record.cost, column, s) / record.coefficient
    s.d[j], s.column_place[j], s.row_place[i] = 0.0, IN_SUPPORT, record.sides
