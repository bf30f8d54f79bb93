from adaptive.integer.tree._conflicts cimport Conflicts
from adaptive.integer._domain cimport Domain
from adaptive.integer.tree._pseudocosts cimport Pseudocosts
from adaptive.integer.tree._relaxation cimport Relaxation
from adaptive.sparse._types cimport index_t


cdef class QuickLP:
    cdef readonly Relaxation lp
    cdef readonly Domain domain
    cdef readonly Conflicts conflicts
    cdef readonly Pseudocosts pseudocosts
    cdef readonly Py_ssize_t patience  # iterations
    cdef object store, limits, grid
    cdef double given_cutoff, lowered_cutoff

    # The incumbent's, lowered to the grid on which the objectives of this problem lie.
    cpdef double cutoff(self) except? -1
    # Put column j above or below `at`, which is not whole; False if the rows rule that out.
    cpdef bint branch(self, index_t j, double at, bint up) except -1
    # Propagate, and learn from a failure.
    cpdef bint propagate(self) except -1
    # Solve the LP and fix columns by their gains; False if the node holds no better plan.
    # It may raise `Unsolved`.
    cpdef bint solve(self) except -1
    cpdef int try_solving(self, Py_ssize_t most_iterations) except -1
    cdef int learn_from_cutoff(self) except -1
    # Solve the LP alone, within the patience; return a `Finding`.
    cpdef int finish(self) except -1
