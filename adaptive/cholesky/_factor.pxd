cimport cython

from adaptive.cholesky._panels cimport Panel
from adaptive.cholesky._schedule cimport Schedule
from adaptive.cholesky._schur cimport Schur
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport index_t


@cython.final
cdef class Cholesky:
    # L D L' of a quasi-definite matrix whose diagonal changes, while the rest stays.
    cdef Arena arena
    cdef Meter meter
    cdef Schur schur
    cdef Schedule schedule
    cdef public int threads  # that a factorization may use
    cdef const index_t[::1] rows
    cdef double[::1] values
    cdef index_t count, tallest
    cdef Panel* panels
    cdef double* kept  # a vector on the complement's nodes
    cdef double* local  # a vector on one panel's rows
    cdef double factor_work, solve_work

    # No entry of `diagonal` may be zero, and each pivot gets the sign of its entry.
    cdef int refactorize(self, const double* diagonal) except -1 nogil
    cdef int solve_in_place(self, double* x) except -1 nogil
