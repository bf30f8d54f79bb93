cimport cython

from adaptive.integer.tree._clauses cimport Clauses, Literal
from adaptive.integer._domain cimport Domain
from adaptive.integer.tree._pruning cimport Pruning
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t


cdef struct Cause:
    # A change that a proof has used, and what the proof would lose without it.
    index_t place
    double weight, loss


@cython.final
cdef class Conflicts:
    cdef Arena arena
    cdef Domain domain
    cdef readonly Clauses clauses
    cdef char* is_marked  # by place on the trail: the conflict in hand holds that change
    cdef Py_ssize_t capacity
    cdef index_t marked, top  # how many are marked, and a place that no mark is above
    cdef index_t level, in_level  # the place of the last decision, and the marks from there on
    cdef Cause* causes
    cdef Literal* literals
    cdef Py_ssize_t* taken  # by bound: the last conflict that had a literal on it
    cdef index_t longest  # clause
    cdef double* activity  # by bound: its part in recent conflicts (VSIDS)
    cdef double total_activity, bump
    cdef public object check  # for tests: it is given each clause as (bound, value) pairs

    # Learn from a propagation that has just failed.
    cdef int analyse_failure(self) except -1
    # Learn from the proof that has just cut off an LP.
    cdef int analyse_proof(self, Pruning proof) except -1
