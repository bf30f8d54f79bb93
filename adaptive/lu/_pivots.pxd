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
