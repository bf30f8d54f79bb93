cimport cython
from libc.stdint cimport uint64_t

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t


cdef struct Keyed:
    uint64_t key
    index_t vertex


@cython.final
cdef class Partition:
    # The vertices are the n columns and then the rows. A cell is a stretch of `order`, and is named
    # by the place where it starts. No choice depends on the vertices' numbers, so an automorphism
    # keeps the places of the cells, and the trace.
    cdef Arena arena
    cdef index_t n, count
    cdef Lines columns, rows
    cdef index_t* order
    cdef index_t* place  # by vertex
    cdef index_t* cell  # by vertex
    cdef index_t* size  # by cell
    cdef index_t* trail  # the cells that have been split off
    cdef index_t depth  # the trail's length
    cdef uint64_t trace  # a hash of the splits since the last `single_out`
    cdef Py_ssize_t work

    cdef index_t* waiting  # a stack of the cells that have yet to split others
    cdef index_t waiting_count
    cdef char* is_waiting
    cdef uint64_t* key  # by vertex: a hash of its edges into the splitting cell, or 0
    cdef index_t* reached  # by cell: how many of its vertices, the last ones, have a key
    cdef Keyed* cells_reached
    cdef index_t reached_count
    cdef Keyed* sorted

    # Give a vertex a cell of its own, and refine.
    cdef void single_out(self, index_t v) noexcept
    cdef void undo(self, index_t depth) noexcept
