"""SciPy's BLAS, reached through its table of functions, so that no build needs SciPy."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer

ctypedef const char* flag
ctypedef const double* given

cdef void (*dgemm)(flag, flag, int*, int*, int*, given, given, int*, given, int*, given, double*,
                   int*) noexcept nogil


cdef int load() except -1:
    from adaptive.cholesky.blas import functions

    capsule = functions()["dgemm"]
    (<void**>&dgemm)[0] = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
    return 0


cdef void gemm(int m, int n, int k, double alpha, const double* a, int lda, const double* b,
               int ldb, double beta, double* c, int ldc) noexcept nogil:
    dgemm(b"N", b"T", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc)
