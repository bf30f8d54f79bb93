from adaptive.lu._factor cimport Factor
from adaptive.sparse._types cimport Vector


# As in `_solves`, but these give up, with `vector` as it was, once they have spent `budget`.
cdef bint solve_sparsely(Factor factor, Vector* vector, bint for_update,
                         Py_ssize_t budget) noexcept nogil
cdef bint solve_transposed_sparsely(Factor factor, Vector* vector, bint for_update,
                                    Py_ssize_t budget) noexcept nogil

# Keep what `Factor.update` needs of an entering column, after the leaving position has been solved
# for an update. Return the solved column's entry there, which costs far less than all of it.
cdef double find_spike(Factor factor, const Vector* vector) noexcept nogil

cdef enum:
    # Rough processor cycles. Most of a slot's go on branches that cannot be predicted.
    SLOT_COST = 30
    ENTRY_COST = 2
