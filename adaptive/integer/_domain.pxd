cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t


cdef struct Change:
    index_t column
    double lower, upper


@cython.final
cdef class Domain:
    # The bounds that hold at a node, and a trail of the older ones.
    cdef Arena arena
    cdef index_t m, n
    cdef Lines columns, rows
    cdef const double[::1] row_lower, row_upper
    cdef const unsigned char[::1] integer
    cdef const unsigned char[::1] is_whole_row  # it has whole coefficients on integer columns
    cdef double[::1] lower, upper
    cdef Change* trail
    cdef readonly Py_ssize_t depth  # the trail's length
    cdef Py_ssize_t capacity
    cdef index_t* queue  # a ring of the rows that have yet to see a change
    cdef char* is_queued
    cdef index_t head, waiting

    # Intersect a column's range with the given one; False if nothing is left.
    cpdef bint restrict(self, index_t j, double lower, double upper) except -1
