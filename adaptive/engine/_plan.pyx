"""The plan x, and the primal step that finds the blocking position."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.engine._state cimport violation
from adaptive.sparse._types cimport larger, smaller

import numpy as np


@cython.final
cdef class Plan:
    def __cinit__(self, State s not None):
        """Start, detached, in the middle of each box and one unit inside a single bound."""
        cdef index_t j
        self.arena = Arena()
        self.offset = self.arena.doubles(s.n)
        self.support_offset = self.arena.doubles(s.m)
        self.scale = 1.0
        self.residual = 1.0
        for j in range(s.n):
            self.offset[j] = inner_point(s.lower[j], s.upper[j])

    def x(self, State s not None):
        """Return x."""
        cdef double[::1] x = np.empty(s.n)
        cdef index_t j
        for j in range(s.n):
            x[j] = coordinate(self, s, j)
        return np.asarray(x)

    def move_to(self, State s not None, const double[::1] x, bint keeps_rows):
        cdef index_t j
        for j in range(s.n):
            self.offset[j] = x[j]
        self.attach(s)
        self.residual = not keeps_rows

    cdef void detach(self, State s) noexcept nogil:
        cdef index_t j
        for j in range(s.n):
            self.offset[j] = coordinate(self, s, j)

    cdef void attach(self, State s) noexcept nogil:
        cdef index_t j, r
        self.scale = 1.0
        for r in range(s.m):
            self.support_offset[r] = self.offset[s.support[r]] - s.value[r]
        for j in range(s.n):
            self.offset[j] -= s.target[j]

    cdef index_t advance(self, State s) noexcept nogil:
        """With v the violations, θ_r = 1 - v_r / (scale |z_r|): the largest v_r / |z_r| blocks.

        Where x already lies on several bounds, θ = 0 for all of them; steepest edge decides.
        """
        cdef index_t k, r, count = 0, blocking = -1
        cdef index_t* violated = s.scratch.index
        cdef double v, size, ratio = 0.0
        cdef int merit = 0
        cdef double stuck = self.scale * (1 - 1e-9)
        for r in range(s.m):
            violated[count] = r
            count += s.merit[r] > 0
        for k in range(count):
            r = violated[k]
            v = violation(s, r)
            size = fabs(self.support_offset[r])
            if v > stuck * size:
                ratio = self.scale
                if s.merit[r] > merit:
                    merit, blocking = s.merit[r], r
            elif v > ratio * size:
                ratio, blocking = v / size, r
        if blocking >= 0:
            self.residual *= ratio / self.scale
            self.scale = ratio
            if ratio < 1e-30:
                self.detach(s)
                self.attach(s)
        return blocking


cdef inline double inner_point(double lower, double upper) noexcept nogil:
    if lower == -INFINITY:
        return 0.0 if upper == INFINITY else upper - 1.0
    return lower + 1.0 if upper == INFINITY else 0.5 * lower + 0.5 * upper


cdef inline double coordinate(Plan plan, State s, index_t j) noexcept nogil:
    cdef index_t r = s.position[j]
    cdef double x = (
        s.target[j] + plan.scale * plan.offset[j] if r < 0
        else s.value[r] + plan.scale * plan.support_offset[r]
    )
    return smaller(larger(x, s.lower[j]), s.upper[j])
