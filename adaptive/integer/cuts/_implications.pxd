cimport cython

from adaptive.integer._domain cimport Domain
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport IndexSet, Lines, index_t


cdef struct VariableBound:
    # sign · x[column] <= constant + slope · x[switch], where the switch is an integer column.
    index_t column, switch
    double sign, constant, slope


@cython.final
cdef class Implications:
    # Literal 2 j says that binary column j is 1, and literal 2 j + 1 that it is 0.
    cdef Arena arena
    cdef Domain domain
    cdef index_t n
    cdef const double[::1] lower, upper
    cdef const unsigned char[::1] integer
    cdef VariableBound* bounds
    cdef index_t bound_count, bound_room
    cdef Lines cliques  # of literals, of which at most one holds: the conflict graph
    cdef index_t clique_count, most_cliques
    cdef Lines memberships  # by literal
    cdef IndexSet neighbours
    cdef char* is_probed
    cdef const index_t[::1] column_start
    cdef readonly double work

    # Set `neighbours` to the literals that conflict with this one.
    cdef void find_neighbours(self, index_t literal) noexcept


cdef inline double room_under(const VariableBound* bound, const double* x) noexcept:
    return bound.constant + bound.slope * x[bound.switch] - bound.sign * x[bound.column]
