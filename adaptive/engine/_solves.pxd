from adaptive.engine._factor cimport Factor
from adaptive.engine._types cimport Vector


# Overwrite `vector`, indexed by row, with A_B⁻¹ vector, indexed by position.
# `for_update` keeps what `Factor.update` needs of an entering column.
cdef void solve(Factor factor, Vector* vector, bint for_update) noexcept nogil

# Overwrite `vector`, indexed by position, with A_B⁻ᵀ vector, indexed by row.
# `for_update` keeps what `Factor.update` needs of a leaving position's unit vector.
cdef void solve_transposed(Factor factor, Vector* vector, bint for_update) noexcept nogil
