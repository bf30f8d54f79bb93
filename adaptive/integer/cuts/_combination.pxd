cimport cython

from adaptive.integer.cuts._implications cimport VariableBound
from adaptive.integer.cuts._knapsack cimport Knapsack
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, Vector, index_t


cdef struct Side:
    # The tightest bound on one side of a variable, and the point's distance from it.
    double room
    VariableBound bound  # its switch is -1 if the plain bound is tighter


@cython.final
cdef class Combination:
    # A sum of multiples of the equations (row i)'x - s_i = 0. Variable n + i is the activity s_i.
    # Any multiples give a valid equation, so their accuracy never makes a cut wrong.
    cdef Arena arena
    cdef index_t m, n
    cdef Lines columns, rows
    cdef const double[::1] value, lower, upper  # by variable
    cdef unsigned char[::1] integer
    cdef Side* below
    cdef Side* above
    cdef Vector equation, cut
    # For the rounding errors. By variable: how large its terms can get, and the magnitudes that
    # went into its coefficient in `equation` and in `cut`. Then the most that all rows added.
    cdef double* extent
    cdef double* equation_size
    cdef double* cut_size
    cdef double spread
    cdef index_t rows_added
    cdef Knapsack knapsack
    cdef readonly double work  # entries visited

    cdef void add_row(self, index_t i, double times) noexcept
    cdef void clear_equation(self) noexcept
    cdef void clear_cut(self) noexcept
    # Set `knapsack` to sign · equation <= 0, each variable measured from its nearest bound.
    cdef bint to_knapsack(self, double sign, bint use_variable_bounds) noexcept
    # Write a knapsack into `cut` in terms of the columns, and return the right side.
    cdef double to_columns(self, const Knapsack* knapsack) noexcept
    # Return the least that a · variable can be, for a coefficient made of terms of this size.
    cdef double least_term(self, index_t j, double a, double size) noexcept


cdef inline double room(Combination base, index_t j) noexcept:
    """Return a variable's distance from its nearest bound, plain or variable."""
    return min(base.below[j].room, base.above[j].room)


cdef inline double plain_room(Combination base, index_t j) noexcept:
    return min(base.value[j] - base.lower[j], base.upper[j] - base.value[j])
