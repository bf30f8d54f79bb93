cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, Vector, index_t
from adaptive.integer._knapsack cimport Knapsack


@cython.final
cdef class Combination:
    # A sum of multiples of the equations (row i)'x - s_i = 0. Variable n + i is the activity s_i.
    # Any multiples give a valid equation, so their accuracy never makes a cut wrong.
    cdef Arena arena
    cdef index_t m, n
    cdef Lines columns, rows
    cdef const double[::1] value, lower, upper  # by variable
    cdef unsigned char[::1] integer
    cdef index_t* switch  # by column: y in its tightest row x <= u y, or -1
    cdef double* switch_size  # u
    cdef Vector equation, scratch
    # For the rounding errors. By variable: how large its terms can get, and the magnitudes that
    # went into its coefficient in `equation` and in the cut. Then the most that all rows added.
    cdef double[::1] extent
    cdef double* equation_size
    cdef double* cut_size
    cdef double spread
    cdef Knapsack knapsack

    cdef void add_row(self, index_t i, double times) noexcept
    cdef void clear_equation(self) noexcept
    cdef void clear_cut(self) noexcept
    # Set `knapsack` to sign · equation <= 0, each variable measured from its nearest bound.
    cdef bint to_knapsack(self, double sign, bint use_switches) noexcept
    # Write `knapsack` into `scratch` in terms of the columns, and return the right side.
    cdef double to_columns(self) noexcept
    # Return the least that a · variable can be, for a coefficient made of terms of this size.
    cdef double least_term(self, index_t j, double a, double size) noexcept
    # Return the distance of a continuous column from its nearest bound, its switch included.
    cdef double room(self, index_t j) noexcept
