cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.engine._state cimport State
from adaptive.sparse._types cimport index_t


cdef struct Breakpoint:
    double sigma  # δ_j / t_j, slightly negative if δ_j is wrong within the tolerance
    double size  # |t_j|
    double jump  # |t_j| (upper_j - lower_j)
    index_t entry  # its place in the row of Γ


@cython.final
cdef class DualStep:
    cdef Arena arena
    cdef bint is_long
    cdef bint flips_ties  # even in a step of no length, which may break many more bounds
    cdef double decent_share  # of the largest pivot passed: for a smaller one the step is cut short
    cdef Breakpoint* points
    cdef index_t* entries

    # The result of `choose`, beside `s.entering`.
    cdef double pivot
    cdef double sigma
    cdef index_t flip_count
    cdef index_t* flips  # the columns passed, whose targets go to their other bounds

    # Choose the entering column from `s.row`. `overshoot` is by how much the leaving column's
    # value lies above (+) or below (-) its bounds. False if no column can make that up.
    cdef bint choose(self, State s, double overshoot) noexcept nogil
