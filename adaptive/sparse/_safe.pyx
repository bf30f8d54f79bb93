"""The safe deductions of _safe.pxd, on arrays."""

import numpy as np


def roundings(sizes, counts):
    cdef const double[::1] size = np.asarray(sizes, float), terms = np.asarray(counts, float)
    cdef double[::1] error = np.empty(size.shape[0])
    cdef Py_ssize_t k
    for k in range(size.shape[0]):
        error[k] = rounding(size[k], terms[k])
    return np.asarray(error)


def leeways(limits):
    """Return the room that a row's limit is given before the row counts as broken."""
    return LEEWAY + TIE * np.abs(limits)


def sure_floors(const double[::1] value, const double[::1] error):
    cdef double[::1] rounded = np.empty(value.shape[0])
    cdef Py_ssize_t k
    for k in range(value.shape[0]):
        rounded[k] = sure_floor(value[k], error[k]) if fabs(value[k]) < INFINITY else value[k]
    return np.asarray(rounded)


def steps_within_gap(double gap, const double[::1] gain, const double[::1] error):
    cdef double[::1] steps = np.empty(gain.shape[0])
    cdef Py_ssize_t k
    for k in range(gain.shape[0]):
        steps[k] = steps_within(gap, gain[k], error[k])
    return np.asarray(steps)
