cimport cython

from adaptive.engine._state cimport State
from adaptive.integer._domain cimport Domain
from adaptive.integer._pruning cimport Pruning
from adaptive.sparse._types cimport index_t

cpdef enum Finding:
    SOLVED
    CUT_OFF  # infeasible, or no better than the cutoff; `pruning` holds the proof
    UNFINISHED
    DOUBTFUL


@cython.final
cdef class Relaxation:
    cdef State s
    cdef Domain domain
    cdef Pruning pruning
    cdef object loop
    cdef const double[::1] cost, unit  # x = unit · χ
    cdef const index_t[::1] integers
    cdef double objective_scale, constant
    cdef bint gains_stale
    cdef double[::1] values
    cdef readonly object x  # as of the last SOLVED
    cdef public double bound  # on the node; an estimate if UNFINISHED
    cdef readonly Py_ssize_t made  # iterations of the last solve

    # Solve within the domain's present bounds.
    cpdef int solve(self, double cutoff, Py_ssize_t most_iterations) except -1
    # After SOLVED: a column may leave its bound only until its gain has eaten the gap.
    cdef int fix_by_gains(self, double cutoff) except -1
    # Tell if x still keeps the integer columns' bounds.
    cdef bint fits_domain(self) noexcept
    cpdef bytes save(self)
    cpdef restore(self, bytes packed)
