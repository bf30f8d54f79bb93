"""Rows taken out of a column-wise matrix, and others put below it, in one pass."""

from adaptive.sparse._types cimport index_t

import numpy as np


def with_rows(matrix, const index_t[::1] kept, below):
    """Return the rows `kept` of a `Matrix`, in that order, over all the rows of another."""
    cdef const index_t[::1] start = matrix.start, index = matrix.index
    cdef const index_t[::1] more_start = below.start, more_index = below.index
    cdef const double[::1] value = matrix.value, more_value = below.value
    cdef index_t j, k, place, count = 0, room = value.shape[0] + more_value.shape[0]
    if start.shape[0] != more_start.shape[0]:
        raise ValueError("the matrices must have the same columns")
    arrays = np.zeros(start.shape[0], np.int32), np.empty(room, np.int32), np.empty(room)
    cdef index_t[::1] new_start = arrays[0], new_index = arrays[1]
    cdef index_t[::1] new_row = np.full(matrix.rows, -1, np.int32)
    cdef double[::1] new_value = arrays[2]
    for k in range(kept.shape[0]):
        new_row[kept[k]] = k
    for j in range(start.shape[0] - 1):
        for place in range(start[j], start[j + 1]):
            new_index[count], new_value[count] = new_row[index[place]], value[place]
            count += new_index[count] >= 0
        for place in range(more_start[j], more_start[j + 1]):
            new_index[count] = kept.shape[0] + more_index[place]
            new_value[count] = more_value[place]
            count += 1
        new_start[j + 1] = count
    return type(matrix)(kept.shape[0] + below.rows, arrays[0], arrays[1][:count], arrays[2][:count])
