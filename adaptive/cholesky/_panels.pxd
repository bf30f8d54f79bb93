# The supernodal factor L D L', and the dense work on its panels.

from adaptive.sparse._types cimport index_t

cdef enum:
    WIDEST = 128  # columns of a panel: enough for BLAS, and a short wait for Ctrl-C


cdef struct Panel:
    # Neighbouring columns of L with the same rows, the first `width` of which are their own.
    index_t first, width, height
    const index_t* rows
    double* value  # column by column; the diagonal holds D, and what lies above it is not used


cdef struct Workspace:
    index_t* place  # by row: where it lies in the panel in hand
    index_t* places  # the same for the rows of one update
    double* scaled  # WIDEST by WIDEST
    double* update  # the greatest height by WIDEST


# Subtract from `target` what the rows `begin:end` of `source`, which are its columns, contribute.
cdef void subtract_update(const Panel* source, index_t begin, index_t end, const Panel* target,
                          const Workspace* work) noexcept nogil
# Factorize an updated panel. `least` is, by column, the smallest pivot to trust, with its sign.
cdef void factorize_panel(const Panel* panel, const double* least, double* scaled) noexcept nogil


cdef inline double pivot(const Panel* panel, index_t j) noexcept nogil:
    return panel.value[j * (panel.height + 1)]
