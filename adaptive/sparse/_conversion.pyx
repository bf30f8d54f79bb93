"""Between NumPy's arrays and the kernels' containers."""

from libc.string cimport memcpy

from adaptive.sparse._types cimport append, open_line

import numpy as np


cdef object copy_of(const double* source, index_t size):
    cdef double[::1] copy = np.empty(size)
    if size:
        memcpy(&copy[0], source, size * sizeof(double))
    return np.asarray(copy)


cdef void fill_columns(Lines* columns, const index_t[::1] start, const index_t[::1] index,
                       const double[::1] value) noexcept:
    cdef index_t j, place
    for j in range(start.shape[0] - 1):
        open_line(columns, j, start[j + 1] - start[j])
        for place in range(start[j], start[j + 1]):
            append(columns, j, index[place], value[place])
