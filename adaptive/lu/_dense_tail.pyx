"""Gaussian elimination with partial pivoting, for a nucleus that has filled in."""

from libc.math cimport fabs
from libc.stdlib cimport calloc, free

from adaptive.lu._pivots cimport record_pivot
from adaptive.sparse._meter cimport spend
from adaptive.sparse._types cimport NOISE, append, open_line


cdef struct Square:
    Py_ssize_t size
    double* entry  # column by column
    index_t* row  # what each of its rows and columns stands for
    index_t* position


cdef int eliminate_densely(Arena arena, const Lines* columns, index_t m, Pivots* pivots,
                           Meter meter) except -1 nogil:
    cdef Py_ssize_t k, done = 0, size = m - pivots.count
    arena.reserve(&pivots.multipliers, size * size // 2)
    arena.reserve(&pivots.remainders, size * size // 2)
    cdef double* entry = <double*>calloc(size * size + size + m, sizeof(double))
    if entry == NULL:
        with gil:
            raise MemoryError("the model needs more memory than there is")
    cdef index_t* indices = <index_t*>(entry + size * size)
    cdef Square square = Square(size, entry, indices, indices + size)
    load(&square, columns, m, pivots, indices + 2 * size)
    try:
        for k in range(size):
            if bring_up_pivot(&square, k, done, pivots.singular):
                eliminate_column(&square, k, done, pivots)
                done += 1
            if meter is not None:
                spend(meter, 0.4 * (size - k) * (size - done))
    finally:
        free(entry)
    return 0


cdef void load(Square* square, const Lines* columns, index_t m, const Pivots* pivots,
               index_t* local_row) noexcept nogil:
    cdef index_t i, p, place
    cdef Py_ssize_t k = 0
    for i in range(m):
        if pivots.slot_of_row[i] < 0:
            square.row[k], local_row[i] = i, k
            k += 1
    k = 0
    for p in range(m):
        if pivots.slot_of_position[p] < 0:
            square.position[k] = p
            for place in range(columns.start[p], columns.end[p]):
                square.entry[k * square.size + local_row[columns.index[place]]] = (
                    columns.value[place]
                )
            k += 1


cdef bint bring_up_pivot(Square* square, Py_ssize_t k, Py_ssize_t top,
                         double singular) noexcept nogil:
    """Swap column k's largest entry into row `top`; False if the column is dependent."""
    cdef double* column = square.entry + k * square.size
    cdef Py_ssize_t i, best = top
    for i in range(top, square.size):
        if fabs(column[i]) > fabs(column[best]):
            best = i
    if not fabs(column[best]) >= singular:
        return False
    square.row[top], square.row[best] = square.row[best], square.row[top]
    for _ in range(k, square.size):
        column[top], column[best] = column[best], column[top]
        column += square.size
    return True


cdef void eliminate_column(Square* square, Py_ssize_t k, Py_ssize_t top,
                           Pivots* pivots) noexcept nogil:
    cdef Py_ssize_t i, j, size = square.size
    cdef double* multiplier = square.entry + k * size
    cdef double* column
    cdef double entry, pivot = multiplier[top]
    cdef index_t slot = record_pivot(pivots, square.row[top], square.position[k], pivot)
    open_line(&pivots.multipliers, slot, size - top - 1)
    for i in range(top + 1, size):
        multiplier[i] = multiplier[i] / pivot if fabs(multiplier[i]) > NOISE else 0.0
        if multiplier[i] != 0.0:
            append(&pivots.multipliers, slot, square.row[i], multiplier[i])
    open_line(&pivots.remainders, slot, size - k - 1)
    for j in range(k + 1, size):
        column = square.entry + j * size
        entry = column[top]
        if fabs(entry) > NOISE:
            append(&pivots.remainders, slot, square.position[j], entry)
            for i in range(top + 1, size):
                column[i] -= entry * multiplier[i]
