# Compensated sums, whose error does not grow with the number of terms.

cdef inline void add(double* total, double* lost, double term) noexcept:
    """Add the term, and keep what rounding takes away (Knuth's two-sum)."""
    cdef double old = total[0], new = old + term, part = new - old
    lost[0] += (old - (new - part)) + (term - part)
    total[0] = new
