"""Sparse Gaussian elimination with threshold Markowitz pivoting (Suhl and Suhl, 1990)."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from adaptive.lu._dense_tail cimport eliminate_densely
from adaptive.lu._pivots cimport record_pivot
from adaptive.sparse._meter cimport spend
from adaptive.sparse._types cimport NOISE, append, find, larger, length, open_line, remove

cdef enum:
    SEARCHED_LINES = 4  # looking further rarely finds a sparser pivot
    DENSE_SIZE = 12  # with this many lines left, half-full ones are eliminated densely
    SPARE = 4  # room for fill-in after each line


@cython.final
cdef class Nucleus:
    def __cinit__(self, Arena arena not None, index_t m):
        self.arena = arena
        self.m = m
        self.threshold = 0.1
        self.arena.lines(&self.columns, m, 0)
        self.arena.lines(&self.rows, m, 0)
        self.column_buckets = new_buckets(self.arena, m)
        self.row_buckets = new_buckets(self.arena, m)
        self.largest = self.arena.doubles(m)
        self.multiplier = self.arena.doubles(m)
        self.seen = self.arena.indices(m)

    cdef int eliminate(self, const Lines* matrix, Pivots* pivots) except -1 nogil:
        cdef index_t left = self.m - pivots.count
        cdef double before
        self.effort, self.singular = 0, pivots.singular
        if left == 0:
            return 0
        load(self, matrix, pivots)
        while left > 0 and choose_pivot(self, left):
            if left >= DENSE_SIZE and 2 * length(&self.columns, self.pivot_position) > left and (
                2 * length(&self.rows, self.pivot_row) > left
            ):
                self.effort += 0.1 * left * left * left
                return eliminate_densely(self.arena, &self.columns, self.m, pivots, self.meter)
            before = self.effort
            eliminate_pivot(self, pivots)
            if self.meter is not None:
                spend(self.meter, 200.0 + 2.0 * (self.effort - before))
            left -= 1
        return 0


cdef Buckets new_buckets(Arena arena, index_t m) except *:
    return Buckets(arena.indices(m + 1), arena.indices(m), arena.indices(m))


cdef inline void link(Buckets* buckets, index_t k, index_t size) noexcept nogil:
    cdef index_t head = buckets.first[size]
    buckets.following[k] = head
    buckets.previous[k] = -2 - size
    buckets.first[size] = k
    if head >= 0:
        buckets.previous[head] = k


cdef inline void unlink(Buckets* buckets, index_t k) noexcept nogil:
    cdef index_t before = buckets.previous[k]
    cdef index_t after = buckets.following[k]
    if before >= 0:
        buckets.following[before] = after
    else:
        buckets.first[-2 - before] = after
    if after >= 0:
        buckets.previous[after] = before


cdef int load(Nucleus self, const Lines* matrix, const Pivots* pivots) except -1 nogil:
    cdef index_t i, p, place
    cdef index_t size = self.m - pivots.count
    cdef Lines* columns = &self.columns
    memset(self.column_buckets.first, -1, (size + 1) * sizeof(index_t))
    memset(self.row_buckets.first, -1, (size + 1) * sizeof(index_t))
    memset(self.seen, 0, self.m * sizeof(index_t))
    self.visit = 0
    columns.used = 0
    for p in range(self.m):
        if pivots.slot_of_position[p] >= 0:
            open_line(columns, p, 0)
            continue
        self.arena.reserve(columns, length(matrix, p) + SPARE)
        open_line(columns, p, length(matrix, p) + SPARE)
        for place in range(matrix.start[p], matrix.end[p]):
            if pivots.slot_of_row[matrix.index[place]] < 0:
                append(columns, p, matrix.index[place], matrix.value[place])
        self.largest[p] = -1.0
        link(&self.column_buckets, p, length(columns, p))
    self.arena.transpose(columns, self.m, &self.rows, self.m, SPARE)
    for i in range(self.m):
        if pivots.slot_of_row[i] < 0:
            link(&self.row_buckets, i, length(&self.rows, i))
    return 0


cdef inline double least_pivot(Nucleus self, index_t p) noexcept nogil:
    cdef index_t place
    cdef double largest = self.largest[p]
    if largest < 0:
        for place in range(self.columns.start[p], self.columns.end[p]):
            largest = larger(largest, fabs(self.columns.value[place]))
        self.largest[p] = largest
    return larger(self.threshold * largest, self.singular)


cdef inline bint is_dependent(Nucleus self, index_t p) noexcept nogil:
    return least_pivot(self, p) > self.largest[p]


cdef index_t drop_column(Nucleus self, index_t p) noexcept nogil:
    """Empty a dependent column, which each later search would meet; return the next one."""
    cdef index_t i, place, following = self.column_buckets.following[p]
    for place in range(self.columns.start[p], self.columns.end[p]):
        i = self.columns.index[place]
        remove(&self.rows, i, p)
        unlink(&self.row_buckets, i)
        link(&self.row_buckets, i, length(&self.rows, i))
    self.columns.end[p] = self.columns.start[p]
    unlink(&self.column_buckets, p)
    return following


cdef index_t set_aside(Nucleus self, index_t i) noexcept nogil:
    """Likewise, a row with no large entry waits among the empty ones until it changes."""
    cdef index_t following = self.row_buckets.following[i]
    unlink(&self.row_buckets, i)
    link(&self.row_buckets, i, 0)
    return following


cdef inline double search_column(Nucleus self, index_t p, double best) noexcept nogil:
    cdef index_t place, i
    cdef double fill, least = least_pivot(self, p)
    cdef double others = length(&self.columns, p) - 1
    for place in range(self.columns.start[p], self.columns.end[p]):
        i = self.columns.index[place]
        fill = others * (length(&self.rows, i) - 1)
        if fill < best and fabs(self.columns.value[place]) >= least:
            best, self.pivot_row, self.pivot_position = fill, i, p
    return best


cdef inline double search_row(Nucleus self, index_t i, double best) noexcept nogil:
    cdef index_t place, p
    cdef double fill, others = length(&self.rows, i) - 1
    for place in range(self.rows.start[i], self.rows.end[i]):
        p = self.rows.index[place]
        fill = others * (length(&self.columns, p) - 1)
        if fill < best and (
            fabs(self.columns.value[find(&self.columns, p, i)]) >= least_pivot(self, p)
        ):
            best, self.pivot_row, self.pivot_position = fill, i, p
    return best


cdef bint choose_pivot(Nucleus self, index_t left) noexcept nogil:
    """Find a large enough entry with little fill = (row length - 1)(column length - 1)."""
    cdef index_t size, k, searched = 0
    cdef double best = INFINITY
    for size in range(1, left + 1):
        k = self.column_buckets.first[size]
        while k >= 0:
            if is_dependent(self, k):
                k = drop_column(self, k)
                continue
            best = search_column(self, k, best)
            searched += 1
            if best <= (size - 1.0) * (size - 1.0) or (
                searched >= SEARCHED_LINES and best < INFINITY
            ):
                return True
            k = self.column_buckets.following[k]
        k = self.row_buckets.first[size]
        while k >= 0:
            best = search_row(self, k, best)
            if best == INFINITY:
                k = set_aside(self, k)
                continue
            searched += 1
            if best <= size * (size - 1.0) or (searched >= SEARCHED_LINES and best < INFINITY):
                return True
            k = self.row_buckets.following[k]
    return best < INFINITY


cdef int eliminate_pivot(Nucleus self, Pivots* pivots) except -1 nogil:
    cdef index_t r = self.pivot_row, p = self.pivot_position
    cdef index_t k, q, place
    cdef double entry, pivot = remove(&self.columns, p, r)
    cdef index_t slot = record_pivot(pivots, r, p, pivot)
    unlink(&self.column_buckets, p)
    unlink(&self.row_buckets, r)
    remove(&self.rows, r, p)
    self.arena.reserve(&pivots.multipliers, length(&self.columns, p))
    self.arena.reserve(&pivots.remainders, length(&self.rows, r))
    take_multipliers(self, p, pivot, &pivots.multipliers, slot)
    open_line(&pivots.remainders, slot, length(&self.rows, r))
    for k in range(length(&self.rows, r)):
        q = self.rows.index[self.rows.start[r] + k]
        entry = remove(&self.columns, q, r)
        if fabs(entry) > NOISE:
            append(&pivots.remainders, slot, q, entry)
            if length(&pivots.multipliers, slot):
                update_column(self, q, entry, &pivots.multipliers, slot)
        self.largest[q] = -1.0
        unlink(&self.column_buckets, q)
        link(&self.column_buckets, q, length(&self.columns, q))
    for place in range(self.columns.start[p], self.columns.end[p]):
        k = self.columns.index[place]
        self.multiplier[k] = 0.0
        unlink(&self.row_buckets, k)
        link(&self.row_buckets, k, length(&self.rows, k))
    return 0


cdef void take_multipliers(Nucleus self, index_t p, double pivot, Lines* multipliers,
                           index_t slot) noexcept nogil:
    cdef index_t place, i
    open_line(multipliers, slot, length(&self.columns, p))
    for place in range(self.columns.start[p], self.columns.end[p]):
        i = self.columns.index[place]
        self.effort += length(&self.rows, i)
        remove(&self.rows, i, p)
        if fabs(self.columns.value[place]) > NOISE:
            self.multiplier[i] = self.columns.value[place] / pivot
            append(multipliers, slot, i, self.multiplier[i])


cdef int update_column(Nucleus self, index_t q, double entry, const Lines* multipliers,
                       index_t slot) except -1 nogil:
    """Subtract `entry` times the multipliers from column q."""
    cdef Lines* columns = &self.columns
    cdef Lines* rows = &self.rows
    cdef index_t place, i, fill = length(multipliers, slot)
    cdef index_t visit = self.visit + 1
    self.visit = visit
    self.effort += length(columns, q) + fill
    for place in range(columns.start[q], columns.end[q]):
        i = columns.index[place]
        columns.value[place] -= entry * self.multiplier[i]
        fill -= self.multiplier[i] != 0.0
        self.seen[i] = visit
    if fill == 0:
        return 0
    if columns.end[q] + fill > columns.limit[q]:
        self.arena.relocate(columns, q, fill)
    for place in range(multipliers.start[slot], multipliers.end[slot]):
        i = multipliers.index[place]
        if self.seen[i] != visit:
            append(columns, q, i, -entry * multipliers.value[place])
            if rows.end[i] == rows.limit[i]:
                self.arena.relocate(rows, i, 1)
            append(rows, i, q, 0.0)
    return 0
