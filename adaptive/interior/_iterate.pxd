cimport cython
from libc.math cimport fabs

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport Lines, index_t, larger


cdef struct Unknowns:
    # A point, or a direction.
    double* x  # by column
    double* y  # by row
    double* s  # by bound: the distance from it
    double* z  # by bound: its multiplier


@cython.final
cdef class Iterate:
    # min c'x subject to [A I]x = 0 and sign_k (x_j - limit_k) = s_k >= 0, where j = column[k].
    # The dual is [A I]'y + Σ sign_k z_k e_j = c with z >= 0. A fixed column has no bounds here.
    cdef Arena arena
    cdef Meter meter
    cdef readonly index_t m, n, bounds  # the last m of the n columns are the slacks
    cdef Lines columns  # of A
    cdef const double[::1] lower, upper
    cdef double* cost
    cdef index_t* column
    cdef double* sign
    cdef double* limit
    cdef Unknowns at

    # As of the last `measure`.
    cdef double* row_residual  # -[A I]x
    cdef double* bound_residual  # s - sign (x - limit)
    cdef double* cost_residual  # c - [A I]'y - Σ sign z; 0 for a fixed column
    cdef readonly double mu, primal_error, dual_error, objective, bound, x_size, y_size

    cdef int unknowns(self, Unknowns* unknowns) except -1
    cdef int measure(self) except -1 nogil


cdef inline void add(double* x, double times, const double* change, index_t size) noexcept nogil:
    cdef index_t k
    for k in range(size):
        x[k] += times * change[k]


cdef inline double norm(const double* x, index_t size) noexcept nogil:
    """Return the greatest magnitude."""
    cdef double most = 0.0
    cdef index_t k
    for k in range(size):
        most = larger(most, fabs(x[k]))
    return most
