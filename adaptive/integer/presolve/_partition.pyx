"""Colour refinement of a matrix's columns and rows, with a trail to undo it."""

cimport cython
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from adaptive.sparse._types cimport length
from adaptive.presolve._hashing cimport mixed
from adaptive.integer._lines cimport load_lines

import numpy as np


@cython.final
cdef class Partition:
    def __cinit__(self, matrix, const index_t[::1] colour):
        """The columns' colours come before those of the rows."""
        cdef const index_t[::1] order = np.argsort(colour, kind="stable").astype(np.int32)
        cdef index_t t, start = 0, count = colour.shape[0]
        cdef Arena arena = Arena()
        self.arena, self.n, self.count = arena, matrix.columns, count
        load_lines(arena, matrix, &self.columns, &self.rows)
        self.order, self.place = arena.indices(count), arena.indices(count)
        self.cell, self.size = arena.indices(count), arena.indices(count)
        self.trail, self.waiting = arena.indices(count), arena.indices(count)
        self.is_waiting = <char*>arena.take(count, 1)
        self.key = <uint64_t*>arena.take(count, sizeof(uint64_t))
        self.reached = arena.indices(count)
        self.cells_reached = <Keyed*>arena.take(count, sizeof(Keyed))
        self.sorted = <Keyed*>arena.take(count, sizeof(Keyed))
        for t in range(count):
            if colour[order[t]] != colour[order[start]]:
                start = t
            put(self, order[t], t)
            self.cell[order[t]] = start
            self.size[start] += 1
            enqueue(self, start)
        refine(self)

    cdef void single_out(self, index_t v) noexcept:
        self.trace = 0
        reach(self, v, 1)
        split_reached(self)
        refine(self)

    cdef void undo(self, index_t depth) noexcept:
        cdef index_t t, start, before
        while self.depth > depth:
            self.depth -= 1
            start = self.trail[self.depth]
            before = self.cell[self.order[start - 1]]
            self.size[before] += self.size[start]
            self.work += self.size[start]
            for t in range(start, start + self.size[start]):
                self.cell[self.order[t]] = before


cdef inline void put(Partition p, index_t v, index_t place) noexcept:
    p.order[place], p.place[v] = v, place


cdef inline void enqueue(Partition p, index_t cell) noexcept:
    if not p.is_waiting[cell]:
        p.is_waiting[cell] = True
        p.waiting[p.waiting_count] = cell
        p.waiting_count += 1


cdef void refine(Partition p) noexcept:
    """Split cells until the vertices of each have like edges into every other."""
    cdef index_t t, cell
    while p.waiting_count:
        p.waiting_count -= 1
        cell = p.waiting[p.waiting_count]
        p.is_waiting[cell] = False
        for t in range(cell, cell + p.size[cell]):
            if cell < p.n:
                reach_line(p, &p.columns, p.order[t], p.n)
            else:
                reach_line(p, &p.rows, p.order[t] - p.n, 0)
        split_reached(p)


cdef inline void reach_line(Partition p, const Lines* lines, index_t k, index_t first) noexcept:
    cdef index_t place
    cdef uint64_t bits = 0
    p.work += 1 + length(lines, k)
    for place in range(lines.start[k], lines.end[k]):
        if p.size[p.cell[first + lines.index[place]]] > 1:
            memcpy(&bits, &lines.value[place], 8)
            reach(p, first + lines.index[place], 1 + (mixed(mixed(bits)) >> 32))


cdef inline void reach(Partition p, index_t v, uint64_t amount) noexcept:
    cdef index_t last, cell = p.cell[v]
    if p.key[v] == 0:
        if p.reached[cell] == 0:
            p.cells_reached[p.reached_count] = Keyed(cell, cell)
            p.reached_count += 1
        p.reached[cell] += 1
        last = cell + p.size[cell] - p.reached[cell]
        put(p, p.order[last], p.place[v])
        put(p, v, last)
    p.key[v] += amount


cdef int by_key(const void* a, const void* b) noexcept nogil:
    """Ties go by vertex, so that every library's sort gives the same order."""
    cdef const Keyed* x = <const Keyed*>a
    cdef const Keyed* y = <const Keyed*>b
    if x.key != y.key:
        return 1 if x.key > y.key else -1
    return x.vertex - y.vertex


cdef void split_reached(Partition p) noexcept:
    cdef index_t t
    qsort(p.cells_reached, p.reached_count, sizeof(Keyed), by_key)
    for t in range(p.reached_count):
        split(p, p.cells_reached[t].vertex)
    p.reached_count = 0


cdef void split(Partition p, index_t cell) noexcept:
    cdef index_t t, v, count = p.reached[cell], end = cell + p.size[cell], first = end - count
    cdef index_t start = cell, depth = p.depth
    p.reached[cell] = 0
    p.work += 4 * count
    for t in range(count):
        v = p.order[first + t]
        p.sorted[t], p.key[v] = Keyed(p.key[v], v), 0
    qsort(p.sorted, count, sizeof(Keyed), by_key)
    for t in range(count):
        if first + t > cell and (t == 0 or p.sorted[t].key != p.sorted[t - 1].key):
            p.size[start], start = first + t - start, first + t
            p.trail[p.depth] = start
            p.depth += 1
            p.trace = mixed(p.trace + p.sorted[t].key) + start
        put(p, p.sorted[t].vertex, first + t)
        p.cell[p.sorted[t].vertex] = start
    p.size[start] = end - start
    enqueue_parts(p, cell, depth)


cdef void enqueue_parts(Partition p, index_t cell, index_t depth) noexcept:
    """Once the whole cell has split others, its largest part could tell nothing new."""
    cdef index_t t, largest = cell
    for t in range(depth, depth if p.is_waiting[cell] else p.depth):
        if p.size[p.trail[t]] > p.size[largest]:
            largest = p.trail[t]
    for t in range(depth, p.depth):
        enqueue(p, cell if p.trail[t] == largest else p.trail[t])
