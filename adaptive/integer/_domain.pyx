"""The columns' bounds at a node, and their propagation through the rows."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport INFINITY, fabs, fmod

from adaptive.sparse._types cimport larger, length, smaller
from adaptive.integer._lines cimport load_lines
from adaptive.sparse._safe cimport EXACT_WHOLES, LEEWAY, is_whole, rounding, whole_at_most

import numpy as np

from adaptive.certify.plans import whole_rows

cdef double HUGE = 1e11  # a larger bound is of no use, and spoils sums


@cython.final
cdef class Domain:
    def __cinit__(self, model):
        cdef index_t i
        self.arena = Arena()
        self.m, self.n = model.shape
        load_lines(self.arena, model.matrix, &self.columns, &self.rows)
        self.row_lower, self.row_upper = model.row_lower, model.row_upper
        self.integer = model.integer.view(np.uint8)
        self.lower, self.upper = model.lower.copy(), model.upper.copy()
        self.trail = <Change*>self.arena.take(0, sizeof(Change))
        self.queue = self.arena.indices(self.m)
        self.is_queued = <char*>self.arena.take(self.m, 1)
        self.is_whole_row = whole_rows(model).view(np.uint8)
        for i in range(self.m):
            enqueue(self, i)

    def bounds(self):
        """Return the live arrays of lower and upper bounds, which are not to be written to."""
        return np.asarray(self.lower), np.asarray(self.upper)

    cpdef bint restrict(self, index_t j, double lower, double upper) except -1:
        cdef index_t place
        if lower <= self.lower[j] and upper >= self.upper[j]:
            return True
        if not narrow(self, j, lower, upper):
            return False
        for place in range(self.columns.start[j], self.columns.end[j]):
            enqueue(self, self.columns.index[place])
        return True

    def propagate(self):
        """Tighten bounds by the rows; False if one cannot hold. Endless chains are cut short."""
        cdef Py_ssize_t budget = 20 * (<Py_ssize_t>self.rows.used + self.m) + 1000
        cdef index_t i
        cdef bint holds = True
        while self.waiting and budget > 0 and holds:
            i = next_waiting(self)
            budget -= length(&self.rows, i) + 1
            holds = (use_side(self, i, 1.0, self.row_upper[i])
                     and use_side(self, i, -1.0, -self.row_lower[i]))
        forget_waiting(self)
        return holds

    def undo(self, Py_ssize_t depth):
        cdef Change old
        while self.depth > depth:
            self.depth -= 1
            old = self.trail[self.depth]
            self.lower[old.column], self.upper[old.column] = old.lower, old.upper
        forget_waiting(self)

    def commit(self):
        """Make the present bounds those that `undo(0)` returns to."""
        self.depth = 0

    def changes(self, Py_ssize_t depth):
        """Return the integer columns' bounds that have changed since `depth`, for `replay`."""
        cdef Py_ssize_t k, count = 0
        cdef index_t j
        for k in range(depth, self.depth):
            count += self.integer[self.trail[k].column]
        packed = PyBytes_FromStringAndSize(NULL, count * sizeof(Change))
        cdef Change* change = <Change*>PyBytes_AS_STRING(packed)
        for k in range(depth, self.depth):
            j = self.trail[k].column
            if self.integer[j]:
                change[0] = Change(j, self.lower[j], self.upper[j])
                change += 1
        return packed

    def replay(self, bytes packed):
        """Make changes again, with no propagation; False if they no longer fit the bounds."""
        cdef const Change* change = <const Change*>PyBytes_AS_STRING(packed)
        cdef size_t k
        for k in range(len(packed) // sizeof(Change)):
            if not narrow(self, change[k].column, change[k].lower, change[k].upper):
                return False
        return True


cdef inline void enqueue(Domain self, index_t i) noexcept:
    cdef index_t place = self.head + self.waiting
    if not self.is_queued[i]:
        self.queue[place if place < self.m else place - self.m] = i
        self.is_queued[i] = True
        self.waiting += 1


cdef inline index_t next_waiting(Domain self) noexcept:
    """Oldest first, so that a row sees many changes in one visit."""
    cdef index_t i = self.queue[self.head]
    self.head = self.head + 1 if self.head + 1 < self.m else 0
    self.is_queued[i] = False
    self.waiting -= 1
    return i


cdef inline void forget_waiting(Domain self) noexcept:
    while self.waiting:
        next_waiting(self)


cdef bint narrow(Domain self, index_t j, double lower, double upper) except -1:
    lower, upper = larger(lower, self.lower[j]), smaller(upper, self.upper[j])
    if lower > upper:
        return False
    if self.depth == self.capacity:
        self.capacity = 2 * self.capacity + 256
        self.trail = <Change*>self.arena.resize(self.trail, self.capacity, sizeof(Change))
    self.trail[self.depth] = Change(j, self.lower[j], self.upper[j])
    self.depth += 1
    self.lower[j], self.upper[j] = lower, upper
    return True


cdef bint use_side(Domain self, index_t i, double sign, double most) except -1:
    """With sign · row <= most, each term may rise above its least by the slack at most."""
    if most == INFINITY:
        return True
    cdef index_t place, j, missing = 0
    cdef double a, term, least = 0.0, size = fabs(most), widest = 0.0
    for place in range(self.rows.start[i], self.rows.end[i]):
        j, a = self.rows.index[place], sign * self.rows.value[place]
        term = smaller(a * self.lower[j], a * self.upper[j])
        widest = larger(widest, fabs(a) * (self.upper[j] - self.lower[j]))
        if term == -INFINITY:
            missing += 1
        else:
            least += term
            size += fabs(term)
    cdef double slack = most - least, error = 0.0
    if missing > 1 or widest <= slack:
        return True
    if not (size < EXACT_WHOLES and is_whole(most) and has_whole_terms(self, i, sign)):
        error = LEEWAY + rounding(size, length(&self.rows, i))
    if not missing and slack < -error:
        return False
    for place in range(self.rows.start[i], self.rows.end[i]):
        j, a = self.rows.index[place], sign * self.rows.value[place]
        term = smaller(a * self.lower[j], a * self.upper[j])
        if missing and term == -INFINITY:
            cap_term(self, j, a, slack, error)
        elif not missing and fabs(a) * (self.upper[j] - self.lower[j]) > slack:
            cap_term(self, j, a, term + slack, error)
    return True


cdef inline bint has_whole_terms(Domain self, index_t i, double sign) noexcept:
    """Tell if the least activity of the row has been summed with no error."""
    cdef index_t place, j
    cdef double a
    for place in range(self.rows.start[i], self.rows.end[i] if not self.is_whole_row[i] else 0):
        j, a = self.rows.index[place], sign * self.rows.value[place]
        if not (is_whole(a) and is_whole(self.lower[j] if a > 0 else self.upper[j])):
            return False
    return True


cdef int cap_term(Domain self, index_t j, double a, double most, double error) except -1:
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
        self.restrict(j, -INFINITY if a > 0 else -end, end if a > 0 else INFINITY)
    return 0
