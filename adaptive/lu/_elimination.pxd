cimport cython

from adaptive.lu._markowitz cimport Nucleus
from adaptive.lu._pivots cimport Pivots
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t


@cython.final
cdef class Elimination:
    # Slots [0, slack_end) hold slacks, [slack_end, upper_end) column singletons,
    # [upper_end, nucleus_begin) row singletons, and [rank, m) slacks put in for dependent columns.
    cdef Arena arena
    cdef Nucleus nucleus
    cdef Pivots pivots
    cdef index_t m, slack_end, upper_end, nucleus_begin, rank
    cdef Lines columns, rows  # the support without its slacks and their rows
    cdef index_t* counts
    cdef index_t* queue

    # Eliminate the columns `support` of `matrix`, whose column `first_slack + i` is the unit
    # vector i. Dependent columns, and any -1, are overwritten in `support` with slacks.
    cdef int run(self, const Lines* matrix, index_t first_slack, index_t* support) except -1 nogil
