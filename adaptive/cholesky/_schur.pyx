"""The first nodes, no two of which are adjacent, are eliminated by products and need no storage.

For an LP's columns this gives the normal equations, and for its rows those of the dual.
"""

cimport cython

from adaptive.sparse._types cimport add_line, append, dot, open_line

import numpy as np


@cython.final
cdef class Schur:
    def __cinit__(self, matrix, const index_t[::1] order, const index_t[::1] eliminated):
        """`matrix` holds both triangles of the whole matrix, without the diagonal."""
        self.arena = Arena()
        self.order, self.eliminated = order, eliminated
        self.size, self.eliminated_count = order.shape[0], eliminated.shape[0]
        self.inverse = self.arena.doubles(self.eliminated_count)
        self.diagonal = self.arena.doubles(self.size)
        number = np.empty(matrix.rows, np.int32)
        number[order], number[eliminated] = np.arange(self.size), ~np.arange(self.eliminated_count)
        lengths = np.diff(matrix.start)[eliminated]
        allocate(self, lengths, lengths.sum(), matrix.nonzeros // 2)
        load(self, matrix.start, matrix.index, matrix.value, number)

    cdef void set_diagonal(self, const double* diagonal) noexcept nogil:
        cdef index_t k
        for k in range(self.eliminated_count):
            self.inverse[k] = 1.0 / diagonal[self.eliminated[k]]
        for k in range(self.size):
            self.diagonal[k] = diagonal[self.order[k]]

    cdef double assemble(self, const Panel* panel, const index_t* place) noexcept nogil:
        cdef Lines b = self.b_columns, c = self.c_columns
        cdef index_t j, k, line, entry
        cdef Py_ssize_t visits = 0
        cdef double* column = panel.value
        cdef double times
        for j in range(panel.first, panel.first + panel.width):
            column[j - panel.first] = self.diagonal[j]
            for entry in range(c.start[j], c.end[j]):
                column[place[c.index[entry]]] = c.value[entry]
            for k in range(self.row_start[j], self.row_start[j + 1]):
                line = self.row_column[k]
                times = self.inverse[line] * b.value[self.row_place[k]]
                visits += 6 + b.end[line] - self.row_place[k]
                for entry in range(self.row_place[k], b.end[line]):
                    column[place[b.index[entry]]] -= times * b.value[entry]
            column += panel.height
        return visits

    cdef void reduce(self, const double* whole, double* kept) noexcept nogil:
        cdef index_t k
        for k in range(self.size):
            kept[k] = whole[self.order[k]]
        for k in range(self.eliminated_count):
            add_line(&self.b_columns, k, -self.inverse[k] * whole[self.eliminated[k]], kept)

    cdef void extend(self, const double* kept, double* whole) noexcept nogil:
        cdef index_t k, node
        for k in range(self.size):
            whole[self.order[k]] = kept[k]
        for k in range(self.eliminated_count):
            node = self.eliminated[k]
            whole[node] = (whole[node] - dot(&self.b_columns, k, kept)) * self.inverse[k]


cdef int allocate(Schur self, const index_t[::1] lengths, index_t in_b, index_t pairs) except -1:
    cdef index_t k
    self.arena.lines(&self.b_columns, self.eliminated_count, in_b)
    self.arena.lines(&self.c_columns, self.size, pairs - in_b)
    self.row_start = self.arena.indices(self.size + 1)
    self.row_column, self.row_place = self.arena.indices(in_b), self.arena.indices(in_b)
    for k in range(self.eliminated_count):
        open_line(&self.b_columns, k, lengths[k])
    return 0


cdef int load(Schur self, const index_t[::1] start, const index_t[::1] index,
              const double[::1] value, const index_t[::1] number) except -1:
    """`number` is a kept node's turn, or the complement of an eliminated one's column in B."""
    cdef index_t k, entry, other, count = 0
    for k in range(self.size):
        open_line(&self.c_columns, k, 0)
        for entry in range(start[self.order[k]], start[self.order[k] + 1]):
            other = number[index[entry]]
            if other < 0:
                self.row_column[count], self.row_place[count] = ~other, self.b_columns.end[~other]
                append(&self.b_columns, ~other, k, value[entry])
                count += 1
            elif other > k:
                append(&self.c_columns, k, other, value[entry])
        self.c_columns.used, self.row_start[k + 1] = self.c_columns.end[k], count
    return 0
