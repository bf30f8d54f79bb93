from adaptive.lu._factor cimport Factor
from adaptive.sparse._types cimport Vector


# Overwrite `vector`, indexed by row, with A_B⁻¹ vector, indexed by position; likewise `companion`,
# unless it is NULL. `for_update` keeps what `Factor.update` needs of the entering column `vector`.
cdef int solve(Factor factor, Vector* vector, bint for_update, Vector* companion) except -1 nogil

# Overwrite `vector`, indexed by position, with A_B⁻ᵀ vector, indexed by row.
# `for_update` keeps what `Factor.update` needs of a leaving position's unit vector.
cdef int solve_transposed(Factor factor, Vector* vector, bint for_update) except -1 nogil
