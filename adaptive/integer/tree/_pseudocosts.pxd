cimport cython
from libc.math cimport floor

from adaptive.integer.tree._conflicts cimport Conflicts
from adaptive.integer._domain cimport Domain
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t


cdef struct History:
    # Of the branches on one column in one direction.
    double rise, solved  # the sum of the bound's rises for each unit, and their number
    double cutoffs
    double inferences, propagated  # the sum of the bounds that followed, and their number


@cython.final
cdef class Pseudocosts:
    cdef Arena arena
    cdef Domain domain
    cdef Conflicts conflicts
    cdef const index_t[::1] integers
    cdef History* histories  # at 2j + up
    cdef History overall

    # A move by `distance` has raised the bound by `rise`.
    cdef void learn(self, index_t j, bint up, double distance, double rise) noexcept
    cdef void learn_cutoff(self, index_t j, bint up) noexcept
    cdef void learn_inferences(self, index_t j, bint up, double count) noexcept
    cdef double observations(self, index_t j) noexcept
    # The rise of the bound that a branch at x is expected to bring.
    cdef double expected(self, index_t j, bint up, double x) noexcept
    cdef double score(self, index_t j, double down, double up) noexcept


cdef inline bint is_fractional(Domain domain, index_t j, double x) noexcept:
    """A value within 1e-6 of a whole number is first tried as that number."""
    return domain.lower[j] < x < domain.upper[j] and 1e-6 < x - floor(x) < 1 - 1e-6


cdef inline double distance(double x, bint up) noexcept:
    return floor(x) + 1 - x if up else x - floor(x)
