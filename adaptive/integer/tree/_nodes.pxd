cimport cython

from adaptive.integer.tree._branching cimport Split
from adaptive.integer._domain cimport Domain
from adaptive.integer.tree._relaxation cimport SavedSupport


@cython.final
@cython.no_gc
cdef class Node:
    cdef double bound  # its parent's
    cdef double estimate  # of the best objective below it
    cdef Py_ssize_t level
    # To its parent: what `changes` gave at each node on the way, the last first, as nested pairs.
    cdef tuple path
    cdef Py_ssize_t depth  # of the trail at its parent, within the plunge that made it
    cdef SavedSupport support
    cdef Split split
    cdef object side  # the bounds that a handler has asked for, if `split` has no column
    cdef bint is_taken


@cython.final
cdef class OpenNodes:
    cdef list by_bound, by_estimate  # heaps, which may still hold nodes that have been taken
    cdef Py_ssize_t count, pushed, lap_length
    cdef double size  # in bytes

    cdef int push(self, Node node) except -1
    cdef Node pop(self, bint by_estimate)
    cdef double least_bound(self) except? -1
    # Drop the nodes whose bound reaches the cutoff.
    cdef int prune(self, double cutoff) except -1


# Return the changes since `depth` that propagation would not make again.
cdef bytes changes(Domain domain, Py_ssize_t depth)
# Make the changes of a path, with no propagation; False if they no longer fit the bounds.
cdef bint replay(Domain domain, tuple path) except -1
