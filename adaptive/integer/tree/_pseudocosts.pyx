"""What branching on each column has brought so far, downwards and upwards."""

cimport cython

from adaptive.sparse._types cimport larger

import numpy as np


@cython.final
cdef class Pseudocosts:
    def __cinit__(self, Domain domain not None, Conflicts conflicts not None):
        self.arena, self.domain, self.conflicts = Arena(), domain, conflicts
        self.integers = np.flatnonzero(domain.integer).astype(np.int32)
        self.histories = <History*>self.arena.take(2 * domain.n, sizeof(History))

    def fractional(self, const double[::1] x):
        cdef index_t k
        return np.array([self.integers[k] for k in range(self.integers.shape[0])
                         if is_fractional(self.domain, self.integers[k], x[self.integers[k]])],
                        np.intp)

    cdef void learn(self, index_t j, bint up, double distance, double rise) noexcept:
        rise = larger(rise, 0.0) / larger(distance, 1e-6)
        self.histories[2 * j + up].rise += rise
        self.histories[2 * j + up].solved += 1
        self.overall.rise += rise
        self.overall.solved += 1

    cdef void learn_cutoff(self, index_t j, bint up) noexcept:
        self.histories[2 * j + up].cutoffs += 1

    cdef void learn_inferences(self, index_t j, bint up, double count) noexcept:
        self.histories[2 * j + up].inferences += count
        self.histories[2 * j + up].propagated += 1
        self.overall.inferences += count
        self.overall.propagated += 1

    cdef double observations(self, index_t j) noexcept:
        cdef const History* both = self.histories + 2 * j
        return min(both[0].solved + both[0].cutoffs, both[1].solved + both[1].cutoffs)

    cdef double expected(self, index_t j, bint up, double x) noexcept:
        cdef const History* history = self.histories + 2 * j + up
        return mean_rise(history if history.solved else &self.overall) * distance(x, up)

    cdef double score(self, index_t j, double down, double up) noexcept:
        """The product of the two rises.

        Each is raised a little, or a column with no rise on one side would count for nothing
        however large the other. That bonus decides where the bound does not move.
        """
        cdef double usual = larger(mean_rise(&self.overall), 1e-9)
        return (down + usual * bonus(self, j, False)) * (up + usual * bonus(self, j, True))


cdef inline double mean_rise(const History* history) noexcept:
    return history.rise / history.solved if history.solved else 1.0


cdef inline double mean_inferences(const History* history) noexcept:
    return history.inferences / history.propagated if history.propagated else 1.0


cdef inline double bonus(Pseudocosts self, index_t j, bint up) noexcept:
    """It grows with the side's cutoffs, its inferences and its part in conflicts."""
    cdef const History* history = self.histories + 2 * j + up
    cdef const History* overall = &self.overall
    cdef double cutoffs = history.cutoffs / (history.cutoffs + history.solved + 1)
    cdef double inferences = standing(mean_inferences(history if history.propagated else overall),
                                      mean_inferences(overall))
    cdef double conflicts = standing(self.conflicts.activity[j if up else self.domain.n + j],
                                     self.conflicts.total_activity / self.integers.shape[0])
    return 0.01 + 0.1 * cutoffs + 0.04 * inferences + 0.2 * conflicts


cdef inline double standing(double value, double usual) noexcept:
    """Map a figure to [0, 1), and the usual one to a half."""
    return value / (value + usual + 1e-100)
