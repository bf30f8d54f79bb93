cimport cython

from adaptive.cholesky._factor cimport Cholesky
from adaptive.interior._iterate cimport Iterate, Unknowns


@cython.final
cdef class System:
    # [A I]dx + delta dy = rows and [A I]'dy - h dx = f, where h_j = rho + Σ weight over j's bounds.
    cdef Iterate it
    cdef Cholesky cholesky
    cdef public double rho, delta  # the regularisation
    cdef readonly bint is_factorized
    cdef double* weight  # by bound: z / s at the last factorization
    cdef double* f  # by column: set it before `solve`
    cdef double* diagonal  # -h for each column of A, then 1/h + delta for each slack
    cdef double* slack_share  # by row: 1/h of its slack
    # As of the last `find_misses`: by how much the equations fail, and the greatest of each.
    cdef double* row_misses
    cdef double* cost_misses
    cdef readonly double primal_miss, dual_miss
    cdef Unknowns correction

    cdef int factorize(self) except -1 nogil
    # With h = 1, which gives plain least squares.
    cdef int factorize_evenly(self) except -1 nogil
    cdef int solve(self, const double* rows, Unknowns* d) except -1 nogil
    cdef int find_misses(self, const double* rows, const Unknowns* d) except -1 nogil
    # One step of iterative refinement, after `find_misses`.
    cdef int refine(self, Unknowns* d) except -1 nogil
