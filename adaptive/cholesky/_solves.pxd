from adaptive.cholesky._panels cimport Panel
from adaptive.sparse._types cimport index_t


# x ← (L D L')⁻¹ x. `work` has room for the tallest panel's rows.
cdef void solve(const Panel* panels, index_t count, double* x, double* work) noexcept nogil
