cimport cython

from adaptive.integer.tree._pseudocosts cimport Pseudocosts
from adaptive.integer.tree._quick_lp cimport QuickLP
from adaptive.integer.tree._relaxation cimport SavedSupport
from adaptive.sparse._types cimport index_t

cdef enum:
    MOST_CANDIDATES = 30


cdef struct Split:
    index_t column  # or -1
    double at  # not whole
    bint up  # the direction to take first
    bint is_forced  # the other is known to hold no better plan


cdef struct Candidate:
    double score, x
    index_t column


@cython.final
cdef class Brancher:
    cdef QuickLP node_lp
    cdef Pseudocosts pseudocosts
    cdef Candidate candidates[MOST_CANDIDATES + 1]  # the best first
    cdef Py_ssize_t began, spent  # iterations: before the tree, and of strong branching
    cdef double rounding_cost  # what making x whole is expected to add to the bound
    cdef double rises[2]  # of the last probes, by direction
    cdef SavedSupport support  # the node's, once it has been saved

    # For the node just solved. The LP is left on its support, but not solved.
    cdef Split choose(self) except *
