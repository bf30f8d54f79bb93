"""Dense kernels on panels. Small ones are done by plain loops, as a call of BLAS costs more."""

from adaptive.cholesky._blas cimport gemm

cdef enum:
    NARROW = 4  # columns that are factorized without BLAS
    SMALL_UPDATE = 200  # products

# A pivot that is lost in rounding is replaced by so many times the least one to trust.
cdef double BOOST = 1e6


cdef void subtract_update(const Panel* source, index_t begin, index_t end, const Panel* target,
                          const Workspace* work) noexcept nogil:
    cdef index_t i, j, columns = end - begin, rows = source.height - begin
    cdef index_t* places = work.places
    cdef const double* block = source.value + begin
    for i in range(rows):
        places[i] = work.place[source.rows[begin + i]]
    if source.width == 1 or <Py_ssize_t>rows * columns * source.width < SMALL_UPDATE:
        for j in range(source.width):
            subtract_column(block + j * source.height, pivot(source, j), rows, columns, places,
                            target)
        return
    scale_rows(source, begin, end, 0, source.width, work.scaled)
    if places[rows - 1] - places[0] == rows - 1:
        gemm(rows, columns, source.width, -1.0, block, source.height, work.scaled, columns, 1.0,
             target.value + places[0] * (target.height + 1), target.height)
        return
    gemm(rows, columns, source.width, 1.0, block, source.height, work.scaled, columns, 0.0,
         work.update, rows)
    for j in range(columns):
        scatter(work.update + j * rows, 1.0, places, j, rows,
                target.value + places[j] * target.height)


cdef inline void subtract_column(const double* column, double d, index_t rows, index_t columns,
                                 const index_t* places, const Panel* target) noexcept nogil:
    cdef index_t j
    for j in range(columns):
        scatter(column, d * column[j], places, j, rows, target.value + places[j] * target.height)


cdef inline void scatter(const double* column, double times, const index_t* places, index_t begin,
                         index_t end, double* target) noexcept nogil:
    cdef index_t i
    for i in range(begin, end):
        target[places[i]] -= times * column[i]


cdef inline void scale_rows(const Panel* panel, index_t begin, index_t end, index_t left,
                            index_t right, double* scaled) noexcept nogil:
    """Copy the rows `begin:end` of the columns `left:right` of L D."""
    cdef index_t i, j
    cdef double d
    cdef const double* column
    for j in range(left, right):
        d, column = pivot(panel, j), panel.value + j * panel.height + begin
        for i in range(end - begin):
            scaled[i] = d * column[i]
        scaled += end - begin


cdef void factorize_panel(const Panel* panel, const double* least, double* scaled) noexcept nogil:
    factorize_columns(panel, 0, panel.width, least, scaled)


cdef void factorize_columns(const Panel* panel, index_t left, index_t right, const double* least,
                            double* scaled) noexcept nogil:
    """Halving the columns leaves nearly all of the work to matrix products."""
    cdef index_t j, height = panel.height
    cdef index_t middle = left + ((right - left) // 2 + NARROW - 1) // NARROW * NARROW
    if right - left <= NARROW:
        for j in range(left, right):
            factorize_column(panel, left, j, least[j])
        return
    factorize_columns(panel, left, middle, least, scaled)
    scale_rows(panel, middle, right, left, middle, scaled)
    gemm(height - middle, right - middle, middle - left, -1.0,
         panel.value + left * height + middle, height, scaled, right - middle, 1.0,
         panel.value + middle * (height + 1), height)
    factorize_columns(panel, middle, right, least, scaled)


cdef inline void factorize_column(const Panel* panel, index_t left, index_t j,
                                  double least) noexcept nogil:
    cdef index_t i, k, height = panel.height
    cdef double* column = panel.value + j * height
    cdef const double* earlier
    cdef double times
    for k in range(left, j):
        earlier = panel.value + k * height
        times = earlier[k] * earlier[j]
        for i in range(j, height):
            column[i] -= times * earlier[i]
    if not column[j] / least >= 1.0:
        column[j] = BOOST * max(1.0, -column[j] / least) * least
    times = 1.0 / column[j]
    for i in range(j + 1, height):
        column[i] *= times
