cimport cython

from adaptive.lu._pivots cimport Pivots
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport Lines, index_t


cdef struct Buckets:
    # Lines grouped by length, in doubly linked lists. `previous` of a head is -2 - length.
    index_t* first
    index_t* following
    index_t* previous


@cython.final
cdef class Nucleus:
    # What is left of a support once its singletons are gone.
    cdef Arena arena  # also owns the pools of the `Pivots`
    cdef Meter meter  # if any: it may stop an elimination, and the factors are then lost
    cdef index_t m
    cdef double threshold  # a pivot is at least this share of its column's largest entry
    cdef double singular  # that of the `Pivots`
    cdef double effort  # entries visited by the last elimination
    cdef Lines columns  # by position
    cdef Lines rows  # the pattern alone
    cdef Buckets column_buckets, row_buckets
    cdef double* largest  # by position; negative when not known
    cdef double* multiplier  # by row, for the current pivot
    cdef index_t* seen  # by row: the last visit that met it
    cdef index_t visit
    cdef index_t pivot_row, pivot_position

    # Eliminate the rows and positions that `pivots` lacks. Dependent ones stay uneliminated.
    cdef int eliminate(self, const Lines* matrix, Pivots* pivots) except -1 nogil
