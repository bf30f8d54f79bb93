from adaptive.engine._state cimport State
from adaptive.sparse._types cimport Vector, index_t


# Set `s.inverse_row` to row r of A_B⁻¹.
cdef int compute_inverse_row(State s, index_t r) except -1 nogil

# Set `s.row` to `s.inverse_row` times A: row r of Γ.
cdef void compute_row(State s) noexcept nogil

# Set `s.column` to the column of Γ for `s.entering`, and solve `companion`, unless it is NULL.
cdef int compute_column(State s, Vector* companion) except -1 nogil
# Like `compute_column`, but only its entry at r, for which `compute_inverse_row` has been called.
cdef void compute_pivot(State s, index_t r) noexcept nogil

# Tell if `s.column` has at position r the pivot that the row gave. They drift apart as the
# factors lose accuracy.
cdef bint pivots_agree(State s, index_t r, double row_pivot) noexcept nogil

# δ ← δ - (δ_entering / pivot) · row, which makes the entering gain zero.
cdef void update_gains(State s, index_t r, double pivot) noexcept nogil
