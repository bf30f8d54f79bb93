"""The cut pool: it removes duplicates, selects cuts for the LP, and forgets idle ones."""

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

from adaptive.sparse._types cimport (
    Vector, accumulate, append, clear, dot, larger, length, open_line,
)

import numpy as np

cdef double PARALLEL = 0.7  # the cosine from which a cut adds little to a better one
cdef enum:
    OLDEST = 10


@cython.final
cdef class Pool:
    def __cinit__(self, index_t n, index_t most, index_t most_entries):
        self.arena, self.places = Arena(), {}
        self.n, self.most, self.most_entries = n, most, most_entries
        self.arena.lines(&self.cuts, most, 0)
        self.records = <Record*>self.arena.take(most, sizeof(Record))

    cdef bint add(self, const Packed* row, double right) except -1:
        cdef Record new = record_of(row, right)
        cdef index_t k, twin = self.places.get(new.key, -1)
        if self.count == self.most or self.cuts.used + row.count > self.most_entries:
            return False
        if twin >= 0:
            if self.records[twin].right / self.records[twin].norm <= right / new.norm + 1e-9:
                return False
            self.records[twin].age = OLDEST + 1
        self.arena.reserve(&self.cuts, row.count)
        open_line(&self.cuts, self.count, row.count)
        for k in range(row.count):
            append(&self.cuts, self.count, row.index[k], row.value[k])
        self.records[self.count], self.places[new.key] = new, self.count
        self.count += 1
        return True

    def select(self, const double[::1] x, index_t wanted, Py_ssize_t entries):
        """Return start, index, value and right side of good cuts for x that are far from parallel.

        They are `wanted` at most, and only the last may exceed the allowance of `entries`.
        """
        cdef Selection selection = Selection(self)
        cdef index_t k
        scores = scored(self, x)
        for k in np.argsort(-scores, kind="stable")[:np.count_nonzero(scores)].tolist():
            if len(selection.chosen) == wanted or entries <= 0:
                break
            if not selection.has_parallel(k):
                selection.add(k)
                entries -= length(&self.cuts, k)
        cuts = gathered(self, selection.chosen)
        forget_old(self)
        return cuts


@cython.final
cdef class Selection:
    # The entries of the chosen cuts are linked by column, so that products need only the overlaps.
    cdef Pool pool
    cdef Arena arena
    cdef list chosen
    cdef index_t[::1] first  # by column: a place in the pool, or -1
    cdef index_t[::1] following, owner  # by place
    cdef Vector products  # by cut

    def __cinit__(self, Pool pool):
        self.pool, self.arena, self.chosen = pool, Arena(), []
        self.first = np.full(pool.n, -1, np.int32)
        self.following, self.owner = np.empty((2, pool.cuts.used), np.int32)
        self.arena.vector(&self.products, pool.count)

    cdef int add(self, index_t k) except -1:
        cdef const Lines* cuts = &self.pool.cuts
        cdef index_t place
        for place in range(cuts.start[k], cuts.end[k]):
            self.following[place], self.owner[place] = self.first[cuts.index[place]], k
            self.first[cuts.index[place]] = place
        self.chosen.append(k)
        return 0

    cdef bint has_parallel(self, index_t k) noexcept:
        cdef const Lines* cuts = &self.pool.cuts
        cdef const Record* records = self.pool.records
        cdef index_t place, other
        cdef double closest = 0.0
        for place in range(cuts.start[k], cuts.end[k]):
            other = self.first[cuts.index[place]]
            while other >= 0:
                accumulate(&self.products, self.owner[other], cuts.value[place] * cuts.value[other])
                other = self.following[other]
        for other in self.products.index[:self.products.count]:
            closest = larger(closest, self.products.value[other] / records[other].norm)
        clear(&self.products)
        return closest > PARALLEL * records[k].norm


cdef Record record_of(const Packed* row, double right) noexcept:
    cdef index_t k
    cdef double squares = 0.0
    cdef uint64_t mixed, key = 0
    for k in range(row.count):
        squares += row.value[k] * row.value[k]
    cdef double norm = sqrt(squares)
    for k in range(row.count):  # a sum, because the entries come in any order
        mixed = <int64_t>(row.value[k] / norm * 1234567.8) + (<uint64_t>row.index[k] << 32)
        mixed *= 0x9E3779B97F4A7C15ULL
        key += (mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9ULL
    return Record(right, norm, key, 0)


cdef scored(Pool self, const double[::1] x):
    """Score the violated cuts by efficacy and sparsity, and age all that are not tight."""
    cdef double[::1] scores = np.zeros(self.count)
    cdef index_t k
    cdef double efficacy
    cdef Record* record
    for k in range(self.count):
        record = &self.records[k]
        if record.age <= OLDEST:
            efficacy = (dot(&self.cuts, k, &x[0]) - record.right) / record.norm
            record.age = 0 if fabs(efficacy) <= LEAST_EFFICACY else record.age + 1
            if efficacy > LEAST_EFFICACY:
                scores[k] = efficacy / sqrt(length(&self.cuts, k))
    return np.asarray(scores)


cdef tuple gathered(Pool self, list chosen):
    cdef const Lines* cuts = &self.cuts
    cdef index_t k, place, end = 0
    start = np.cumsum([0, *[length(cuts, k) for k in chosen]], dtype=np.int32)
    cdef index_t[::1] index = np.empty(start[len(chosen)], np.int32)
    cdef double[::1] value = np.empty(index.shape[0])
    for k in chosen:
        self.records[k].age = 0
        for place in range(cuts.start[k], cuts.end[k]):
            index[end], value[end] = cuts.index[place], cuts.value[place]
            end += 1
    right = np.array([self.records[k].right for k in chosen])
    return start, np.asarray(index), np.asarray(value), right


cdef int forget_old(Pool self) except -1:
    """Close up the pool. One that is more than half full keeps only the youngest cuts."""
    cdef Lines* cuts = &self.cuts
    cdef bint is_crowded = 2 * self.count > self.most or 2 * cuts.used > self.most_entries
    cdef index_t k, place, start, end, count = 0, oldest = 0 if is_crowded else OLDEST
    cuts.used, self.places = 0, {}
    for k in range(self.count):
        if self.records[k].age <= oldest:
            start, end = cuts.start[k], cuts.end[k]
            open_line(cuts, count, end - start)
            for place in range(start, end):
                append(cuts, count, cuts.index[place], cuts.value[place])
            self.records[count] = self.records[k]
            self.places[self.records[k].key] = count
            count += 1
    self.count = count
    return 0
