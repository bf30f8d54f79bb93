cimport cython

from adaptive.cholesky._factor cimport Cholesky
from adaptive.interior._iterate cimport Iterate, Unknowns

cdef extern from *:
    """
    #define FIXED 1e40
    """
    # The h that keeps a column where it is.
    const double FIXED


@cython.final
cdef class System:
    # [A I]dx + delta dy = rows and [A I]'dy - h dx = f, where h_j = rho + Σ weight over j's bounds.
    cdef Iterate it
    cdef Cholesky cholesky
    cdef public double rho, delta  # the regularisation
    cdef readonly bint is_factorized  # for a Newton step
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
    # For a projection: with `weight` as the caller has set it, and `base` in place of rho.
    cdef int factorize_weights(self, double base, double delta) except -1 nogil
    cdef int solve(self, const double* rows, Unknowns* d) except -1 nogil
    cdef int find_misses(self, const double* rows, const Unknowns* d) except -1 nogil
    # One step of iterative refinement, after `find_misses`.
    cdef int refine(self, Unknowns* d) except -1 nogil
