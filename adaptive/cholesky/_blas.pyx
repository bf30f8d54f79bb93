"""SciPy's BLAS, reached through its table of functions, so that no build needs SciPy."""

from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.stdint cimport int64_t

ctypedef const char* flag
ctypedef const double* given
ctypedef void (*Dgemm32)(flag, flag, int*, int*, int*, given, given, int*, given, int*, given,
                         double*, int*) noexcept nogil
ctypedef void (*Dgemm64)(flag, flag, int64_t*, int64_t*, int64_t*, given, given, int64_t*, given,
                         int64_t*, given, double*, int64_t*) noexcept nogil

cdef void* dgemm
cdef int bits  # of its integers; 0 if its signature is unknown


cdef int load() except -1:
    global dgemm, bits
    from adaptive.cholesky.blas import functions, integer_bits

    capsule = functions()["dgemm"]
    cdef const char* signature = PyCapsule_GetName(capsule)
    dgemm = PyCapsule_GetPointer(capsule, signature)
    bits = integer_bits(signature.decode() if signature else "")
    return 0


cdef void gemm(int m, int n, int k, double alpha, const double* a, int lda, const double* b,
               int ldb, double beta, double* c, int ldc) noexcept nogil:
    if bits == 32:
        (<Dgemm32>dgemm)(b"N", b"T", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc)
    elif bits == 64:
        wide_gemm(m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
    else:
        plain_gemm(m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)


cdef void wide_gemm(int64_t m, int64_t n, int64_t k, double alpha, given a, int64_t lda, given b,
                    int64_t ldb, double beta, double* c, int64_t ldc) noexcept nogil:
    (<Dgemm64>dgemm)(b"N", b"T", &m, &n, &k, &alpha, a, &lda, b, &ldb, &beta, c, &ldc)


cdef void plain_gemm(int64_t m, int64_t n, int64_t k, double alpha, given a, int64_t lda, given b,
                     int64_t ldb, double beta, double* c, int64_t ldc) noexcept nogil:
    """As in BLAS, C is not read if beta is 0."""
    cdef int64_t i, j, p
    cdef double factor
    for j in range(n):
        for i in range(m):
            c[i + j * ldc] = beta * c[i + j * ldc] if beta != 0.0 else 0.0
        for p in range(k):
            factor = alpha * b[j + p * ldb]
            for i in range(m):
                c[i + j * ldc] += factor * a[i + p * lda]
