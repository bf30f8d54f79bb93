"""Clique merging: extend set-packing rows, and remove those that a longer one contains.

Literal 2j + 1 is x_j, and literal 2j is 1 - x_j. At most one literal of a clique is true.
"""

cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t, length
from adaptive.integer._lines cimport load_lines

import numpy as np


def merged_cliques(cliques, const unsigned char[::1] is_open, const index_t[::1] order,
                   Py_ssize_t budget):
    """Each column of the matrix `cliques` marks the literals of one. Only open ones may change.

    Those in `order` are merged in turn. Returns which cliques are no longer needed, and the pairs
    (clique, literal) to be added.
    """
    cdef Merger merger = Merger(cliques, is_open)
    cdef index_t t
    for t in range(order.shape[0]):
        if merger.work < budget and not merger.is_contained[order[t]]:
            merger.merge(order[t])
    return np.asarray(merger.is_contained).view(bool), merger.added


@cython.final
cdef class Merger:
    cdef Arena arena
    cdef Lines members, holders  # the literals of each clique, and the cliques of each literal
    cdef unsigned char[::1] is_open, is_contained
    cdef list added
    cdef Py_ssize_t work, stamp
    cdef Py_ssize_t* clique_stamp
    cdef Py_ssize_t* literal_stamp
    cdef index_t* hits  # by clique, valid where it has the stamp
    cdef index_t* clique  # the one in hand
    cdef index_t* candidates

    def __cinit__(self, cliques, is_open):
        self.arena, self.added = Arena(), []
        load_lines(self.arena, cliques, &self.members, &self.holders)
        self.is_open, self.is_contained = np.array(is_open), np.zeros(cliques.columns, np.uint8)
        self.clique_stamp = <Py_ssize_t*>self.arena.take(cliques.columns, sizeof(Py_ssize_t))
        self.literal_stamp = <Py_ssize_t*>self.arena.take(cliques.rows, sizeof(Py_ssize_t))
        self.hits = self.arena.indices(cliques.columns)
        self.clique = self.arena.indices(cliques.rows)
        self.candidates = self.arena.indices(cliques.rows)

    cdef int merge(self, index_t k) except -1:
        cdef index_t t, size = length(&self.members, k)
        for t in range(size):
            self.clique[t] = self.members.index[self.members.start[k] + t]
        cdef index_t extended = self.extend(size) if self.is_open[k] else size
        if self.remove_contained(k, extended):
            self.is_open[k] &= extended == size  # `members` does not show what it now holds
            for t in range(size, extended):
                self.added.append((k, self.clique[t]))
        return 0

    cdef index_t extend(self, index_t size) noexcept:
        """Add literals that conflict with all so far, greedily; return the new size."""
        cdef index_t t, count = self.list_candidates(size)
        for t in range(size):
            count = self.keep_neighbours(self.clique[t], count)
        while count:
            self.clique[size] = self.candidates[0]
            count = self.keep_neighbours(self.clique[size], count)
            size += 1
        return size

    cdef index_t list_candidates(self, index_t size) noexcept:
        """List the neighbours of the member that is in the fewest cliques."""
        cdef index_t t, place, k, literal, count = 0, rarest = self.clique[0]
        self.stamp += 1
        for t in range(size):
            literal = self.clique[t]
            self.literal_stamp[literal] = self.literal_stamp[literal ^ 1] = self.stamp
            if length(&self.holders, literal) < length(&self.holders, rarest):
                rarest = literal
        for t in range(self.holders.start[rarest], self.holders.end[rarest]):
            k = self.holders.index[t]
            self.work += length(&self.members, k)
            for place in range(self.members.start[k], self.members.end[k]):
                literal = self.members.index[place]
                if self.literal_stamp[literal] != self.stamp:
                    self.literal_stamp[literal] = self.stamp
                    self.candidates[count] = literal
                    count += 1
        return count

    cdef index_t keep_neighbours(self, index_t literal, index_t count) noexcept:
        """Keep the candidates of other columns that share a clique with the literal."""
        cdef index_t t, place, other, kept = 0
        if not count:
            return 0
        self.stamp += 1
        self.work += length(&self.holders, literal)
        for place in range(self.holders.start[literal], self.holders.end[literal]):
            self.clique_stamp[self.holders.index[place]] = self.stamp
        for t in range(count):
            other = self.candidates[t]
            if other >> 1 != literal >> 1 and self.is_in_stamped_clique(other):
                self.candidates[kept] = other
                kept += 1
        return kept

    cdef inline bint is_in_stamped_clique(self, index_t literal) noexcept:
        cdef index_t place
        for place in range(self.holders.start[literal], self.holders.end[literal]):
            self.work += 1
            if self.clique_stamp[self.holders.index[place]] == self.stamp:
                return True
        return False

    cdef index_t remove_contained(self, index_t own, index_t size) noexcept:
        """Return how many other rows the clique in hand has made needless."""
        cdef index_t t, place, k, literal, removed = 0
        self.stamp += 1
        for t in range(size):
            literal = self.clique[t]
            self.work += length(&self.holders, literal)
            for place in range(self.holders.start[literal], self.holders.end[literal]):
                k = self.holders.index[place]
                self.hits[k] = 1 + (self.hits[k] if self.clique_stamp[k] == self.stamp else 0)
                self.clique_stamp[k] = self.stamp
                if self.hits[k] == length(&self.members, k) and k != own and self.is_open[k]:
                    self.is_contained[k], self.is_open[k] = True, False
                    removed += 1
        return removed
