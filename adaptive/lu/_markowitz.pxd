cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport Lines, index_t


cdef struct Pivots:
    # Gaussian elimination as it happened. Step k is called slot k.
    double singular  # a column with no larger entry left counts as dependent on the others
    index_t count
    index_t* row  # by slot
    index_t* position  # by slot: the place in the support of the pivot's column
    double* value  # by slot
    index_t* slot_of_row  # -1 until eliminated
    index_t* slot_of_position  # -1 until eliminated
    Lines multipliers  # by slot: the column of L, indexed by row
    Lines remainders  # by slot, in the nucleus only: the row of U, indexed by position


cdef struct Buckets:
    # Lines grouped by length, in doubly linked lists. `previous` of a head is -2 - length.
    index_t* first
    index_t* following
    index_t* previous


cdef inline index_t record_pivot(Pivots* pivots, index_t row, index_t position,
                                 double value) noexcept nogil:
    cdef index_t slot = pivots.count
    pivots.row[slot] = row
    pivots.position[slot] = position
    pivots.value[slot] = value
    pivots.slot_of_row[row] = slot
    pivots.slot_of_position[position] = slot
    pivots.count = slot + 1
    return slot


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
