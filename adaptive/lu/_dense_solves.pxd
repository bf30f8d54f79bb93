from adaptive.lu._factor cimport Factor
from adaptive.sparse._types cimport Vector


# As in `_solves`. `companion`, unless NULL, is solved too, at little extra cost.
cdef int solve_densely(Factor factor, Vector* vector, bint for_update,
                       Vector* companion) except -1 nogil
cdef int solve_transposed_densely(Factor factor, Vector* vector, bint for_update) except -1 nogil
