cimport cython
from libc.stdint cimport uint64_t

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, Packed, index_t


cdef extern from *:
    """
    #define LEAST_EFFICACY 1e-5
    """
    const double LEAST_EFFICACY  # the distance by which a cut must cut a point off


cdef struct Record:
    double right, norm
    uint64_t key  # the same for multiples of a row
    index_t age  # selections since the cut was last selected or tight


@cython.final
cdef class Pool:
    # Cuts `row'x <= right`, whether they are in the LP or not.
    cdef Arena arena
    cdef Lines cuts
    cdef Record* records
    cdef dict places  # by key
    cdef readonly index_t count
    cdef index_t most, most_entries
    cdef index_t n

    # Return whether the cut is new, and there was room for it.
    cdef bint add(self, const Packed* row, double right) except -1
