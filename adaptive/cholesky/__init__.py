"""The sparse Cholesky (L D L') factorization of a quasi-definite matrix, on BLAS.

`analysis.analyse` orders the matrix and foresees the factor's size, and `_factor.Cholesky`
computes it, on the threads of `team`. It may use `core` and `sparse`.
"""
