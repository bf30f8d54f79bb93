"""Cuts from implications: clique cuts and implied-bound cuts."""

cimport cython
from libc.math cimport fabs

from adaptive.integer.cuts._combination cimport Combination
from adaptive.integer.cuts._implications cimport Implications, VariableBound, room_under
from adaptive.integer.cuts._knapsack cimport INSIDE
from adaptive.integer.cuts._separator cimport Separator
from adaptive.sparse._safe cimport rounding
from adaptive.sparse._types cimport accumulate, index_t, length

import numpy as np

cdef enum:
    MOST_FRACTIONAL = 2000  # literals; their conflicts are held in a square table


def cut_implied_bounds(Separator separator not None, Implications implications not None):
    """Keep each variable bound that the point breaks."""
    cdef Combination base = separator.base
    cdef const VariableBound* bound
    cdef index_t k
    cdef double size
    for k in range(implications.bound_count):
        bound = &implications.bounds[k]
        if room_under(bound, &base.value[0]) < -1e-5:
            accumulate(&base.cut, bound.column, bound.sign)
            accumulate(&base.cut, bound.switch, -bound.slope)
            size = fabs(bound.constant) + fabs(bound.slope) * base.extent[bound.switch]
            separator.keep(bound.constant + rounding(size, 0))


def cut_cliques(Separator separator not None, Implications implications not None,
                double most_work):
    """Grow a clique greedily from each fractional literal; keep those that weigh more than 1."""
    if implications.clique_count:
        CliqueSearch(separator, implications).run(implications.work + most_work)


@cython.final
cdef class CliqueSearch:
    # A vertex is a place in `literals`, which lists the fractional ones, the heaviest first.
    cdef Separator separator
    cdef Implications graph
    cdef double[::1] weight  # by literal
    cdef index_t[::1] literals, clique, candidates
    cdef unsigned char[:, ::1] conflicts
    cdef unsigned char[::1] is_covered  # by vertex: it is in a cut already
    cdef index_t size  # of the clique

    def __cinit__(self, Separator separator, Implications graph):
        cdef index_t literal, count = 0
        cdef double value
        self.separator, self.graph = separator, graph
        self.weight = np.empty(2 * graph.n)
        self.literals, self.clique, self.candidates = np.empty((3, 2 * graph.n), np.int32)
        for literal in range(2 * graph.n):
            value = separator.base.value[literal >> 1]
            self.weight[literal] = 1 - value if literal & 1 else value
            if INSIDE < self.weight[literal] < 1 - INSIDE and length(&graph.memberships, literal):
                self.literals[count] = literal
                count += 1
        listed = np.asarray(self.literals[:count])
        order = np.argsort(-np.asarray(self.weight)[listed], kind="stable")
        self.literals = listed[order[:MOST_FRACTIONAL]]
        count = self.literals.shape[0]
        self.conflicts = np.zeros((count, count), np.uint8)
        self.is_covered = np.zeros(count, np.uint8)

    cdef int run(self, double most_work) except -1:
        cdef index_t vertex, count = 0
        while count < self.literals.shape[0] and self.graph.work < most_work:
            self.note_conflicts(count)
            count += 1
        for vertex in range(count):
            if not self.is_covered[vertex] and self.grow(vertex, count) > 1.001:
                self.name_literals()
                self.extend(most_work)
                self.keep()
        return 0

    cdef void note_conflicts(self, index_t vertex) noexcept:
        cdef index_t other
        self.graph.find_neighbours(self.literals[vertex])
        for other in range(vertex):
            if self.graph.neighbours.member[self.literals[other]]:
                self.conflicts[vertex, other] = self.conflicts[other, vertex] = True

    cdef double grow(self, index_t vertex, index_t count) noexcept:
        """Add the heaviest vertex that fits, again and again; return the clique's weight."""
        cdef index_t k, left
        cdef double total = 0.0
        for k in range(count):
            self.candidates[k] = k
        self.size = 0
        while True:
            self.clique[self.size] = vertex
            self.size += 1
            total += self.weight[self.literals[vertex]]
            self.separator.base.work += count / 4.0
            left = 0
            for k in range(count):
                self.candidates[left] = self.candidates[k]
                left += self.conflicts[vertex, self.candidates[k]]
            if left == 0:
                return total
            vertex, count = self.candidates[0], left

    cdef void name_literals(self) noexcept:
        """Turn the clique's vertices into literals."""
        cdef index_t k
        for k in range(self.size):
            self.is_covered[self.clique[k]] = True
            self.clique[k] = self.literals[self.clique[k]]

    cdef void extend(self, double most_work) noexcept:
        """Literals of no weight do not deepen the cut, but they make it hold more."""
        cdef index_t k, count, done = 1
        if self.graph.work >= most_work:
            return
        self.graph.find_neighbours(self.clique[0])
        count = self.graph.neighbours.count
        for k in range(count):
            self.candidates[k] = self.graph.neighbours.index[k]
        while count and self.graph.work < most_work:
            if done == self.size:
                self.clique[self.size] = self.candidates[0]
                self.size += 1
            count = self.keep_neighbours(self.clique[done], count)
            done += 1

    cdef index_t keep_neighbours(self, index_t literal, index_t count) noexcept:
        cdef index_t k, left = 0
        self.graph.find_neighbours(literal)
        for k in range(count):
            self.candidates[left] = self.candidates[k]
            left += self.graph.neighbours.member[self.candidates[k]]
        return left

    cdef int keep(self) except -1:
        cdef index_t k, negated = 0
        for k in range(self.size):
            accumulate(&self.separator.base.cut, self.clique[k] >> 1, 1 - 2 * (self.clique[k] & 1))
            negated += self.clique[k] & 1
        return self.separator.keep(1 - negated)
