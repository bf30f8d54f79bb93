from adaptive.interior._iterate cimport Iterate
from adaptive.interior._system cimport System


# Remove the primal residuals, or the dual one, by the least change in the factorized weights.
cdef int project_plan(System system, Iterate it) except -1 nogil
cdef int project_potentials(System system, Iterate it) except -1 nogil
