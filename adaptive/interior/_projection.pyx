"""Least-squares projections on the equations: the starting point, and a plan long before the end."""

from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy, memset

from adaptive.interior._iterate cimport Iterate, Unknowns, add
from adaptive.interior._system cimport System
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t, larger

cdef double LEAST_SHIFT = 0.01


def start(System system not None):
    """Move to the least solutions of the equations, and from there well inside the bounds."""
    cdef Iterate it = system.it
    cdef Unknowns d = system.correction
    with nogil:
        system.factorize_evenly()
        it.measure()
        project_plan(system, it, &d)
        project_potentials(system, it, &d)
        it.measure()
        shift_inside(it)
        it.measure()
        system.is_factorized = False


def projected(System system not None, int rounds):
    """Return the nearest x and u that keep the equations, and leave the iterate as it is.

    Distance is weighed as in the last Newton step, so columns near a bound hardly move. Once the
    residuals are small beside μ, x is a plan and u gives a bound.
    """
    cdef Iterate it = system.it
    cdef Arena arena = Arena()
    cdef Unknowns kept = it.at, d = system.correction
    if not system.is_factorized:
        system.factorize()
    try:
        it.at = Unknowns(copied(arena, kept.x, it.n), copied(arena, kept.y, it.m),
                         copied(arena, kept.s, it.bounds), copied(arena, kept.z, it.bounds))
        for _ in range(rounds):
            project_plan(system, it, &d)
            project_potentials(system, it, &d)
            it.measure()
        return it.plan(), it.potentials()
    finally:
        it.at = kept
        it.measure()


cdef double* copied(Arena arena, const double* source, index_t size) except NULL:
    return <double*>memcpy(arena.doubles(size), source, size * sizeof(double))


cdef int project_plan(System system, Iterate it, Unknowns* d) except -1 nogil:
    cdef index_t k
    memset(system.f, 0, it.n * sizeof(double))
    for k in range(it.bounds):
        system.f[it.column[k]] -= it.sign[k] * system.weight[k] * it.bound_residual[k]
    system.solve(it.row_residual, d)
    add(it.at.x, 1.0, d.x, it.n)
    for k in range(it.bounds):
        it.at.s[k] += it.sign[k] * d.x[it.column[k]] - it.bound_residual[k]
    return 0


cdef int project_potentials(System system, Iterate it, Unknowns* d) except -1 nogil:
    cdef index_t k
    memcpy(system.f, it.cost_residual, it.n * sizeof(double))
    memset(system.row_misses, 0, it.m * sizeof(double))
    system.solve(system.row_misses, d)
    add(it.at.y, 1.0, d.y, it.m)
    for k in range(it.bounds):
        it.at.z[k] -= system.weight[k] * it.sign[k] * d.x[it.column[k]]
    return 0


cdef void shift_inside(Iterate it) noexcept nogil:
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
        at.s[k] += 0.25 * products / z_sum
        at.z[k] += 0.25 * products / s_sum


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
