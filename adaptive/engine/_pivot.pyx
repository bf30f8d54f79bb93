"""The row and the column of Γ that meet at a pivot."""

from libc.math cimport fabs
from libc.string cimport memset

from adaptive.lu._solves cimport solve, solve_transposed
from adaptive.lu._sparse_solves cimport find_spike
from adaptive.sparse._types cimport (
    NOISE, Lines, Packed, accumulate_line, add_line, clear, include_if, length, list_nonzeros, put,
)


cdef int compute_inverse_row(State s, index_t r) except -1 nogil:
    clear(&s.inverse_row)
    put(&s.inverse_row, r, 1.0)
    solve_transposed(s.factor, &s.inverse_row, True)


cdef void compute_row(State s) noexcept nogil:
    cdef const Vector* multipliers = &s.inverse_row
    cdef Vector* total = &s.wide_scratch
    cdef index_t k, i, entries = 0
    for k in range(multipliers.count):
        entries += length(&s.rows, multipliers.index[k])
    # Rough processor cycles either way; each row costs a mispredicted branch.
    cdef double by_rows = 2.0 * entries + 20.0 * multipliers.count + min(4.0 * entries, 2.0 * s.n)
    cdef double by_columns = (1.7 * s.columns.used + 3.3 * s.n) * (s.n - s.m) / s.n
    s.pivot_work += 1.3 * min(by_rows, by_columns)
    if by_rows > by_columns:
        price_by_columns(s)
        return
    # With many entries, one scan at the end is cheaper than listing the columns as they come.
    if 2 * entries > s.n:
        for k in range(multipliers.count):
            i = multipliers.index[k]
            add_line(&s.rows, i, multipliers.value[i], total.value)
        list_nonzeros(total, s.n)
    else:
        for k in range(multipliers.count):
            i = multipliers.index[k]
            accumulate_line(&s.rows, i, multipliers.value[i], total)
    move_to_packed(total, &s.row)


cdef void price_by_columns(State s) noexcept nogil:
    """Columns of one length come together, so the processor foresees where each ends."""
    cdef Packed row = Packed(0, s.row.index, s.row.value)
    cdef Lines columns = s.columns
    cdef const double* multipliers = s.inverse_row.value
    cdef index_t k, j, place
    cdef double value
    if s.priced.count == 0:
        memset(s.priced.member, 0, s.n)
        for k in range(s.n):
            include_if(&s.priced, s.by_length[k], s.moves[s.by_length[k]] != 0)
    for k in range(s.priced.count):
        j = s.priced.index[k]
        value = 0.0
        for place in range(columns.start[j], columns.end[j]):
            value += columns.value[place] * multipliers[columns.index[place]]
        row.index[row.count] = j
        row.value[row.count] = value
        row.count += (fabs(value) > NOISE) & (s.moves[j] != 0)
    s.row.count = row.count


cdef inline void move_to_packed(Vector* vector, Packed* packed) noexcept nogil:
    cdef index_t k, j, count = 0
    cdef double value
    for k in range(vector.count):
        j = vector.index[k]
        value = vector.value[j]
        vector.value[j] = 0.0
        packed.index[count] = j
        packed.value[count] = value
        count += fabs(value) > NOISE
    packed.count = count
    vector.count = 0


cdef int compute_column(State s, Vector* companion) except -1 nogil:
    load_entering(s)
    solve(s.factor, &s.column, True, companion)


cdef void compute_pivot(State s, index_t r) noexcept nogil:
    load_entering(s)
    cdef double pivot = find_spike(s.factor, &s.column)
    clear(&s.column)
    put(&s.column, r, pivot)


cdef inline void load_entering(State s) noexcept nogil:
    cdef index_t place
    clear(&s.column)
    for place in range(s.columns.start[s.entering], s.columns.end[s.entering]):
        put(&s.column, s.columns.index[place], s.columns.value[place])


cdef bint pivots_agree(State s, index_t r, double row_pivot) noexcept nogil:
    # Fresh factors cannot be bettered, so they get more leeway.
    cdef double leeway = 1e-7 if s.factor.updates else 1e-4
    return fabs(s.column.value[r] - row_pivot) < leeway * fabs(row_pivot)


cdef void update_gains(State s, index_t r, double pivot) noexcept nogil:
    cdef double* gain = s.gain
    cdef double step = gain[s.entering] / pivot
    cdef index_t k
    if step != 0.0:
        for k in range(s.row.count):
            gain[s.row.index[k]] -= step * s.row.value[k]
    gain[s.entering] = 0.0
    gain[s.support[r]] = -step
