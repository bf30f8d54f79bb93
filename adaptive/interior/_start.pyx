"""The starting point of the interior method."""

from libc.math cimport INFINITY, fabs, sqrt

from adaptive.interior._iterate cimport Iterate, Unknowns
from adaptive.interior._projection cimport project_plan, project_potentials
from adaptive.interior._system cimport System
from adaptive.sparse._types cimport index_t, larger, smaller

cdef double LEAST_SHIFT = 0.01


def start(System system not None, double depth):
    """Move to the least solutions of the equations, and from there inside the bounds.

    `depth` multiplies all s and z. They should be no smaller than the optimum's.
    """
    cdef Iterate it = system.it
    with nogil:
        reset(system, it)
        system.factorize_weights(1.0, system.delta)
        it.measure()
        project_plan(system, it)
        project_potentials(system, it)
        it.measure()
        shift_inside(it, depth)
        it.measure()


cdef void reset(System system, Iterate it) noexcept nogil:
    cdef index_t k
    for k in range(it.n):
        it.at.x[k] = smaller(larger(0.0, it.lower[k]), it.upper[k])
    for k in range(it.m):
        it.at.y[k] = 0.0
    for k in range(it.bounds):
        it.at.s[k] = it.at.z[k] = system.weight[k] = 0.0


cdef void shift_inside(Iterate it, double depth) noexcept nogil:
    """Mirror each s and z that is negative, shift all by a typical such error, and even out s z.

    Mehrotra shifts by the worst error, which takes a sixth more iterations.
    """
    cdef Unknowns at = it.at
    cdef index_t j, k
    for k in range(it.bounds):
        j = it.column[k]
        at.z[k] = it.sign[k] * it.cost_residual[j]
        if it.upper[j] - it.lower[j] < INFINITY:
            at.z[k] = larger(at.z[k], 0.0)
    cdef double s_sum = make_positive(at.s, it.bounds), z_sum = make_positive(at.z, it.bounds)
    cdef double products = 0.0
    for k in range(it.bounds):
        products += at.s[k] * at.z[k]
    for k in range(it.bounds):
        at.s[k] = depth * (at.s[k] + 0.25 * products / z_sum)
        at.z[k] = depth * (at.z[k] + 0.25 * products / s_sum)


cdef double make_positive(double* values, index_t count) noexcept nogil:
    """Return their sum."""
    cdef double squares = 0.0, total = 0.0
    cdef index_t k
    for k in range(count):
        squares += values[k] * values[k] * (values[k] < 0)
    cdef double shift = 1.5 * sqrt(squares / (count + 1)) + LEAST_SHIFT
    for k in range(count):
        values[k] = fabs(values[k]) + shift
        total += values[k]
    return total
