"""The loops of the floating-point checks. Each comparison is written so that a NaN fails it."""

from libc.math cimport INFINITY, fabs, isfinite

from adaptive.sparse._products cimport add, column_product, multiply
from adaptive.sparse._types cimport index_t, larger, smaller

import numpy as np

from adaptive.certify import tolerances
from adaptive.core import magnitudes

cdef double TOLERANCE = tolerances.TOLERANCE, ROUNDING = tolerances.ROUNDING
cdef double CANCELLED = tolerances.CANCELLED, CLEAN = tolerances.CLEAN
cdef double UNCERTAINTY = tolerances.UNCERTAINTY, NEAR = tolerances.NEAR
cdef double FAR_NOISE = tolerances.FAR_NOISE, FAR = magnitudes.FAR


cdef struct Sum:
    double total, lost, error


cdef inline double allowance(double unit, double size, double largest_datum) noexcept:
    """Return the error that passes in a sum whose terms have the magnitude `size`.

    Large terms earn room for rounding, but only as far as the model's own numbers are that large.
    It stays below what `adaptive check` allows, which therefore accepts whatever passes here.
    """
    cdef double most = larger(unit, smaller(1e-7 * smaller(size, largest_datum), 1e3))
    return smaller(9 * TOLERANCE * most, TOLERANCE * unit + ROUNDING * size)


def allowances(const double[::1] unit, const double[::1] size, double largest_datum):
    allowed = np.empty(unit.shape[0])
    cdef double[::1] out = allowed
    cdef Py_ssize_t k
    for k in range(out.shape[0]):
        out[k] = allowance(unit[k], size[k], largest_datum)
    return allowed


cdef class Checker:
    """A model's arrays, and the sums over them that judge a plan and duals."""

    cdef const index_t[::1] start, index
    cdef const double[::1] value, c, lower, upper, row_lower, row_upper
    cdef double sign  # 1 for a minimum, -1 for a maximum

    def __cinit__(self, model):
        matrix = model.matrix
        self.start, self.index, self.value = matrix.start, matrix.index, matrix.value
        self.c, self.lower, self.upper = model.c, model.lower, model.upper
        self.row_lower, self.row_upper = model.row_lower, model.row_upper
        self.sign = 1.0 if model.sense == "min" else -1.0

    def plan(self, const double[:] given):
        """Return x clipped to its bounds, c'x, |c|'|x|, and whether all rows surely hold cleanly.

        The result is None if a value is not finite.
        """
        if given.shape[0] != self.c.shape[0]:
            raise ValueError("one value is needed for each column")
        clipped = np.empty(given.shape[0])
        cdef double[::1] x = clipped
        cdef double total = 0.0, lost = 0.0, size = 0.0
        cdef index_t j
        for j in range(x.shape[0]):
            x[j] = smaller(self.upper[j], larger(self.lower[j], given[j])) + 0.0
            if not isfinite(x[j]):
                return None
            add(&total, &lost, self.c[j] * x[j])
            size += fabs(self.c[j] * x[j])
        return clipped, total + lost if isfinite(size) else total, size, self.rows_are_sure(x)

    cdef bint rows_are_sure(self, const double[::1] x) except -1:
        """Tell if each row holds whatever the rounding, and none is broken by more than that."""
        cdef double[:, ::1] sums = np.zeros((3, self.row_lower.shape[0]))
        cdef double below, above, excess, unit, size
        cdef index_t i
        multiply(self.start, self.index, self.value, x, sums)
        for i in range(sums.shape[1]):
            below, above = self.row_lower[i] - sums[0, i], sums[0, i] - self.row_upper[i]
            excess, size = larger(below, above), sums[1, i]
            unit = larger(1.0, fabs(self.row_lower[i] if below > above else self.row_upper[i]))
            if not (isfinite(size) and excess + UNCERTAINTY * size <= TOLERANCE * unit):
                return False
            if not excess <= CLEAN * size:
                return False
        return True

    def bound(self, const double[:] duals):
        """For a minimum, with d = c - A'y, the bound is min y'r + min d'x over the ranges.

        Return y, which is the duals less those that point at a missing limit; d; the bound; its
        error; and `unexplained` as `add_columns` gives it. None stands for no bound at all.
        """
        if duals.shape[0] != self.row_lower.shape[0]:
            raise ValueError("one dual is needed for each row")
        y, reduced, unexplained = np.zeros(duals.shape[0]), np.empty(self.c.shape[0]), {}
        cdef double[::1] kept = y
        cdef Sum bound = Sum(0.0, 0.0, 0.0)
        self.add_rows(duals, kept, &bound)
        if not self.add_columns(kept, reduced, unexplained, &bound):
            return None
        return y, reduced, self.sign * (bound.total + bound.lost), bound.error, unexplained

    cdef void add_rows(self, const double[:] duals, double[::1] y, Sum* bound) noexcept:
        cdef double weight, limit
        cdef index_t i
        for i in range(duals.shape[0]):
            weight = self.sign * duals[i]
            limit = end(weight, self.row_lower[i], self.row_upper[i])
            if fabs(limit) < INFINITY:
                y[i] = duals[i] + 0.0
                add(&bound.total, &bound.lost, weight * limit)
                bound.error += UNCERTAINTY * fabs(weight * limit)

    cdef bint add_columns(self, const double[::1] y, double[::1] reduced, dict unexplained,
                          Sum* bound) except -1:
        """Leave out a gain that points at a missing bound, or is mere rounding at a distant one.

        Those of them that are above rounding go into `unexplained`, by column; False if one is
        too large. The error becomes infinite if rounding could hide a gain.
        """
        cdef double priced, size, cost, d, at, allowed, largest = 0.0
        cdef bint is_rounding
        cdef index_t j
        for j in range(self.c.shape[0]):
            largest = larger(largest, fabs(self.c[j]))
        cdef double unit = smaller(1.0, largest) or 1.0
        for j in range(self.c.shape[0]):
            priced, size = column_product(self.start, self.index, self.value, j, y)
            cost, d = fabs(self.c[j]), self.sign * (self.c[j] - priced)
            at = end(d, self.lower[j], self.upper[j])
            is_rounding = fabs(d) <= CANCELLED * (size + cost)
            allowed = allowance(larger(unit, cost), size, largest)
            if is_left_out(fabs(d), fabs(at), is_rounding, largest):
                if not fabs(d) <= allowed:
                    return False
                if not is_rounding:
                    unexplained[j] = fabs(d)
                at = 0.0
            add(&bound.total, &bound.lost, d * at)
            bound.error += uncertainty(d, size + cost, at, self.lower[j], self.upper[j])
            bound.error += 0.0 if UNCERTAINTY * size <= allowed else INFINITY
            reduced[j] = 0.0 if is_rounding and fabs(d) <= allowed else self.sign * d + 0.0
        return True


cdef inline bint is_left_out(double gain, double distance, bint is_rounding,
                             double largest_cost) noexcept:
    cdef bint is_far_noise = gain <= FAR_NOISE * largest_cost and distance >= FAR
    return distance > NEAR and (distance == INFINITY or is_rounding or is_far_noise)


cdef inline double end(double weight, double lower, double upper) noexcept:
    """Return the value in a range at which weight · value is least."""
    return lower if weight > 0 else upper if weight < 0 else 0.0


cdef inline double uncertainty(double weight, double size, double at, double lower,
                               double upper) noexcept:
    """Return how far off weight · at may be. A weight with no sure sign may point either way."""
    cdef double error = UNCERTAINTY * size
    if fabs(weight) <= error:
        lower, upper = fabs(lower), fabs(upper)
        at = larger(0.0 if lower > NEAR else lower, 0.0 if upper > NEAR else upper)
    return error * fabs(at)


def total_uncertainty(const double[::1] weights, const double[::1] size, const double[::1] ends,
                      const double[::1] lower, const double[::1] upper):
    cdef double total = 0.0
    cdef Py_ssize_t j
    for j in range(weights.shape[0]):
        total += uncertainty(weights[j], size[j], ends[j], lower[j], upper[j])
    return total
