from adaptive.sparse._types cimport index_t


cdef extern from *:
    """
    #define INSIDE 1e-6
    #define AWAY 5e-4
    """
    const double INSIDE  # a variable that is nearer to a bound is at it
    const double AWAY  # a right side nearer to a whole number gives an unsafe cut


cdef struct Term:
    # A variable, measured from one of its bounds so that it is not negative.
    index_t variable
    short origin
    short is_integer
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
    FROM_VARIABLE_LOWER
    FROM_VARIABLE_UPPER


# Each turns a knapsack into a cut of the same form, and returns False if it finds none. An
# integer's new coefficient may be off by a few roundings of itself, or of 1.
cdef bint round_mixed(Knapsack* knapsack, bint try_divisors) noexcept
cdef bint lift_cover(Knapsack* knapsack, double* scratch) noexcept
cdef bint lift_flow_cover(Knapsack* knapsack, double* scratch) noexcept
