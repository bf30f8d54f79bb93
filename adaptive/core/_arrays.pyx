"""Single passes over a model's arrays, where numpy would take several calls."""

from libc.math cimport INFINITY, fabs

import numpy as np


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
