"""Products with a column-wise matrix, each beside the sum of its terms' magnitudes.

The sums are compensated, so their error does not grow with the number of terms.
"""

from libc.math cimport fabs

import numpy as np


def times(int m, const int[::1] start, const int[::1] index, const double[::1] value,
          const double[::1] x):
    """Return Ax and |A||x|."""
    sums = np.zeros((3, m))
    cdef double[:, ::1] lines = sums
    cdef double* total = &lines[0, 0] if m else NULL
    cdef double* size = total + m
    cdef double* lost = size + m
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
    return sums[0], sums[1]


def transposed_times(const int[::1] start, const int[::1] index, const double[::1] value,
                     const double[::1] y):
    """Return A'y and |A|'|y|."""
    sums = np.empty((2, start.shape[0] - 1))
    cdef double[:, ::1] lines = sums
    cdef int j, place
    cdef double term, terms, lost, magnitudes
    for j in range(start.shape[0] - 1):
        terms, lost, magnitudes = 0.0, 0.0, 0.0
        for place in range(start[j], start[j + 1]):
            term = value[place] * y[index[place]]
            add(&terms, &lost, term)
            magnitudes += fabs(term)
        lines[0, j], lines[1, j] = terms + lost, magnitudes
    return sums[0], sums[1]
