cimport cython

from adaptive.cholesky._panels cimport Panel
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t


@cython.final
cdef class Schur:
    # The matrix [E B'; B C], with E diagonal, and its Schur complement C - B E⁻¹ B'.
    # The kept nodes, which are those of C, count by their turn in the order.
    cdef Arena arena
    cdef index_t size, eliminated_count
    cdef const index_t[::1] order, eliminated
    cdef Lines b_columns  # each with its rows rising
    cdef index_t* row_start  # B by rows
    cdef index_t* row_column
    cdef index_t* row_place  # of the same entry in `b_columns`
    cdef Lines c_columns  # below the diagonal
    cdef double* inverse  # E⁻¹
    cdef double* diagonal  # of C

    cdef void set_diagonal(self, const double* diagonal) noexcept nogil
    # Add the complement's columns to a clear panel; return how many entries that visited.
    cdef double assemble(self, const Panel* panel, const index_t* place) noexcept nogil
    # From a right side of the whole matrix to that of the complement, and from its solution back.
    cdef void reduce(self, const double* whole, double* kept) noexcept nogil
    cdef void extend(self, const double* kept, double* whole) noexcept nogil
