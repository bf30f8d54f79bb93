cimport cython

from adaptive.engine._state cimport State
from adaptive.sparse._types cimport index_t
from adaptive.integer._domain cimport Domain


cdef struct Estimate:
    double value
    double error  # the true figure is at most value + error


@cython.final
cdef class Pruning:
    cdef State s
    cdef Domain domain
    cdef const unsigned char[::1] is_branched  # the LP follows the domain in these columns
    cdef const double[::1] unit  # x = unit · χ
    # Among entries of extreme range a tiny gain may be real, so it counts as noise only if its own
    # terms have cancelled. Elsewhere that would doubt most nodes, for the noise in the multipliers.
    cdef bint is_strict
    cdef double[::1] length  # by column: the sum of its entries' magnitudes
    cdef double[::1] multipliers  # by row: those in hand, without their noise
    cdef double largest  # of their magnitudes

    # The last proof has the gains cost_share · c + sign · A'y, and holds with so much to spare.
    cdef double cost_share, sign, spare

    # The most that c'x can be within the node's bounds, by the potentials. δ must be true.
    cdef Estimate bound(self) noexcept
    # Bound the error of δ_j, after `bound`.
    cdef double gain_error(self, index_t j) noexcept
    # Tell if the row of A_B⁻¹ in hand is a Farkas ray for the node.
    cdef bint is_farkas_ray(self) noexcept
    # Bound what the last proof loses for each unit by which a bound of the domain is loosened.
    cdef double weight(self, index_t j, bint is_upper) noexcept
