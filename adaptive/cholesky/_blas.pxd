# The one BLAS routine that the factorization needs. Matrices lie column by column.

cdef int load() except -1
# C ← alpha A B' + beta C, where C is m by n and A has k columns.
cdef void gemm(int m, int n, int k, double alpha, const double* a, int lda, const double* b,
               int ldb, double beta, double* c, int ldc) noexcept nogil
