"""The steps of `steps.prove` on a dense tableau of double-double numbers."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from adaptive.exact._double_double cimport PRIME, Number, inverse, minus, negated, plus, times

import numpy as np

MODULUS = PRIME
NUMBER = np.dtype([("high", np.float64), ("low", np.float64), ("residue", np.uint64)])


@cython.final
cdef class Tableau:
    """How the support's χ, and in the last row the objective, follow each column outside it.

    It begins with the support of activities. A missing bound has an infinite `high`.
    """

    cdef Number[:, ::1] table
    cdef Number[::1] chi, lower, upper
    cdef const double[::1] scale  # by column, the factor that brings its values near 1
    cdef Py_ssize_t[::1] inside, outside, used
    cdef double[::1] lengths
    cdef Py_ssize_t m, n, mending
    cdef uint64_t random
    cdef readonly Py_ssize_t culprit  # the column whose row, or whose own column, is a ray

    def __cinit__(self, Number[:, ::1] table, Number[::1] chi, Number[::1] lower,
                  Number[::1] upper, const double[::1] scale):
        self.table, self.chi, self.lower, self.upper, self.scale = table, chi, lower, upper, scale
        self.m, self.n = table.shape[0] - 1, table.shape[1]
        self.outside = np.arange(self.n, dtype=np.intp)
        self.inside = np.arange(self.n, self.n + self.m, dtype=np.intp)
        self.used, self.lengths = np.empty(self.n, np.intp), np.empty(self.n)
        self.mending = self.culprit = -1
        self.random = 1

    def support(self):
        return np.array(self.inside)

    def bring_in(self, Py_ssize_t j, const unsigned char[::1] is_wanted):
        """Pivot one of the model's columns in, for an activity that is not wanted. χ stays."""
        cdef Py_ssize_t r, best = -1
        cdef double size, largest = 0.0
        for r in range(self.m):
            size = fabs(self.table[r, j].high) * self.scale[self.inside[r]]
            if size > largest and not is_wanted[self.inside[r]]:
                best, largest = r, size
        if best >= 0:
            pivot(self, best, j)

    def step(self):
        """Tell if a step was made. If not, the support shows the optimum or a ray."""
        cdef Py_ssize_t goal = goal_row(self)
        cdef double way = 1.0 if goal == self.m else violation(self, self.inside[goal])
        cdef Py_ssize_t k = steepest(self, goal, way)
        if k < 0:
            self.culprit = -1 if goal == self.m else self.inside[goal]
            return False
        if move(self, k, way * self.table[goal, k].high > 0):
            return True
        self.culprit = self.outside[k]
        return False


cdef inline bint is_finite(Number end) noexcept:
    return fabs(end.high) < INFINITY


cdef inline double room(Number end, Number value) noexcept:
    return minus(end, value).high if is_finite(end) else end.high


cdef double violation(Tableau self, Py_ssize_t j) noexcept:
    """Return the change that would bring χ_j back to its bound."""
    cdef double rise = room(self.lower[j], self.chi[j]), fall = room(self.upper[j], self.chi[j])
    return rise if rise > 0 else fall if fall < 0 else 0.0


cdef Py_ssize_t goal_row(Tableau self) noexcept:
    """Return the row of the violation being mended, of the worst one, or of the objective."""
    cdef Py_ssize_t r, worst = self.m
    cdef double size, largest = 0.0
    for r in range(self.m):
        size = fabs(violation(self, self.inside[r])) * self.scale[self.inside[r]]
        if size > 0 and self.inside[r] == self.mending:
            return r
        if size > largest:
            worst, largest = r, size
    self.mending = -1 if worst == self.m else self.inside[worst]
    return worst


cdef Py_ssize_t steepest(Tableau self, Py_ssize_t goal, double way) noexcept:
    """Return the place of the usable gain that is largest for the length of its edge, or -1."""
    cdef Py_ssize_t r, k, j, best = -1
    cdef double gain, slope, most = -1.0
    for k in range(self.n):
        self.lengths[k] = self.scale[self.outside[k]] ** 2
    for r in range(self.m):
        for k in range(self.n):
            self.lengths[k] += (self.table[r, k].high * self.scale[self.inside[r]]) ** 2
    for k in range(self.n):
        j, gain = self.outside[k], self.table[goal, k].high * (1.0 if way > 0 else -1.0)
        if gain and room(self.upper[j] if gain > 0 else self.lower[j], self.chi[j]):
            slope = gain * gain / self.lengths[k]
            if slope > most:
                best, most = k, slope
    return best


cdef bint move(Tableau self, Py_ssize_t k, bint rises) noexcept:
    """Move a column until it or one of the support meets a bound; False if none ever does."""
    cdef Py_ssize_t r, j = self.outside[k]
    cdef Number end = self.upper[j] if rises else self.lower[j]
    cdef Number change = minus(end, self.chi[j]) if is_finite(end) else end
    cdef Py_ssize_t leaving = first_block(self, k, rises, &change)
    if not is_finite(change):
        return False
    self.chi[j] = plus(self.chi[j], change)
    for r in range(self.m):
        self.chi[self.inside[r]] = plus(self.chi[self.inside[r]], times(self.table[r, k], change))
    if leaving >= 0:
        pivot(self, leaving, k)
    return True


cdef Py_ssize_t first_block(Tableau self, Py_ssize_t k, bint rises, Number* change) noexcept:
    """Shorten `change` to the ratio test's, and return the row that blocks, or -1.

    Among steps of length 0 a large pivot is taken, with some chance in it against cycling.
    """
    cdef Py_ssize_t r, j, first = -1
    cdef Number end, needed
    cdef double size, largest = 0.0
    cdef bint is_violated
    for r in range(self.m):
        j, size = self.inside[r], self.table[r, k].high
        is_violated = violation(self, j) != 0
        end = self.upper[j] if ((size > 0) == rises) != is_violated else self.lower[j]
        if not (size and is_finite(end)) or (is_violated and j != self.mending):
            continue
        needed = times(minus(end, self.chi[j]), inverse(self.table[r, k]))
        size = fabs(size) * self.scale[j] * chance(self)
        lead = room(change[0], needed) * (1.0 if rises else -1.0)
        if lead > 0 or (lead == 0 and size > largest):
            first, largest, change[0] = r, size, needed
    return first


cdef inline double chance(Tableau self) noexcept:
    """Return a number between 1 and 2."""
    self.random = self.random * 48271 % PRIME
    return 1.0 + self.random / <double>PRIME


cdef void pivot(Tableau self, Py_ssize_t r, Py_ssize_t k) noexcept:
    cdef Number* top = &self.table[r, 0]
    cdef Number reciprocal = inverse(top[k]), factor = negated(reciprocal)
    cdef Py_ssize_t i, place, count = 0
    for place in range(self.n):
        if place != k and top[place].residue:
            top[place] = times(top[place], factor)
            self.used[count] = place
            count += 1
    top[k] = reciprocal
    for i in range(self.m + 1):
        if i != r and self.table[i, k].residue:
            substitute(&self.table[i, 0], top, k, &self.used[0], count)
    self.inside[r], self.outside[k] = self.outside[k], self.inside[r]


cdef inline void substitute(Number* row, const Number* top, Py_ssize_t k, const Py_ssize_t* used,
                            Py_ssize_t count) noexcept:
    cdef Number factor = row[k]
    cdef Py_ssize_t t
    for t in range(count):
        row[used[t]] = plus(row[used[t]], times(factor, top[used[t]]))
    row[k] = times(factor, top[k])
