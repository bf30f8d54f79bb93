"""A node's bound and its Farkas ray, computed afresh with their rounding errors.

As Ax = 0, c'x = δ'x for δ = c - A'y and any y at all, so an inaccurate y only weakens the result
(Neumaier and Shcherbina, 2004). The one thing taken on trust is that an entry of δ which points at
a missing bound, and is no more than rounding, is 0.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.sparse._types cimport larger, length, smaller
from adaptive.sparse._safe cimport ULP, rounding

import numpy as np

cdef double DISTANT = 1e9  # a bound beyond it would blow up a gain that is mere rounding
cdef double CANCELLED = 1e-11  # of its terms: what a solve leaves of a gain that should be 0
cdef double FAINT = 1e-13  # of the largest multiplier: likewise for one of those
cdef double MARGIN = 1e-9  # by which a ray must clear 0, for the sake of presolve's rounding


@cython.final
cdef class Pruning:
    def __cinit__(self, State s not None, Domain domain not None, const double[::1] unit,
                  const unsigned char[::1] is_branched, bint is_strict):
        cdef index_t j, place
        self.s, self.domain, self.unit, self.is_strict = s, domain, unit, is_strict
        self.is_branched = is_branched
        self.length, self.multipliers = np.zeros(s.n), np.zeros(s.m + 1)
        for j in range(s.n):
            for place in range(s.columns.start[j], s.columns.end[j]):
                self.length[j] += fabs(s.columns.value[place])

    cdef Estimate bound(self) noexcept:
        cdef State s = self.s
        cdef Estimate total = Estimate(0.0, 0.0)
        cdef index_t j
        cdef double gain, size
        take_multipliers(self, s.potentials)
        self.cost_share, self.sign = 1.0, -1.0
        for j in range(s.n):
            if s.lower[j] == s.upper[j] == 0.0:
                continue
            if s.moves[j] and s.target[j] == 0.0 and fabs(s.gain[j]) > self.gain_error(j):
                if (s.upper[j] if s.gain[j] > 0 else s.lower[j]) == 0.0:
                    continue
            gain = s.cost[j] - priced(self, s, j, &size)
            add_most(self, s, j, gain, size + fabs(s.cost[j]), &total)
        return total

    cdef double gain_error(self, index_t j) noexcept:
        cdef double size = self.largest * self.length[j]
        return FAINT * size + rounding(size + fabs(self.s.cost[j]), length(&self.s.columns, j))

    cdef bint is_farkas_ray(self) noexcept:
        cdef State s = self.s
        cdef Estimate rising = Estimate(0.0, 0.0), falling = Estimate(0.0, 0.0)
        cdef index_t j
        cdef double entry, size
        take_multipliers(self, s.inverse_row.value)
        for j in range(s.n):
            if s.lower[j] == s.upper[j] == 0.0:
                continue
            entry = priced(self, s, j, &size)
            if size > 0:
                add_most(self, s, j, entry, size, &rising)
                add_most(self, s, j, -entry, size, &falling)
        cdef double least = smaller(rising.value + rising.error, falling.value + falling.error)
        self.cost_share, self.sign = 0.0, 1.0 if least == rising.value + rising.error else -1.0
        self.spare = -least - MARGIN * larger(1.0, 0.1 * self.largest)
        return self.spare > 0

    cdef double weight(self, index_t j, bint is_upper) noexcept:
        cdef State s = self.s
        if not self.is_branched[j] and fabs(s.upper[j] if is_upper else s.lower[j]) < INFINITY:
            return 0.0  # the proof has used the LP's own bound
        cdef double size, cost = self.cost_share * s.cost[j]
        cdef double gain = cost + self.sign * priced(self, s, j, &size)
        cdef double error = rounding(size + fabs(cost), length(&s.columns, j))
        return larger((gain if is_upper else -gain) + error, 0.0) / self.unit[j]


cdef void take_multipliers(Pruning self, const double* given) noexcept:
    cdef index_t i
    cdef double largest = 0.0
    for i in range(self.s.m):
        largest = larger(largest, fabs(given[i]))
    for i in range(self.s.m):
        self.multipliers[i] = given[i] if fabs(given[i]) > FAINT * largest else 0.0
    self.largest = largest


cdef inline double priced(Pruning self, State s, index_t j, double* size) noexcept:
    """Return y'a_j, and set `size` to the sum of its terms' magnitudes."""
    cdef index_t place
    cdef double term, total = 0.0, magnitudes = 0.0
    for place in range(s.columns.start[j], s.columns.end[j]):
        term = s.columns.value[place] * self.multipliers[s.columns.index[place]]
        total += term
        magnitudes += fabs(term)
    size[0] = magnitudes
    return total


cdef inline void add_most(Pruning self, State s, index_t j, double gain, double size,
                          Estimate* total) noexcept:
    """Add the most that gain · x_j can be."""
    cdef double error = rounding(size, length(&s.columns, j))
    cdef double end = end_towards(self, s, j, gain > 0), other
    if fabs(end) > DISTANT and is_noise(self, s, j, gain, size):
        end = s.target[j] if s.position[j] < 0 else s.value[s.position[j]]
    total.value += gain * end
    total.error += error * fabs(end) + ULP * fabs(total.value)
    if fabs(gain) <= error:
        other = fabs(end_towards(self, s, j, gain <= 0))
        total.error += error * other if other <= DISTANT else 0.0


cdef inline bint is_noise(Pruning self, State s, index_t j, double gain, double size) noexcept:
    """On the support a gain is the residual of a solve, and so is allowed more."""
    if self.is_strict:
        return fabs(gain) <= (FAINT if s.position[j] < 0 else CANCELLED) * size
    return fabs(gain) <= smaller(CANCELLED * larger(1.0, self.largest) * self.length[j], 1e-7)


cdef inline double end_towards(Pruning self, State s, index_t j, bint up) noexcept:
    """Where the LP has no bound, propagation may have found one."""
    cdef double end = s.upper[j] if up else s.lower[j]
    if fabs(end) == INFINITY and j < self.domain.n:
        return (self.domain.upper[j] if up else self.domain.lower[j]) / self.unit[j]
    return end
