"""Products with a column-wise matrix, each beside the sum of its terms' magnitudes."""

from libc.math cimport fabs

import numpy as np


def times(int m, const int[::1] start, const int[::1] index, const double[::1] value,
          const double[::1] x):
    """Return Ax and |A||x|."""
    cdef double[::1] total = np.zeros(m), size = np.zeros(m)
    cdef int j, place
    cdef double term
    for j in range(start.shape[0] - 1):
        if x[j] != 0.0:
            for place in range(start[j], start[j + 1]):
                term = value[place] * x[j]
                total[index[place]] += term
                size[index[place]] += fabs(term)
    return np.asarray(total), np.asarray(size)


def transposed_times(const int[::1] start, const int[::1] index, const double[::1] value,
                     const double[::1] y):
    """Return A'y and |A|'|y|."""
    cdef double[::1] total = np.empty(start.shape[0] - 1), size = np.empty(start.shape[0] - 1)
    cdef int j, place
    cdef double term, terms, magnitudes
    for j in range(start.shape[0] - 1):
        terms, magnitudes = 0.0, 0.0
        for place in range(start[j], start[j + 1]):
            term = value[place] * y[index[place]]
            terms += term
            magnitudes += fabs(term)
        total[j], size[j] = terms, magnitudes
    return np.asarray(total), np.asarray(size)
