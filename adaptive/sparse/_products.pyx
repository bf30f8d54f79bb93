"""Products with a column-wise matrix, each beside the sum of its terms' magnitudes."""

import numpy as np


cdef void multiply(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                   const double[::1] x, double[:, ::1] sums) noexcept:
    cdef index_t i, j, place
    cdef double term
    for j in range(start.shape[0] - 1):
        if x[j] != 0.0:
            for place in range(start[j], start[j + 1]):
                i, term = index[place], value[place] * x[j]
                add(&sums[0, i], &sums[2, i], term)
                sums[1, i] += fabs(term)
    for i in range(sums.shape[1]):
        sums[0, i] += sums[2, i]


def times(index_t m, const index_t[::1] start, const index_t[::1] index, const double[::1] value,
          const double[::1] x):
    """Return Ax and |A||x|."""
    sums = np.zeros((3, m))
    multiply(start, index, value, x, sums)
    return sums[0], sums[1]


def transposed_times(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                     const double[::1] y):
    """Return A'y and |A|'|y|."""
    sums = np.empty((2, start.shape[0] - 1))
    cdef double[:, ::1] lines = sums
    cdef index_t j
    for j in range(start.shape[0] - 1):
        lines[0, j], lines[1, j] = column_product(start, index, value, j, y)
    return sums[0], sums[1]
