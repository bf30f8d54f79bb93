cimport cython

from adaptive.integer.cuts._combination cimport Combination
from adaptive.integer.cuts._knapsack cimport Knapsack
from adaptive.integer.cuts._pool cimport Pool
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Packed, index_t

cdef enum:
    # The ways to cut from an equation.
    GOMORY = 1
    ROUNDING = 2
    COVERS = 4


@cython.final
cdef class Separator:
    # Hands the pool cuts that cut off the point of a `Combination`.
    cdef Arena arena
    cdef Combination base
    cdef Pool pool
    cdef index_t most_entries
    cdef Knapsack trial
    cdef Packed row
    cdef double* scratch
    cdef double deadline, last_deadline, patience  # in the work of `base`

    # Cut from sign · equation <= 0 in these ways; return whether the point was cut off.
    cdef bint cut_equation(self, double sign, int ways) except -1
    # Tidy `base.cut`, which is at most `right`, and clear it; return whether it cuts the point off.
    cdef bint keep(self, double right) except -1


cdef inline bint is_spent(Separator separator) noexcept:
    return separator.base.work > separator.deadline
