"""The columns' bounds at a node, and their propagation through the rows."""

cimport cython
from libc.math cimport INFINITY, fabs, fmod
from libc.string cimport memset

from adaptive.sparse._types cimport larger, length, smaller
from adaptive.integer._lines cimport load_lines
from adaptive.sparse._safe cimport EXACT_WHOLES, LEEWAY, is_whole, rounding, whole_at_most

import numpy as np

from adaptive.certify.plans import whole_rows

cdef double HUGE = 1e11  # a larger bound is of no use, and spoils sums


cdef class Propagator:
    cdef bint propagate(self, Domain domain) except -1:
        raise NotImplementedError


@cython.final
cdef class Domain:
    def __cinit__(self, model):
        cdef index_t k
        self.arena = Arena()
        self.m, self.n = model.shape
        load_lines(self.arena, model.matrix, &self.columns, &self.rows)
        self.row_lower, self.row_upper = model.row_lower, model.row_upper
        self.integer = model.integer.view(np.uint8)
        self.is_whole_row = whole_rows(model).view(np.uint8)
        self.ends = ends = np.concatenate([model.lower, model.upper])
        self.lower, self.upper = ends[:self.n], ends[self.n:]
        self.committed, self.latest = self.arena.doubles(len(ends)), self.arena.indices(len(ends))
        memset(self.latest, -1, 2 * self.n * sizeof(index_t))
        self.trail = <Change*>self.arena.take(0, sizeof(Change))
        self.sides = <Side*>self.arena.take(2 * self.m, sizeof(Side))
        self.queue = self.arena.indices(2 * self.m)
        for k in range(2 * self.n):
            self.committed[k] = self.ends[k]
        for k in range(2 * self.m):
            self.sides[k].slack = INFINITY
            if side_limit(self, k) < INFINITY:
                measure(self, k)
                enqueue_if_tight(self, k)

    def bounds(self):
        """Return the live arrays of lower and upper bounds, which are not to be written to."""
        return np.asarray(self.lower), np.asarray(self.upper)

    def root_bounds(self):
        """Return a copy of the lower and the upper bounds that `undo(0)` returns to."""
        cdef double[::1] ends = np.empty(2 * self.n)
        cdef index_t k
        for k in range(2 * self.n):
            ends[k] = self.committed[k]
        return np.split(np.asarray(ends), 2)

    cpdef bint restrict(self, index_t j, double lower, double upper) except -1:
        if larger(lower, self.lower[j]) > smaller(upper, self.upper[j]):
            self.culprit = DECIDED
            return False
        return self.tighten(j, lower, DECIDED) and self.tighten(self.n + j, upper, DECIDED)

    cdef bint tighten(self, index_t bound, double value, index_t reason) except -1:
        cdef index_t j = bound if bound < self.n else bound - self.n
        if is_within(self, bound, value):
            return True
        if value > self.upper[j] if bound < self.n else value < self.lower[j]:
            self.culprit = DECIDED
            return False
        if self.depth == self.capacity:
            self.capacity = 2 * self.capacity + 256
            self.trail = <Change*>self.arena.resize(self.trail, self.capacity, sizeof(Change))
        cdef Change* change = self.trail + self.depth
        change[0] = Change(j, bound, self.latest[bound], reason, self.ends[bound], value)
        self.latest[bound], self.ends[bound] = <index_t>self.depth, value
        self.depth += 1
        follow(self, change)
        return True

    cpdef bint propagate(self) except -1:
        cdef double last = self.work + 40.0 * (self.rows.used + self.m) + 2000
        cdef bint holds = True
        while holds and self.work < last:
            if self.propagator is not None and (self.seen < self.depth or not self.waiting):
                holds = self.propagator.propagate(self)
            if not (holds and self.waiting):
                break
            holds = use_side(self, next_waiting(self))
        forget_waiting(self)
        return holds

    cpdef void undo(self, Py_ssize_t depth) noexcept:
        cdef const Change* change
        while self.depth > depth:
            self.depth -= 1
            change = self.trail + self.depth
            self.ends[change.bound], self.latest[change.bound] = change.old, change.previous
            follow_back(self, change)
        self.seen = min(self.seen, self.depth)
        forget_waiting(self)

    cpdef void commit(self) noexcept:
        cdef Py_ssize_t k
        cdef index_t bound
        for k in range(self.depth):
            bound = self.trail[k].bound
            self.committed[bound], self.latest[bound] = self.ends[bound], -1
        self.depth = self.seen = 0


cdef inline void enqueue_if_tight(Domain self, index_t k) noexcept:
    cdef Side* side = self.sides + k
    cdef index_t place = self.head + self.waiting
    if side.slack < side.widest and side.missing <= 1 and not side.is_queued:
        self.queue[place if place < 2 * self.m else place - 2 * self.m] = k
        side.is_queued = True
        self.waiting += 1


cdef inline index_t next_waiting(Domain self) noexcept:
    """Oldest first, so that a row sees many changes in one visit."""
    cdef index_t k = self.queue[self.head]
    self.head = self.head + 1 if self.head + 1 < 2 * self.m else 0
    self.sides[k].is_queued = False
    self.waiting -= 1
    return k


cdef inline void forget_waiting(Domain self) noexcept:
    while self.waiting:
        next_waiting(self)


cdef inline double least_rise(Domain self, const Change* change) noexcept:
    """Return by how much a change raises the least value of a term, for each unit of |a|."""
    cdef double rise = change.new - (0.0 if fabs(change.old) == INFINITY else change.old)
    return rise if change.bound < self.n else -rise


cdef void follow(Domain self, const Change* change) noexcept:
    cdef bint is_upper = change.bound >= self.n, was_missing = fabs(change.old) == INFINITY
    cdef double a, rise = least_rise(self, change)
    cdef index_t place, k
    for place in range(self.columns.start[change.column], self.columns.end[change.column]):
        a = self.columns.value[place]
        k = 2 * self.columns.index[place] + ((a > 0) == is_upper)
        self.sides[k].slack -= fabs(a) * rise
        self.sides[k].missing -= was_missing
        enqueue_if_tight(self, k)
    self.work += length(&self.columns, change.column)


cdef void follow_back(Domain self, const Change* change) noexcept:
    cdef bint is_upper = change.bound >= self.n, was_missing = fabs(change.old) == INFINITY
    cdef double a, rise = least_rise(self, change), width = useful_width(self, change.column)
    cdef index_t place, k
    for place in range(self.columns.start[change.column], self.columns.end[change.column]):
        a = self.columns.value[place]
        k = 2 * self.columns.index[place] + ((a > 0) == is_upper)
        self.sides[k].slack += fabs(a) * rise
        self.sides[k].missing += was_missing
        self.sides[k].widest = larger(self.sides[k].widest, fabs(a) * width)
        self.sides[k ^ 1].widest = larger(self.sides[k ^ 1].widest, fabs(a) * width)


cdef inline double useful_width(Domain self, index_t j) noexcept:
    """Return the range below which `cap_term` would cut column j back."""
    cdef double width = self.upper[j] - self.lower[j]
    return width if self.integer[j] else 0.95 * width


cdef double measure(Domain self, index_t k) noexcept:
    """Compute a side's figures afresh, and return the magnitudes that went into its slack."""
    cdef index_t place, j, missing = 0
    cdef double a, term, sign = side_sign(k), most = side_limit(self, k)
    cdef double least = 0.0, size = fabs(most), widest = 0.0
    for place in range(self.rows.start[k >> 1], self.rows.end[k >> 1]):
        j, a = self.rows.index[place], sign * self.rows.value[place]
        term = smaller(a * self.lower[j], a * self.upper[j])
        widest = larger(widest, fabs(a) * useful_width(self, j))
        if term == -INFINITY:
            missing += 1
        else:
            least += term
            size += fabs(term)
    self.sides[k].slack, self.sides[k].widest, self.sides[k].missing = most - least, widest, missing
    self.work += 1 + length(&self.rows, k >> 1)
    return size


cdef bint use_side(Domain self, index_t k) except -1:
    """Each term may rise above its least by the slack at most."""
    cdef double size = measure(self, k), slack = self.sides[k].slack, sign = side_sign(k)
    cdef index_t place, j, i = k >> 1, missing = self.sides[k].missing
    cdef double a, term, error = 0.0, widest = 0.0
    if missing > 1 or self.sides[k].widest <= slack:
        return True
    if not (size < EXACT_WHOLES and is_whole(side_limit(self, k)) and has_whole_terms(self, k)):
        error = LEEWAY + rounding(size, length(&self.rows, i))
    if not missing and slack < -error:
        self.culprit = k
        return False
    for place in range(self.rows.start[i], self.rows.end[i]):
        j, a = self.rows.index[place], sign * self.rows.value[place]
        term = smaller(a * self.lower[j], a * self.upper[j])
        if missing and term == -INFINITY:
            cap_term(self, k, j, a, slack, error)
        elif not missing and fabs(a) * (self.upper[j] - self.lower[j]) > slack:
            cap_term(self, k, j, a, term + slack, error)
        widest = larger(widest, fabs(a) * useful_width(self, j))
    self.sides[k].widest = widest
    return True


cdef inline bint has_whole_terms(Domain self, index_t k) noexcept:
    """Tell if the least activity of the side has been summed with no error."""
    cdef index_t place, j, i = k >> 1
    cdef double a
    for place in range(self.rows.start[i], self.rows.end[i] if not self.is_whole_row[i] else 0):
        j, a = self.rows.index[place], side_sign(k) * self.rows.value[place]
        if not (is_whole(a) and is_whole(self.lower[j] if a > 0 else self.upper[j])):
            return False
    return True


cdef int cap_term(Domain self, index_t k, index_t j, double a, double most,
                  double error) except -1:
    """Impose a x_j <= most + error. A continuous column's bound moves only if that gains much."""
    cdef double far = self.upper[j] if a > 0 else -self.lower[j]
    cdef double near = self.lower[j] if a > 0 else -self.upper[j]
    cdef double end = most / fabs(a)
    if self.integer[j]:
        end = whole_at_most(end, error / fabs(a))
    elif far < INFINITY and far - end < 0.05 * smaller(far - near, 1 + fabs(far)) + 1e-6:
        return 0
    elif error > 0 or fmod(most, a) != 0:
        # So much room keeps the bound implied, and its own error out of presolve's ties.
        end += error / fabs(a) + LEEWAY * fabs(end)
    end = larger(end, near)
    if end < far and fabs(end) < HUGE:
        self.tighten(self.n + j if a > 0 else j, end if a > 0 else -end, k)
    return 0
