"""Least-squares projections on the equations, which give a plan and a bound long before the end.

Distance is weighed so that columns near a bound hardly move. Once the residuals are small beside
μ, the projection stays within the bounds. The iterate itself is left as it was.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from adaptive.interior._iterate cimport Unknowns, add
from adaptive.interior._system cimport FIXED
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t, larger, smaller

cdef enum:
    ROUNDS = 6  # of purification, each with a factorization
    PROJECTIONS = 6  # in each

cdef double TIGHT = 0.25  # of its distance: a bound binds if a projection leaves less than this
# A distance weighs as if it lay between these, so that the regularisation can be next to nothing.
cdef double NEAREST = 1e-4, FURTHEST = 1.0, DELTA = 1e-14
cdef double SETTLED = 1e-14  # of x: the rows' error at which to stop


def projected(System system not None):
    """Return x and u, in the weights of the last Newton step, whose factor serves again."""
    cdef Iterate it = system.it
    cdef Arena arena = Arena()
    cdef Unknowns kept = it.at
    if not system.is_factorized:
        system.factorize()
    try:
        it.at = copy_of(arena, it)
        for _ in range(2):
            project_plan(system, it)
            project_potentials(system, it)
            it.measure()
        return it.plan(), it.potentials()
    finally:
        it.at = kept
        it.measure()


def purified(System system not None):
    """Return an x that lies exactly on the bounds that projections drive it to.

    Many models have bounds that bind in every plan, so that no plan is interior.
    """
    cdef Iterate it = system.it
    cdef Arena arena = Arena()
    cdef Unknowns kept = it.at
    try:
        it.at = copy_of(arena, it)
        with nogil:
            purify(system, it, it.at.z)
        return it.plan()
    finally:
        it.at = kept
        it.measure()


cdef Unknowns copy_of(Arena arena, Iterate it) except *:
    return Unknowns(copied(arena, it.at.x, it.n), copied(arena, it.at.y, it.m),
                    copied(arena, it.at.s, it.bounds), copied(arena, it.at.z, it.bounds))


cdef double* copied(Arena arena, const double* source, index_t size) except NULL:
    return <double*>memcpy(arena.doubles(size), source, size * sizeof(double))


cdef int purify(System system, Iterate it, double* before) except -1 nogil:
    cdef index_t k
    cdef double distance
    if system.is_factorized:
        memcpy(before, it.at.s, it.bounds * sizeof(double))
        project_plan(system, it)
        pin_tight(it, before)
    for _ in range(ROUNDS):
        for k in range(it.bounds):
            before[k], distance = it.at.s[k], larger(smaller(it.at.s[k], FURTHEST), NEAREST)
            system.weight[k] = 1.0 / (distance * distance) if it.at.s[k] > 0 else FIXED
        system.factorize_weights(0.01, DELTA)
        if not needs_new_weights(system, it, before):
            break
    return 0


cdef bint needs_new_weights(System system, Iterate it, const double* before) except -1 nogil:
    """Project and pin in turn, on one factor, until the equations hold or it stops paying."""
    cdef double error = INFINITY
    cdef index_t pinned = 0
    it.measure()
    for _ in range(PROJECTIONS):
        project_plan(system, it)
        pinned = pin_tight(it, before)
        it.measure()
        if it.primal_error <= SETTLED * (1.0 + it.x_size):
            return False
        if not it.primal_error < 0.5 * error:
            break
        error = it.primal_error
    return pinned > 0


cdef index_t pin_tight(Iterate it, const double* before) noexcept nogil:
    """Put x on each bound that it has nearly reached or passed; return how many are new."""
    cdef index_t k, count = 0
    for k in range(it.bounds):
        if before[k] == 0.0 or it.at.s[k] < TIGHT * before[k]:
            count += before[k] != 0.0
            it.at.x[it.column[k]], it.at.s[k] = it.limit[k], 0.0
    return count


cdef int project_plan(System system, Iterate it) except -1 nogil:
    cdef Unknowns* d = &system.correction
    cdef index_t k
    memset(system.f, 0, it.n * sizeof(double))
    for k in range(it.bounds):
        system.f[it.column[k]] -= it.sign[k] * system.weight[k] * it.bound_residual[k]
    system.solve(it.row_residual, d)
    add(it.at.x, 1.0, d.x, it.n)
    for k in range(it.bounds):
        it.at.s[k] += it.sign[k] * d.x[it.column[k]] - it.bound_residual[k]
    return 0


cdef int project_potentials(System system, Iterate it) except -1 nogil:
    cdef Unknowns* d = &system.correction
    cdef index_t k
    memcpy(system.f, it.cost_residual, it.n * sizeof(double))
    memset(system.row_misses, 0, it.m * sizeof(double))
    system.solve(system.row_misses, d)
    add(it.at.y, 1.0, d.y, it.m)
    for k in range(it.bounds):
        it.at.z[k] -= system.weight[k] * it.sign[k] * d.x[it.column[k]]
    return 0
