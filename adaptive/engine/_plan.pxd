cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.engine._state cimport State
from adaptive.sparse._types cimport Vector, index_t


@cython.final
cdef class Plan:
    # The plan x = χ + scale · z, always within the bounds. A step towards χ changes only `scale`,
    # and a change of χ changes z at the same places.
    cdef Arena arena
    cdef double scale
    cdef double* offset  # z, by column, off the support
    cdef double* support_offset  # z, by position
    cdef readonly double residual  # the share of the starting Ax that is left

    # Hold x as it is, with z = x, while χ is recomputed; then `attach` it to the new χ.
    cdef void detach(self, State s) noexcept nogil
    cdef void attach(self, State s) noexcept nogil
    # Step towards χ until a bound blocks, and return the blocking position; -1 if none does.
    cdef index_t advance(self, State s) noexcept nogil


cdef inline void follow_values(Plan plan, const Vector* change, double times) noexcept nogil:
    """Keep x in place as χ_B moves by `times` · `change`."""
    cdef index_t k, r
    times /= plan.scale
    for k in range(change.count):
        r = change.index[k]
        plan.support_offset[r] -= times * change.value[r]


cdef inline void follow_target(Plan plan, index_t j, double change) noexcept nogil:
    """Keep x in place as χ_j moves off the support."""
    plan.offset[j] -= change / plan.scale


cdef inline void follow_exchange(Plan plan, State s, index_t r) noexcept nogil:
    """Call before `s.entering` takes position r."""
    plan.offset[s.support[r]] = plan.support_offset[r]
    plan.support_offset[r] = plan.offset[s.entering]
