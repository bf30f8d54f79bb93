"""The loops of the floating-point checks. Each comparison is written so that a NaN fails it."""

from libc.math cimport INFINITY, fabs, isfinite

from adaptive.sparse._products cimport add
from adaptive.sparse._types cimport larger, smaller

import numpy as np

from adaptive.certify import tolerances
from adaptive.core import magnitudes

cdef double TOLERANCE = tolerances.TOLERANCE, ROUNDING = tolerances.ROUNDING
cdef double CANCELLED = tolerances.CANCELLED, CLEAN = tolerances.CLEAN
cdef double UNCERTAINTY = tolerances.UNCERTAINTY, NEAR = tolerances.NEAR
cdef double FAR_NOISE = tolerances.FAR_NOISE, FAR = magnitudes.FAR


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


def within_bounds(const double[:] x, const double[::1] lower, const double[::1] upper):
    """Return x clipped to its bounds, with no negative zero; None if a value is not finite."""
    if x.shape[0] != lower.shape[0]:
        raise ValueError("one value is needed for each column")
    clipped = np.empty(x.shape[0])
    cdef double[::1] out = clipped
    cdef Py_ssize_t j
    for j in range(x.shape[0]):
        out[j] = smaller(upper[j], larger(lower[j], x[j])) + 0.0
        if not isfinite(out[j]):
            return None
    return clipped


def inner_with_size(const double[::1] a, const double[::1] b):
    """Return a'b and |a|'|b|."""
    cdef double total = 0.0, lost = 0.0, size = 0.0
    cdef Py_ssize_t k
    for k in range(a.shape[0]):
        add(&total, &lost, a[k] * b[k])
        size += fabs(a[k] * b[k])
    return total + lost if isfinite(size) else total, size


def screen_rows(const double[::1] activity, const double[::1] size, const double[::1] lower,
                const double[::1] upper):
    """Tell if all rows hold whatever the rounding, and if none is broken by more than rounding."""
    cdef bint hold = True, clean = True
    cdef double below, above, excess, unit
    cdef Py_ssize_t i
    for i in range(activity.shape[0]):
        below, above = lower[i] - activity[i], activity[i] - upper[i]
        excess = larger(below, above)
        unit = larger(1.0, fabs(lower[i] if below > above else upper[i]))
        hold &= isfinite(size[i]) and excess + UNCERTAINTY * size[i] <= TOLERANCE * unit
        clean &= excess <= CLEAN * size[i]
    return hold, clean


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


def row_terms(const double[:] duals, double sign, const double[::1] lower, const double[::1] upper):
    """Return the duals less those that point at a missing limit, min y'r, and that sum's error.

    Here y = sign · duals, so that `sign` is 1 for a minimum and -1 for a maximum.
    """
    if duals.shape[0] != lower.shape[0]:
        raise ValueError("one dual is needed for each row")
    kept = np.zeros(duals.shape[0])
    cdef double[::1] out = kept
    cdef double y, limit, total = 0.0, lost = 0.0, size = 0.0
    cdef Py_ssize_t i
    for i in range(duals.shape[0]):
        y = sign * duals[i]
        limit = end(y, lower[i], upper[i])
        if fabs(limit) < INFINITY:
            out[i] = duals[i] + 0.0
            add(&total, &lost, y * limit)
            size += fabs(y * limit)
    return kept, total + lost, UNCERTAINTY * size


def column_terms(const double[::1] c, const double[::1] priced, const double[::1] size, double sign,
                 const double[::1] lower, const double[::1] upper):
    """With d = sign · (c - priced), return the reduced costs, min d'x, and that sum's error.

    A gain that points at a missing bound is left out, as is mere rounding that points at a distant
    one. Last come those of the gains left out that are above rounding, if there are any. The error
    is infinite if rounding could hide a gain, and the whole result None if a gain is too large.
    """
    reduced, unexplained = np.empty(c.shape[0]), None
    cdef double[::1] out = reduced
    cdef double d, at, allowed, largest = 0.0, total = 0.0, lost = 0.0, error = 0.0
    cdef bint is_rounding
    cdef Py_ssize_t j
    for j in range(c.shape[0]):
        largest = larger(largest, fabs(c[j]))
    cdef double unit = smaller(1.0, largest) or 1.0
    for j in range(c.shape[0]):
        d = sign * (c[j] - priced[j])
        at = end(d, lower[j], upper[j])
        is_rounding = fabs(d) <= CANCELLED * (size[j] + fabs(c[j]))
        allowed = allowance(larger(unit, fabs(c[j])), size[j], largest)
        if fabs(at) > NEAR and (
            fabs(at) == INFINITY or is_rounding
            or (fabs(d) <= FAR_NOISE * largest and fabs(at) >= FAR)
        ):
            if not fabs(d) <= allowed:
                return None
            if not is_rounding:
                unexplained = np.zeros(c.shape[0]) if unexplained is None else unexplained
                unexplained[j] = fabs(d)
            at = 0.0
        add(&total, &lost, d * at)
        error += uncertainty(d, size[j] + fabs(c[j]), at, lower[j], upper[j])
        error += 0.0 if UNCERTAINTY * size[j] <= allowed else INFINITY
        out[j] = 0.0 if is_rounding and fabs(d) <= allowed else sign * d + 0.0
    return reduced, total + lost, error, unexplained
