"""Row and column scales that bring the entries of A near 1."""

from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt

from adaptive.sparse._types cimport index_t, larger, smaller

import numpy as np

# An entry is noise if it is below the first share of the largest in its row and in its column, or
# below the second in its row while its whole column is small.
cdef double FAINT = 1e-10, LOST = 1e-15


def scales(index_t m, const index_t[::1] start, const index_t[::1] index,
           const double[::1] value, int passes):
    """Return powers of two, which add no rounding error, to multiply rows and columns by.

    Each pass divides rows, then columns, by the geometric mean of their extreme entries. A last
    one gives them unit length, so that steepest edge compares like with like. Noise is left out.
    """
    cdef double[::1] row = np.ones(m), column = np.ones(start.shape[0] - 1)
    cdef double[::1] least = np.empty(m), most = np.empty(m)
    value = without_noise(m, start, index, value)
    with nogil:
        for _ in range(passes):
            balance_rows(start, index, value, row, column, least, most)
            if balance_columns(start, index, value, row, column) < 1.2:
                break
        normalize_rows(start, index, value, row, column, most)
        normalize_columns(start, index, value, row, column)
    return np.asarray(row), np.asarray(column)


def extended_scales(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                    const double[::1] old_row, const double[::1] old_column,
                    const index_t[::1] rows, const index_t[::1] columns):
    """Keep the scales of the old rows and columns, and give the new ones unit length.

    Row i was `rows[i]`, or is new if that is -1; likewise the columns.
    """
    found = np.zeros(rows.shape[0]), np.empty(columns.shape[0])
    cdef double[::1] row = found[0], column = found[1]
    cdef index_t i, j, place
    cdef double entry, squares
    cdef bint has_new_rows = rows.shape[0] and rows[rows.shape[0] - 1] < 0
    for j in range(columns.shape[0]):
        column[j] = 1.0 if columns[j] < 0 else old_column[columns[j]]
        for place in range(start[j], start[j + 1] if has_new_rows else start[j]):
            entry = value[place] * column[j]
            row[index[place]] += entry * entry
    for i in range(rows.shape[0]):
        row[i] = normalizing(1.0, row[i]) if rows[i] < 0 else old_row[rows[i]]
    for j in range(columns.shape[0]):
        if columns[j] < 0:
            squares = 0.0
            for place in range(start[j], start[j + 1]):
                entry = value[place] * row[index[place]]
                squares += entry * entry
            column[j] = normalizing(1.0, squares)
    return found


cdef const double[::1] without_noise(index_t m, const index_t[::1] start, const index_t[::1] index,
                                     const double[::1] value):
    cdef double[::1] in_row = np.zeros(m), kept
    cdef double in_column, size, least = INFINITY, most = 0.0
    cdef index_t j, place
    for place in range(value.shape[0]):
        least, most = smaller(least, fabs(value[place])), larger(most, fabs(value[place]))
    if least >= FAINT * most:
        return value
    kept = np.array(value)
    for place in range(value.shape[0]):
        in_row[index[place]] = larger(in_row[index[place]], fabs(value[place]))
    for j in range(start.shape[0] - 1):
        in_column = 0.0
        for place in range(start[j], start[j + 1]):
            in_column = larger(in_column, fabs(value[place]))
        for place in range(start[j], start[j + 1]):
            size, most = fabs(value[place]), in_row[index[place]]
            if size < FAINT * smaller(most, in_column) or size < LOST * most and in_column < 1:
                kept[place] = 0.0
    return kept


cdef inline double power_of_two(double x) noexcept nogil:
    cdef int exponent
    frexp(x * sqrt(0.5), &exponent)
    return ldexp(1.0, exponent)


cdef inline double balancing(double least, double most) noexcept nogil:
    if most == 0:
        return 1.0
    return smaller(larger(1.0 / (sqrt(least) * sqrt(most)), 1e-100), 1e100)


cdef void balance_rows(const index_t[::1] start, const index_t[::1] index, const double[::1] value,
                       double[::1] row, const double[::1] column, double[::1] least,
                       double[::1] most) noexcept nogil:
    cdef index_t i, j, place
    cdef double size
    for i in range(row.shape[0]):
        least[i], most[i] = INFINITY, 0.0
    for j in range(column.shape[0]):
        for place in range(start[j], start[j + 1]):
            i = index[place]
            size = fabs(value[place]) * column[j]
            least[i] = smaller(least[i], size if size > 0 else INFINITY)
            most[i] = larger(most[i], size)
    for i in range(row.shape[0]):
        row[i] = balancing(least[i], most[i])


cdef double balance_columns(const index_t[::1] start, const index_t[::1] index,
                            const double[::1] value, const double[::1] row,
                            double[::1] column) noexcept nogil:
    """Return the largest factor by which a column's scale changed."""
    cdef index_t j, place
    cdef double size, least, most, scale, change = 1.0
    for j in range(column.shape[0]):
        least, most = INFINITY, 0.0
        for place in range(start[j], start[j + 1]):
            size = fabs(value[place]) * row[index[place]]
            least, most = smaller(least, size if size > 0 else INFINITY), larger(most, size)
        scale = balancing(least, most)
        change = larger(change, larger(scale / column[j], column[j] / scale))
        column[j] = scale
    return change


cdef inline double normalizing(double scale, double squares) noexcept nogil:
    return power_of_two(scale / sqrt(squares) if 1e-200 < squares < 1e200 else scale)


cdef void normalize_rows(const index_t[::1] start, const index_t[::1] index,
                         const double[::1] value, double[::1] row, const double[::1] column,
                         double[::1] squares) noexcept nogil:
    cdef index_t i, j, place
    cdef double entry
    squares[:] = 0.0
    for j in range(column.shape[0]):
        for place in range(start[j], start[j + 1]):
            entry = value[place] * row[index[place]] * column[j]
            squares[index[place]] += entry * entry
    for i in range(row.shape[0]):
        row[i] = normalizing(row[i], squares[i])


cdef void normalize_columns(const index_t[::1] start, const index_t[::1] index,
                            const double[::1] value, const double[::1] row,
                            double[::1] column) noexcept nogil:
    cdef index_t j, place
    cdef double entry, squares
    for j in range(column.shape[0]):
        squares = 0.0
        for place in range(start[j], start[j + 1]):
            entry = value[place] * row[index[place]] * column[j]
            squares += entry * entry
        column[j] = normalizing(column[j], squares)
