cimport cython

from adaptive.cholesky._panels cimport Panel, Workspace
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
    cdef const index_t[::1] rows, panel_of
    cdef double[::1] values
    cdef index_t count
    cdef Panel* panels
    cdef Workspace workspace
    cdef index_t* waiting  # by panel: the first of the earlier ones that update it next, or -1
    cdef index_t* following  # by panel: the next in that list
    cdef index_t* reached  # by panel: the first of its rows whose update is still to come
    cdef double* kept  # a vector on the complement's nodes
    cdef double solve_work

    # No entry of `diagonal` may be zero, and each pivot gets the sign of its entry.
    cdef int refactorize(self, const double* diagonal) except -1 nogil
    cdef int solve_in_place(self, double* x) except -1 nogil
