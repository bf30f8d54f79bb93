"""Single passes over a model's arrays, where numpy would take several calls."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t

import numpy as np

ctypedef fused any_index:
    int32_t
    int64_t


def extremes(*arrays):
    """Return the least and the greatest magnitude of the finite non-zeros, with 1 among them."""
    cdef const double[:] values
    cdef double size, least = 1.0, most = 1.0
    cdef Py_ssize_t k
    for values in arrays:
        for k in range(values.shape[0]):
            size = fabs(values[k])
            least = size if 0.0 < size < least else least
            most = size if most < size < INFINITY else most
    return least, most


def first_bad(const double[:] values, double allowed):
    """Return the first place of a NaN or of an infinity other than `allowed`, or -1."""
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        if not (fabs(values[k]) < INFINITY or values[k] == allowed):
            return k
    return -1


def crosses(const double[::1] lower, const double[::1] upper):
    cdef Py_ssize_t k
    for k in range(lower.shape[0]):
        if lower[k] > upper[k]:
            return True
    return False


def compressed(const double[:, :] dense):
    """Return the starts of the columns, and the rows and the values of their non-zeros."""
    cdef Py_ssize_t i, j, count = 0
    for i in range(dense.shape[0]):
        for j in range(dense.shape[1]):
            count += dense[i, j] != 0.0
    arrays = np.zeros(dense.shape[1] + 1, np.int32), np.empty(count, np.int32), np.empty(count)
    cdef int[::1] start = arrays[0], index = arrays[1]
    cdef double[::1] value = arrays[2]
    count = 0
    for j in range(dense.shape[1]):
        for i in range(dense.shape[0]):
            if dense[i, j] != 0.0:
                index[count], value[count] = i, dense[i, j]
                count += 1
        start[j + 1] = count
    return arrays


def from_lines(const any_index[:] first, const any_index[:] other, const double[:] data,
               Py_ssize_t m, Py_ssize_t n, bint by_rows):
    """Likewise for the arrays of SciPy's CSC or CSR format; None unless they are canonical."""
    cdef Py_ssize_t k, place, j, lines = m if by_rows else n, length = n if by_rows else m
    if first.shape[0] != lines + 1 or first[0] != 0:
        return None
    starts = np.zeros(n + 2, np.int32)
    cdef int[::1] start = starts
    for k in range(lines):
        if not first[k] <= first[k + 1] <= min(other.shape[0], data.shape[0]):
            return None
        for place in range(first[k], first[k + 1]):
            if not (other[place - 1] if place > first[k] else -1) < other[place] < length:
                return None
            start[(other[place] if by_rows else k) + 2] += data[place] != 0.0
    for j in range(n):
        start[j + 2] += start[j + 1]
    arrays = starts[: n + 1], np.empty(start[n + 1], np.int32), np.empty(start[n + 1])
    cdef int[::1] index = arrays[1]
    cdef double[::1] value = arrays[2]
    for k in range(lines):
        for place in range(first[k], first[k + 1]):
            if data[place] != 0.0:
                j = (other[place] if by_rows else k) + 1
                index[start[j]], value[start[j]] = k if by_rows else other[place], data[place]
                start[j] += 1
    return arrays
