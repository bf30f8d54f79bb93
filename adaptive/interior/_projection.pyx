"""Least-squares projections on the equations: the starting point, and a plan long before the end."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from adaptive.interior._iterate cimport Iterate, Unknowns, add
from adaptive.interior._system cimport System
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t, larger

import os
def P(n, v): return float(os.environ.get(n, v))
cdef double S0 = P("S0", 0.01), Z0 = P("Z0", 0.01), MODE = P("MODE", 0), C1 = P("C1", 1), C2 = P("C2", 0.5)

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
    """Mehrotra's shifts: first until all s and z are positive, and then to even out s z."""
    cdef Unknowns at = it.at
    cdef index_t j, k
    cdef double s_shift = 0.0, z_shift = 0.0, s_sum = 0.0, z_sum = 0.0, products = 0.0
    cdef double sq = 0.0, zq = 0.0
    for k in range(it.bounds):
        j = it.column[k]
        at.z[k] = it.sign[k] * it.cost_residual[j]
        if it.upper[j] - it.lower[j] < INFINITY:
            at.z[k] = larger(at.z[k], 0.0)
        s_shift, z_shift = larger(s_shift, -at.s[k]), larger(z_shift, -at.z[k])
        sq += larger(0.0, -at.s[k]) ** 2
        zq += larger(0.0, -at.z[k]) ** 2
    if MODE == 1:
        s_shift, z_shift = C1 * (sq / (it.bounds + 1)) ** 0.5, C1 * (zq / (it.bounds + 1)) ** 0.5
    if MODE == 2:
        s_shift, z_shift = C1 * s_shift, C1 * z_shift
    for k in range(it.bounds):
        if MODE:
            at.s[k], at.z[k] = abs(at.s[k]), abs(at.z[k])
        at.s[k] += 1.5 * s_shift + S0
        at.z[k] += 1.5 * z_shift + Z0
        s_sum, z_sum, products = s_sum + at.s[k], z_sum + at.z[k], products + at.s[k] * at.z[k]
    for k in range(it.bounds):
        at.s[k] += C2 * products / z_sum
        at.z[k] += C2 * products / s_sum
