"""Products with a column-wise matrix, each beside the sum of its terms' magnitudes.

The sums are compensated, so their error does not grow with the number of terms.
"""

from libc.math cimport fabs

import numpy as np


cdef inline void add(double* total, double* lost, double term) noexcept:
    """Add the term, and keep what rounding takes away (Knuth's two-sum)."""
    cdef double old = total[0], new = old + term, part = new - old
    lost[0] += (old - (new - part)) + (term - part)
    total[0] = new


def times(int m, const int[::1] start, const int[::1] index, const double[::1] value,
          const double[::1] x):
    """Return Ax and |A||x|."""
    cdef double[::1] total = np.zeros(m), size = np.zeros(m), lost = np.zeros(m)
    cdef int i, j, place
    cdef double term
    for j in range(start.shape[0] - 1):
        if x[j] != 0.0:
            for place in range(start[j], start[j + 1]):
                i, term = index[place], value[place] * x[j]
                add(&total[i], &lost[i], term)
                size[i] += fabs(term)
    for i in range(m):
        total[i] += lost[i]
    return np.asarray(total), np.asarray(size)


def transposed_times(const int[::1] start, const int[::1] index, const double[::1] value,
                     const double[::1] y):
    """Return A'y and |A|'|y|."""
    cdef double[::1] total = np.empty(start.shape[0] - 1), size = np.empty(start.shape[0] - 1)
    cdef int j, place
    cdef double term, terms, lost, magnitudes
    for j in range(start.shape[0] - 1):
        terms, lost, magnitudes = 0.0, 0.0, 0.0
        for place in range(start[j], start[j + 1]):
            term = value[place] * y[index[place]]
            add(&terms, &lost, term)
            magnitudes += fabs(term)
        total[j], size[j] = terms + lost, magnitudes
    return np.asarray(total), np.asarray(size)
