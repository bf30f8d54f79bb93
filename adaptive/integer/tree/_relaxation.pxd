cimport cython

from adaptive.engine._state cimport State
from adaptive.integer._domain cimport Domain
from adaptive.integer.tree._pruning cimport Pruning
from adaptive.sparse._types cimport index_t

cpdef enum Finding:
    SOLVED
    CUT_OFF  # infeasible, or no better than the cutoff; `pruning` holds the proof
    UNFINISHED
    DOUBTFUL


@cython.final
@cython.no_gc
cdef class SavedSupport:
    cdef bytes packed  # the weights, the support, and a bit for each target at an upper bound
    cdef object row_ids  # of the added rows that the LP had then


@cython.final
cdef class Relaxation:
    cdef State s
    cdef Domain domain
    cdef Pruning pruning
    cdef object loop
    cdef const double[::1] cost, unit  # x = unit · χ
    cdef const index_t[::1] integers
    cdef const index_t[::1] branched  # the columns whose bounds follow the domain's
    cdef object is_branched
    cdef bint is_strict
    cdef readonly object row_ids  # the lasting ids of the last rows, which come and go
    cdef index_t[::1] idle  # for each of those, the solves since it last was binding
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
    cpdef SavedSupport save(self)
    cpdef restore(self, SavedSupport saved)
