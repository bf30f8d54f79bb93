"""The pivot order of a support: slacks, singletons, which cause no fill-in, then the nucleus."""

cimport cython
from libc.math cimport fabs
from libc.string cimport memset

from adaptive.lu._pivots cimport record_pivot
from adaptive.sparse._types cimport append, length, open_line


@cython.final
cdef class Elimination:
    def __cinit__(self, Arena arena not None, index_t m):
        self.arena = arena
        self.m = m
        self.nucleus = Nucleus(arena, m)
        self.pivots.singular = 1e-11
        self.pivots.row = arena.indices(m)
        self.pivots.position = arena.indices(m)
        self.pivots.value = arena.doubles(m)
        self.pivots.slot_of_row = arena.indices(m)
        self.pivots.slot_of_position = arena.indices(m)
        arena.lines(&self.pivots.multipliers, m, 0)
        arena.lines(&self.pivots.remainders, m, 0)
        arena.lines(&self.columns, m, 0)
        arena.lines(&self.rows, m, 0)
        self.counts = arena.indices(m)
        self.queue = arena.indices(m)

    cdef int run(self, const Lines* matrix, index_t first_slack, index_t* support) except -1 nogil:
        cdef Pivots* pivots = &self.pivots
        cdef index_t p
        forget(pivots, self.m)
        for p in range(self.m):
            if support[p] >= first_slack:
                record_pivot(pivots, support[p] - first_slack, p, 1.0)
        self.slack_end = pivots.count
        load(self, matrix, support)
        take_column_singletons(self)
        self.upper_end = pivots.count
        take_row_singletons(self)
        self.nucleus_begin = pivots.count
        self.nucleus.eliminate(&self.columns, pivots)
        self.rank = pivots.count
        if self.rank < self.m:
            complete_with_slacks(self, first_slack, support)
        return 0


cdef void forget(Pivots* pivots, index_t m) noexcept nogil:
    cdef size_t size = m * sizeof(index_t)
    pivots.count = 0
    memset(pivots.slot_of_row, -1, size)
    memset(pivots.slot_of_position, -1, size)
    pivots.multipliers.used = 0
    memset(pivots.multipliers.start, 0, size)
    memset(pivots.multipliers.end, 0, size)
    pivots.remainders.used = 0


cdef int load(Elimination self, const Lines* matrix, const index_t* support) except -1 nogil:
    cdef Lines* columns = &self.columns
    cdef const index_t* slot_of_row = self.pivots.slot_of_row
    cdef index_t p, j, place, end = 0
    cdef Py_ssize_t total = 0
    for p in range(self.m):
        total += length(matrix, support[p]) if support[p] >= 0 else 0
    columns.used = 0
    self.arena.reserve(columns, total)
    for p in range(self.m):
        j = support[p]
        columns.start[p] = columns.end[p] = end
        if j < 0:
            continue
        for place in range(matrix.start[j], matrix.end[j]):
            columns.index[end] = matrix.index[place]
            columns.value[end] = matrix.value[place]
            end += slot_of_row[matrix.index[place]] < 0
        columns.end[p] = end
    return self.arena.transpose(columns, self.m, &self.rows, self.m, 0)


cdef inline index_t open_entry(const Lines* lines, index_t k,
                               const index_t* slot_of) noexcept nogil:
    """Return the place of line k's one uneliminated entry."""
    cdef index_t place = lines.start[k]
    while slot_of[lines.index[place]] >= 0:
        place += 1
    return place


cdef void take_column_singletons(Elimination self) noexcept nogil:
    cdef Pivots* pivots = &self.pivots
    cdef index_t* counts = self.counts
    cdef index_t p, i, place, head = 0, tail = 0
    for p in range(self.m):
        counts[p] = length(&self.columns, p)
        self.queue[tail] = p
        tail += counts[p] == 1
    while head < tail:
        p = self.queue[head]
        head += 1
        if counts[p] != 1:
            continue
        place = open_entry(&self.columns, p, pivots.slot_of_row)
        if fabs(self.columns.value[place]) < pivots.singular:
            continue
        i = self.columns.index[place]
        record_pivot(pivots, i, p, self.columns.value[place])
        for place in range(self.rows.start[i], self.rows.end[i]):
            p = self.rows.index[place]
            counts[p] -= 1
            self.queue[tail] = p
            tail += counts[p] == 1


cdef int take_row_singletons(Elimination self) except -1 nogil:
    cdef Pivots* pivots = &self.pivots
    cdef index_t* counts = self.counts
    cdef index_t p, i, place, slot, head = 0, tail = 0
    cdef double pivot
    # Column singletons have no entry in the rows that are left, so these keep their lengths.
    for i in range(self.m):
        counts[i] = length(&self.rows, i)
        self.queue[tail] = i
        tail += (counts[i] == 1) & (pivots.slot_of_row[i] < 0)
    self.arena.reserve(&pivots.multipliers, self.rows.used)
    while head < tail:
        i = self.queue[head]
        head += 1
        if counts[i] != 1:
            continue
        place = open_entry(&self.rows, i, pivots.slot_of_position)
        p, pivot = self.rows.index[place], self.rows.value[place]
        if fabs(pivot) < pivots.singular:
            continue
        slot = record_pivot(pivots, i, p, pivot)
        open_line(&pivots.multipliers, slot, length(&self.columns, p) - 1)
        for place in range(self.columns.start[p], self.columns.end[p]):
            i = self.columns.index[place]
            if pivots.slot_of_row[i] < 0:
                append(&pivots.multipliers, slot, i, self.columns.value[place] / pivot)
                counts[i] -= 1
                self.queue[tail] = i
                tail += counts[i] == 1
    return 0


cdef void complete_with_slacks(Elimination self, index_t first_slack,
                               index_t* support) noexcept nogil:
    cdef Pivots* pivots = &self.pivots
    cdef index_t p, i = 0
    for p in range(self.m):
        if pivots.slot_of_position[p] < 0:
            while pivots.slot_of_row[i] >= 0:
                i += 1
            support[p] = first_slack + i
            record_pivot(pivots, i, p, 1.0)
