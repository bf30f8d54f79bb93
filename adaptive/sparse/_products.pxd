# Compensated sums, whose error does not grow with the number of terms.

from libc.math cimport fabs

from adaptive.sparse._types cimport index_t


cdef inline void add(double* total, double* lost, double term) noexcept:
    """Add the term, and keep what rounding takes away (Knuth's two-sum)."""
    cdef double old = total[0], new = old + term, part = new - old
    lost[0] += (old - (new - part)) + (term - part)
    total[0] = new


# Fill the first two lines of `sums`, which has three of zeros, with Ax and |A||x|.
cdef void multiply(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                   const double[::1] x, double[:, ::1] sums) noexcept


cdef inline (double, double) column_product(
    const index_t[::1] start, const index_t[::1] index, const double[::1] value, index_t j,
    const double[::1] y
) noexcept:
    """Return a'y and |a|'|y| for column j."""
    cdef double term, total = 0.0, lost = 0.0, size = 0.0
    cdef index_t place
    for place in range(start[j], start[j + 1]):
        term = value[place] * y[index[place]]
        add(&total, &lost, term)
        size += fabs(term)
    return total + lost, size
