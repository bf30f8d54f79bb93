cimport cython
from libc.stdint cimport uint64_t

from adaptive.lu._elimination cimport Elimination
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, Packed, Pair, index_t


cdef struct Operation:
    # work[target] -= times * work[source]
    index_t source
    index_t target
    double times


cdef struct Stream:
    # The lines of a triangular factor, end to end. A stream is written when it is first needed.
    bint ready
    index_t count, capacity
    index_t* start  # by slot
    Operation* operations


@cython.final
cdef class Factor:
    # A_B = L R⁻¹ U up to permutations, with everything indexed by slot, so that L and U are truly
    # triangular. Update t retires a slot, opens slot m + t and adds one row operation to R.
    # `_solves` has the solves.
    cdef Arena arena
    cdef Elimination elimination
    cdef index_t m, updates, max_updates
    cdef index_t slack_end  # earlier slots have unit columns in U
    cdef index_t lower_begin  # earlier slots have unit rows and columns in L
    cdef index_t* slot_of_row
    cdef index_t* row_of_slot
    cdef index_t* slot_of_position
    cdef index_t* position_of_slot
    cdef index_t* retired  # by update
    cdef double* inverse_pivot  # by slot
    cdef Lines* l_columns
    cdef Lines l_rows, u_columns, u_rows, r_rows
    cdef Stream l_down, u_up  # L and U by columns, without the updates
    cdef Stream u_down, l_up  # the same by rows
    cdef double entries  # in L and U when they were made

    cdef double* work  # by slot; zero between solves
    cdef uint64_t* marks  # one bit a slot, set where `work` may be non-zero
    cdef Pair* pairs  # by slot: the work array for two vectors at once
    cdef Packed found  # by slot: the result of a sparse solve
    cdef double dense_share[3]  # of recent results, for each kind of solve
    cdef Packed spike  # R L⁻¹ a of the last column solved for an update
    cdef Packed inverse_row  # U⁻ᵀ e of the last row solved for an update

    # Work in entries visited, by which the loops time the next factorization.
    cdef double factor_effort  # of the last factorization
    cdef double update_effort  # added to solves by the updates since
    cdef double total_effort  # of all factorizations and solves

    # Factorize the columns `support` of `matrix`, whose column `first_slack + i` is the unit
    # vector i. Dependent columns are overwritten in `support` with slacks; returns how many.
    cdef index_t factorize(self, const Lines* matrix, index_t first_slack,
                           index_t* support) except -1 nogil

    # Replace the column at `position`. Needs `updates < max_updates`, and that the new column and
    # the unit vector `position` were the last to be solved for an update. `pivot` is the solved
    # column's entry at `position`.
    cdef int update(self, index_t position, double pivot) except -1 nogil
