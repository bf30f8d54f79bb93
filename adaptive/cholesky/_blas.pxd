# The BLAS routines that the factorization needs. Matrices lie column by column.

cdef int load() except -1
# C ← alpha A B' + beta C, where C is m by n and A has k columns.
cdef void gemm(int m, int n, int k, double alpha, const double* a, int lda, const double* b,
               int ldb, double beta, double* c, int ldc) noexcept nogil
# y ← alpha A x + beta y, or with A' if `transposed`. A is m by n.
cdef void gemv(bint transposed, int m, int n, double alpha, const double* a, int lda,
               const double* x, double beta, double* y) noexcept nogil
# x ← L⁻¹ x, or with L' if `transposed`. L has a unit diagonal.
cdef void trsv(bint transposed, int n, const double* lower, int lda, double* x) noexcept nogil
