"""Automorphisms of a coloured matrix, by individualisation and refinement (after McKay, 1981).

A first path singles out columns, the base, until each has a cell of its own. Then, from the last
level to the first, each other column of the level's cell is tried in the place of the base column.
The search does not backtrack further, so it may miss an automorphism; it checks each one it finds.
"""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t, length
from adaptive.integer.presolve._components cimport join, root_of
from adaptive.integer.presolve._partition cimport Partition

import numpy as np


cdef struct Level:
    index_t column, cell, size
    index_t depth  # of the partition, before the column was singled out
    uint64_t trace


def automorphisms(matrix, colour, index_t preferred, Py_ssize_t budget, check_time):
    """Return pairs of a base column and a permutation that fixes the base columns before it.

    The last base column comes first. The `preferred` columns of lowest colour begin the base.
    """
    cdef Search search = Search(Partition(matrix, colour), preferred, budget, check_time)
    cdef index_t level
    if search.take_first_path():
        for level in range(search.height - 1, -1, -1):
            search.complete_orbit(level)
    return search.found


@cython.final
cdef class Search:
    cdef Arena arena
    cdef Partition p
    cdef index_t preferred, height
    cdef Py_ssize_t budget
    cdef object check_time
    cdef Level* levels
    cdef index_t* first_order  # at the end of the first path
    cdef index_t* image  # by vertex
    cdef index_t* orbit  # disjoint sets of columns
    cdef index_t* refused_at  # by an orbit's root: the level, plus one
    cdef double* dense  # by row; zero between uses
    cdef list found

    def __cinit__(self, Partition p not None, index_t preferred, Py_ssize_t budget, check_time):
        cdef index_t j
        self.arena, self.p, self.found = Arena(), p, []
        self.preferred, self.budget, self.check_time = preferred, budget, check_time
        self.levels = <Level*>self.arena.take(p.n, sizeof(Level))
        self.first_order, self.image = self.arena.indices(p.count), self.arena.indices(p.count)
        self.orbit, self.refused_at = self.arena.indices(p.n), self.arena.indices(p.n)
        self.dense = self.arena.doubles(p.count - p.n)
        for j in range(p.n):
            self.orbit[j] = j

    cdef bint take_first_path(self) except -1:
        """Return False if the budget does not reach its end."""
        cdef Partition p = self.p
        cdef Level* level
        cdef index_t cell
        while self.has_budget():
            cell = self.next_cell()
            if cell < 0:
                memcpy(self.first_order, p.order, p.count * sizeof(index_t))
                return True
            level = self.levels + self.height
            level[0] = Level(self.least_of(cell), cell, p.size[cell], p.depth, 0)
            p.single_out(level.column)
            level.trace = p.trace
            self.height += 1
        return False

    cdef bint has_budget(self) except -1:
        self.check_time()
        return self.p.work < self.budget

    cdef index_t next_cell(self) noexcept:
        """Return the largest cell of several columns, a preferred one if there is any; or -1."""
        cdef index_t cell = 0, best = -1, most = 1
        while cell < (self.p.n if best < 0 else self.preferred):
            if self.p.size[cell] > most:
                best, most = cell, self.p.size[cell]
            cell += self.p.size[cell]
            self.p.work += 1
        return best

    cdef index_t least_of(self, index_t cell) noexcept:
        cdef index_t t, least = self.p.order[cell]
        self.p.work += self.p.size[cell]
        for t in range(cell, cell + self.p.size[cell]):
            least = min(least, self.p.order[t])
        return least

    cdef int complete_orbit(self, index_t k) except -1:
        cdef Level level = self.levels[k]
        cdef index_t t, j, root
        self.p.work += level.size
        for t in range(level.cell, level.cell + level.size if self.p.work < self.budget else 0):
            j = self.first_order[t]
            root = root_of(self.orbit, j)
            if root == root_of(self.orbit, level.column) or self.refused_at[root] == k + 1:
                continue
            if not self.has_budget():
                break
            if self.matches(k, j) and self.descend(k + 1) and self.is_automorphism():
                self.keep(level.column)
            else:
                self.refused_at[root] = k + 1
        return 0

    cdef bint matches(self, index_t k, index_t j) noexcept:
        """Single out column j at level k, and tell if the cells split as on the first path."""
        cdef Level level = self.levels[k]
        self.p.undo(level.depth)
        if self.p.cell[j] != level.cell or self.p.size[level.cell] != level.size:
            return False
        self.p.single_out(j)
        return self.p.trace == level.trace

    cdef bint descend(self, index_t first) noexcept:
        """The base column is tried first, so that the permutation moves few columns."""
        cdef index_t k
        for k in range(first, self.height):
            if not (self.matches(k, self.levels[k].column) or self.any_matches(k)):
                return False
        return True

    cdef bint any_matches(self, index_t k) noexcept:
        """Each attempt shuffles the cell, so `image` holds its columns meanwhile."""
        cdef Level level = self.levels[k]
        cdef index_t t
        memcpy(self.image, self.p.order + level.cell, level.size * sizeof(index_t))
        for t in range(level.size):
            if self.p.work < self.budget and self.matches(k, self.image[t]):
                return True
        return False

    cdef bint is_automorphism(self) noexcept:
        """Vertices at the same place have the same colour, so only the entries need a check."""
        cdef index_t t, j
        self.p.work += self.p.count + self.p.columns.used
        for t in range(self.p.count):
            self.image[self.first_order[t]] = self.p.order[t]
        for j in range(self.p.n):
            if not self.keeps_entries(j):
                return False
        return True

    cdef bint keeps_entries(self, index_t j) noexcept:
        cdef const Lines* columns = &self.p.columns
        cdef index_t place, n = self.p.n, k = self.image[j]
        cdef bint is_same = length(columns, j) == length(columns, k)
        for place in range(columns.start[k], columns.end[k]):
            self.dense[columns.index[place]] = columns.value[place]
        for place in range(columns.start[j], columns.end[j]):
            is_same &= self.dense[self.image[n + columns.index[place]] - n] == columns.value[place]
        for place in range(columns.start[k], columns.end[k]):
            self.dense[columns.index[place]] = 0.0
        return is_same

    cdef int keep(self, index_t base_column) except -1:
        cdef index_t[::1] permutation = np.empty(self.p.n, np.int32)
        cdef index_t j
        for j in range(self.p.n):
            permutation[j] = self.image[j]
            join(self.orbit, j, self.image[j])
        self.found.append((base_column, np.asarray(permutation)))
        return 0
