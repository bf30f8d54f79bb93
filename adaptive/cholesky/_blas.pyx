"""SciPy's BLAS, reached through its table of functions, so that no build needs SciPy."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

ctypedef const char* flag
ctypedef const double* given

cdef void (*dgemm)(flag, flag, int*, int*, int*, given, given, int*, given, int*, given, double*,
                   int*) noexcept nogil
cdef void (*dgemv)(flag, int*, int*, given, given, int*, given, int*, given, double*,
                   int*) noexcept nogil
cdef void (*dtrsv)(flag, flag, flag, int*, given, int*, double*, int*) noexcept nogil


cdef int load() except -1:
    from adaptive.cholesky.blas import functions

    table = functions()
    (<void**>&dgemm)[0] = address(table["dgemm"])
    (<void**>&dgemv)[0] = address(table["dgemv"])
    (<void**>&dtrsv)[0] = address(table["dtrsv"])
    return 0


cdef void* address(capsule) except NULL:
    return PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))


cdef void gemm(int m, int n, int k, double alpha, const double* a, int lda, const double* b,
               int ldb, double beta, double* c, int ldc) noexcept nogil:
    dgemm(b"N", b"T", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc)


cdef void gemv(bint transposed, int m, int n, double alpha, const double* a, int lda,
               const double* x, double beta, double* y) noexcept nogil:
    cdef int one = 1
    dgemv(way(transposed), &m, &n, &alpha, a, &lda, x, &one, &beta, y, &one)


cdef void trsv(bint transposed, int n, const double* lower, int lda, double* x) noexcept nogil:
    cdef int one = 1
    dtrsv(b"L", way(transposed), b"U", &n, lower, &lda, x, &one)


cdef inline flag way(bint transposed) noexcept nogil:
    if transposed:
        return b"T"
    return b"N"
