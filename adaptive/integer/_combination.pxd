cimport cython

from adaptive.engine._memory cimport Arena
from adaptive.engine._types cimport Lines, Vector, index_t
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
    cdef Knapsack knapsack

    cdef void add_row(self, index_t i, double times) noexcept
    # Set `knapsack` to sign · equation <= 0, each variable measured from its nearest bound.
    cdef bint to_knapsack(self, double sign, bint use_switches) noexcept
    # Write `knapsack` into `scratch` in terms of the columns, and return the right side.
    cdef double to_columns(self) noexcept
    # Return the distance of a continuous column from its nearest bound, its switch included.
    cdef double room(self, index_t j) noexcept
