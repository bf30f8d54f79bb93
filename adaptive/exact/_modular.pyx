"""The loops of an LU factorization modulo a prime below 2^30.

A triangle has ones on its diagonal. Off it, line t holds `value[k]` at `index[k]`, which is
above t, for `start[t] <= k < start[t + 1]`.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t


def subtract_outer(uint32_t[:, ::1] matrix, const int64_t[::1] rows, const int64_t[::1] left,
                   const int64_t[::1] columns, const int64_t[::1] right,
                   int64_t[::1] row_counts, int64_t[::1] column_counts, uint64_t prime):
    """Take left · right' from the block of those rows and columns, and recount its non-zeros."""
    cdef Py_ssize_t a, b
    cdef uint64_t times
    cdef uint32_t old, new
    cdef int64_t change
    with nogil:
        for a in range(rows.shape[0]):
            times = prime - left[a]
            for b in range(columns.shape[0]):
                old = matrix[rows[a], columns[b]]
                new = (old + times * right[b]) % prime
                matrix[rows[a], columns[b]] = new
                change = <int64_t>(new != 0) - <int64_t>(old != 0)
                row_counts[rows[a]] += change
                column_counts[columns[b]] += change


def solve(lower, const int64_t[::1] inverses, upper, int64_t[::1] x, uint64_t prime):
    """Overwrite x with (L D U)⁻¹ x. L comes by columns, U by rows, and D as its inverses."""
    cdef Py_ssize_t t
    forward(lower.start, lower.index, lower.value, x, prime)
    for t in range(x.shape[0]):
        x[t] = x[t] * inverses[t] % prime
    backward(upper.start, upper.index, upper.value, x, prime)


cdef inline int64_t folded(uint64_t total, uint64_t prime) noexcept nogil:
    """Keep a sum of products below 2^62 without a division."""
    cdef uint64_t limit = 4 * prime * prime
    return total - limit if total >= limit else total


cdef void forward(const int64_t[::1] start, const int64_t[::1] index, const int64_t[::1] value,
                  int64_t[::1] x, uint64_t prime) noexcept nogil:
    cdef Py_ssize_t t, k
    cdef uint64_t times
    for t in range(x.shape[0]):
        x[t] %= prime
        times = prime - x[t]
        for k in range(start[t], start[t + 1]):
            x[index[k]] = folded(x[index[k]] + times * value[k], prime)


cdef void backward(const int64_t[::1] start, const int64_t[::1] index, const int64_t[::1] value,
                   int64_t[::1] x, uint64_t prime) noexcept nogil:
    cdef Py_ssize_t t, k
    cdef uint64_t total
    for t in range(x.shape[0] - 1, -1, -1):
        total = 0
        for k in range(start[t], start[t + 1]):
            total = folded(total + value[k] * x[index[k]], prime)
        x[t] = (x[t] + prime - total % prime) % prime
