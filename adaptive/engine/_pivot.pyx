"""The row and the column of Γ that meet at a pivot."""

from libc.math cimport fabs

from adaptive.engine._solves cimport solve, solve_transposed
from adaptive.engine._types cimport (
    NOISE, Packed, Vector, accumulate_line, add_line, clear, length, list_nonzeros, put,
)


cdef void compute_inverse_row(State s, index_t r) noexcept nogil:
    clear(&s.inverse_row)
    put(&s.inverse_row, r, 1.0)
    solve_transposed(s.factor, &s.inverse_row, True)


cdef void compute_row(State s) noexcept nogil:
    cdef const Vector* multipliers = &s.inverse_row
    cdef Vector* total = &s.wide_scratch
    cdef index_t k, i, entries = 0
    for k in range(multipliers.count):
        entries += length(&s.rows, multipliers.index[k])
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


cdef void compute_column(State s) noexcept nogil:
    cdef index_t place
    clear(&s.column)
    for place in range(s.columns.start[s.entering], s.columns.end[s.entering]):
        put(&s.column, s.columns.index[place], s.columns.value[place])
    solve(s.factor, &s.column, True)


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
