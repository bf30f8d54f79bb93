"""What all kernels share: sparse vectors and lines, their memory, and matrix products.

`_safe` is the one place where a derived bound is widened by its rounding error. It may use `core`.
"""
