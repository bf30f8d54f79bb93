from adaptive.sparse._types cimport index_t


cdef struct Term:
    # A variable, measured from one of its bounds so that it is not negative.
    index_t variable
    int origin
    bint is_integer
    double coefficient
    double value  # at the point to be cut off
    double width


cdef struct Knapsack:
    # The terms add up to `capacity` at most.
    Term* terms
    index_t count
    double capacity


cdef enum:
    FROM_LOWER
    FROM_UPPER
    FROM_SWITCH  # from u y, where x <= u y is a row and y an integer column


# Each turns a knapsack into a cut of the same form, and returns False if it finds none.
cdef bint round_mixed(Knapsack* knapsack, bint try_divisors) noexcept
cdef bint lift_cover(Knapsack* knapsack, double* scratch) noexcept
