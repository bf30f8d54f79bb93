"""A `Matrix` by columns and by rows."""

from adaptive.sparse._conversion cimport fill_columns
from adaptive.sparse._types cimport index_t

import numpy as np


cdef int load_lines(Arena arena, matrix, Lines* columns, Lines* rows) except -1:
    arena.lines(columns, matrix.columns, matrix.nonzeros)
    fill_columns(columns, matrix.start, matrix.index, matrix.value)
    arena.lines(rows, matrix.rows, 0)
    return arena.transpose(columns, matrix.columns, rows, matrix.rows, 0)


def transposed(matrix):
    cdef Arena arena = Arena()
    cdef Lines columns, rows
    cdef index_t i, place
    load_lines(arena, matrix, &columns, &rows)
    cdef index_t[::1] start = np.zeros(matrix.rows + 1, np.int32)
    cdef index_t[::1] index = np.empty(rows.used, np.int32)
    cdef double[::1] value = np.empty(rows.used)
    for i in range(start.shape[0] - 1):
        start[i + 1] = rows.end[i]
    for place in range(rows.used):
        index[place], value[place] = rows.index[place], rows.value[place]
    return type(matrix)(matrix.columns, np.asarray(start), np.asarray(index), np.asarray(value))
