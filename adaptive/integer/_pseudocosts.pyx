"""What a unit of branching on each column has cost so far, downwards and upwards."""

cimport cython
from libc.math cimport floor

from adaptive.sparse._types cimport index_t, larger
from adaptive.integer._domain cimport Domain

import numpy as np

cdef double INTEGRAL = 1e-6  # a value this near to a whole number is first tried as that number


@cython.final
cdef class Pseudocosts:
    cdef Domain domain
    cdef const index_t[::1] integers
    # By direction, then by column; the last entry is for all columns together.
    cdef double[:, ::1] total, count, cutoffs

    def __cinit__(self, Domain domain not None):
        self.domain = domain
        self.integers = np.flatnonzero(domain.integer).astype(np.int32)
        self.total, self.count, self.cutoffs = np.zeros((3, 2, domain.n + 1))

    def learn(self, index_t j, bint up, double distance, double rise):
        """A move by `distance` has raised the bound by `rise`."""
        cdef index_t k
        for k in (j, self.domain.n):
            self.total[up, k] += larger(rise, 0.0) / larger(distance, INTEGRAL)
            self.count[up, k] += 1

    def learn_cutoff(self, index_t j, bint up):
        self.cutoffs[up, j] += 1

    def is_reliable(self, index_t j, double needed):
        return min(self.count[0, j] + self.cutoffs[0, j],
                   self.count[1, j] + self.cutoffs[1, j]) >= needed

    def candidates(self, const double[::1] x, Py_ssize_t most):
        """Return up to `most` fractional columns as (score, column), the best first."""
        cdef index_t k, j
        cdef double merit, least = -1.0
        cdef list best = []
        for k in range(self.integers.shape[0]):
            j = self.integers[k]
            if is_fractional(self.domain, j, x[j]):
                merit = score(self, j, expected(self, j, False, x[j]),
                              expected(self, j, True, x[j]))
                if merit > least:
                    best.append((merit, j))
                    if len(best) > 2 * most:
                        best = sorted(best, reverse=True)[:most]
                        least = best[most - 1][0]
        best.sort(reverse=True)
        return best[:most]

    def score(self, index_t j, double down, double up):
        return score(self, j, down, up)

    def fractional(self, const double[::1] x):
        cdef index_t k
        return np.array([self.integers[k] for k in range(self.integers.shape[0])
                         if is_fractional(self.domain, self.integers[k], x[self.integers[k]])],
                        np.intp)


cdef inline bint is_fractional(Domain domain, index_t j, double x) noexcept:
    return domain.lower[j] < x < domain.upper[j] and INTEGRAL < x - floor(x) < 1 - INTEGRAL


cdef inline double mean_cost(Pseudocosts self, index_t j, bint up) noexcept:
    if self.count[up, j] == 0:
        j = self.domain.n
    return self.total[up, j] / self.count[up, j] if self.count[up, j] else 1.0


cdef inline double expected(Pseudocosts self, index_t j, bint up, double x) noexcept:
    return mean_cost(self, j, up) * (floor(x) + 1 - x if up else x - floor(x))


cdef inline double score(Pseudocosts self, index_t j, double down, double up) noexcept:
    """The product of the two rises.

    Each is raised a little, or a column with no rise on one side would count for nothing however
    large the other; and the more, the more often that side has been cut off.
    """
    cdef index_t n = self.domain.n
    cdef double usual = larger(0.5 * (mean_cost(self, n, False) + mean_cost(self, n, True)), 1e-9)
    return (down + usual * bonus(self, j, False)) * (up + usual * bonus(self, j, True))


cdef inline double bonus(Pseudocosts self, index_t j, bint up) noexcept:
    return 0.1 + 0.5 * self.cutoffs[up, j] / (self.cutoffs[up, j] + self.count[up, j] + 1)
