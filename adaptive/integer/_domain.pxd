cimport cython

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, index_t

cdef enum:
    # A change's reason is a side of a row if it is not negative, and else one of these.
    DECIDED = -1  # by a branch or a heuristic
    UNEXPLAINED = -2  # it follows from something that is not kept, such as the gains
    FIRST_CLAUSE = -3  # clause k is FIRST_CLAUSE - k


cdef struct Change:
    # A bound's number is its column's, plus n for an upper one.
    index_t column, bound
    index_t previous  # that bound's last place on the trail before this, or -1
    index_t reason
    double old, new


cdef struct Side:
    # Side 2i is row i <= its upper limit, and side 2i + 1 is -row i <= -its lower limit.
    # These running figures only say when to look at the row, so their rounding does no harm.
    double slack  # the limit less the least values of the terms that have one
    double widest  # no term can be cut back while the slack is at least this
    index_t missing  # the terms with no least value
    bint is_queued


cdef class Propagator:
    # Whatever deduces bounds besides the rows. False means that no plan is left.
    cdef bint propagate(self, Domain domain) except -1


@cython.final
cdef class Domain:
    # The bounds that hold at a node, and a trail of the changes that led to them.
    cdef Arena arena
    cdef index_t m, n
    cdef Lines columns, rows
    cdef const double[::1] row_lower, row_upper
    cdef const unsigned char[::1] integer
    cdef const unsigned char[::1] is_whole_row  # it has whole coefficients on integer columns
    cdef double[::1] ends, lower, upper  # `ends` holds the other two, by bound
    cdef double* committed  # by bound: what `undo(0)` returns to
    cdef index_t* latest  # by bound: its last place on the trail, or -1
    cdef Change* trail
    cdef readonly Py_ssize_t depth  # the trail's length
    cdef Py_ssize_t capacity
    cdef Side* sides
    cdef index_t* queue  # a ring of the sides to look at
    cdef index_t head, waiting
    cdef Propagator propagator
    cdef Py_ssize_t seen  # the changes that the propagator knows of
    cdef index_t culprit  # after a failure: the reason that could not hold
    cdef readonly double work  # entries visited

    # Intersect a column's range with the given one; False if nothing is left.
    cpdef bint restrict(self, index_t j, double lower, double upper) except -1
    # Likewise for one bound.
    cdef bint tighten(self, index_t bound, double value, index_t reason) except -1
    # Tighten bounds by the rows; False if one cannot hold. Endless chains are cut short.
    cpdef bint propagate(self) except -1
    cpdef void undo(self, Py_ssize_t depth) noexcept
    # Make the present bounds those that `undo(0)` returns to.
    cpdef void commit(self) noexcept


cdef inline double side_sign(index_t side) noexcept:
    return -1.0 if side & 1 else 1.0


cdef inline double side_limit(Domain domain, index_t side) noexcept:
    return -domain.row_lower[side >> 1] if side & 1 else domain.row_upper[side >> 1]


cdef inline bint is_within(Domain domain, index_t bound, double value) noexcept:
    """Tell if the bound is at least as tight as `value`."""
    return domain.ends[bound] >= value if bound < domain.n else domain.ends[bound] <= value


cdef inline index_t opposite(Domain domain, index_t bound) noexcept:
    return bound + domain.n if bound < domain.n else bound - domain.n
