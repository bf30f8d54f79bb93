"""The loops that carry a model's numbers into the working form, and a point back out of it."""

from libc.math cimport INFINITY, M_SQRT2, fabs, ldexp
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from adaptive.engine._state cimport State
from adaptive.sparse._types cimport index_t

import numpy as np

from adaptive.core import support

cdef signed char IN_SUPPORT = support.IN_SUPPORT
cdef signed char AT_LOWER = support.AT_LOWER, AT_UPPER = support.AT_UPPER


def scaled_entries(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                   const double[::1] row_scale, const double[::1] column_scale):
    scaled = np.empty(value.shape[0])
    cdef double[::1] out = scaled
    cdef index_t j, place
    for j in range(start.shape[0] - 1):
        for place in range(start[j], start[j + 1]):
            out[place] = value[place] * row_scale[index[place]] * column_scale[j]
    return scaled


def scaled_costs(const double[::1] c, const double[::1] column_scale, index_t m, double sign):
    """Return the costs of the columns and of m slacks, and the factor that they all share."""
    cost = np.zeros(c.shape[0] + m)
    cdef double[::1] out = cost
    cdef index_t j
    for j in range(c.shape[0]):
        out[j] = c[j] * column_scale[j]
    return cost, rescale(out, 6, sign)


def scaled_bounds(model, const double[::1] row_scale, const double[::1] column_scale):
    """Return the bounds of the columns and the slacks, and the factor that they all share."""
    cdef const double[::1] lower = model.lower, upper = model.upper
    cdef const double[::1] row_lower = model.row_lower, row_upper = model.row_upper
    cdef index_t k, n = lower.shape[0], size = n + row_lower.shape[0]
    ends = np.empty(2 * size)
    cdef double[::1] out = ends
    for k in range(n):
        out[k], out[size + k] = lower[k] / column_scale[k], upper[k] / column_scale[k]
    for k in range(size - n):
        out[n + k], out[size + n + k] = -row_upper[k] * row_scale[k], -row_lower[k] * row_scale[k]
    return ends[:size], ends[size:], rescale(out, 10, 1.0)


cdef double rescale(double[::1] numbers, int top, double sign) noexcept:
    """Multiply by `sign` and the power of two that takes the median magnitude into [1, 2^top].

    Tolerances are absolute, so typical costs and bounds must be neither tiny nor huge.
    """
    cdef int median = median_exponent(numbers)
    cdef double scale = ldexp(sign, min(max(min(max(median, 0), top) - median, -500), 500))
    cdef Py_ssize_t k
    for k in range(numbers.shape[0]):
        numbers[k] *= scale
    return scale


cdef int median_exponent(double[::1] numbers) noexcept:
    """Return the median of round(log2 |v|) over the finite non-zeros, or 0, by counting."""
    cdef index_t counts[2048]
    cdef index_t left = 0
    cdef int exponent, least = 1023
    cdef uint64_t bits = 0
    cdef double size
    cdef Py_ssize_t k
    memset(counts, 0, sizeof(counts))
    for k in range(numbers.shape[0]):
        size = fabs(numbers[k]) * M_SQRT2
        if 0.0 < size < INFINITY:
            memcpy(&bits, &size, 8)
            exponent = <int>(bits >> 52)
            counts[exponent] += 1
            least, left = min(least, exponent), left + 1
    left = (left + 1) // 2
    while left > counts[least]:
        left -= counts[least]
        least += 1
    return least - 1023


def unscaled_point(State s not None, const double[::1] upper, const double[::1] row_scale,
                   const double[::1] column_scale, double bound_scale, double cost_scale):
    """Return χ and u in the model's units, and the places of its columns and of its rows."""
    cdef index_t j, n = s.n - s.m
    numbers, places = np.empty(s.n), np.empty(s.n, np.int8)
    cdef double[::1] out = numbers
    cdef signed char[::1] place = places
    for j in range(n):
        out[j] = s.target[j] if s.position[j] < 0 else s.value[s.position[j]]
        out[j] *= column_scale[j] / bound_scale
    for j in range(s.m):
        out[n + j] = s.potentials[j] * row_scale[j] / cost_scale
    for j in range(s.n):
        # A slack is minus its row's activity.
        place[j] = AT_UPPER if (s.target[j] == upper[j]) == (j < n) else AT_LOWER
    for j in range(s.m):
        place[s.support[j]] = IN_SUPPORT
    return numbers[:n], numbers[n:], places[:n], places[n:]


def holds_support(State s not None, const signed char[::1] columns, const signed char[::1] rows):
    """Tell if the state's support is the one that has these places."""
    cdef index_t r, j, n = columns.shape[0]
    for r in range(s.m):
        j = s.support[r]
        if (columns[j] if j < n else rows[j - n]) != IN_SUPPORT:
            return False
    return True
