cimport cython

from adaptive.integer._domain cimport Domain, Propagator
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t


cdef struct Literal:
    # It holds when an integer column's bound is at least as tight as `value`.
    index_t bound
    double value


cdef struct Clause:
    # No better plan keeps all of its literals. The first two are watched.
    index_t start, count
    index_t following[2]  # by watch: the next one on the same bound, as 2 · clause + watch, or -1
    Py_ssize_t used  # the number of the last conflict that it had a part in


@cython.final
cdef class Clauses(Propagator):
    cdef Arena arena
    cdef Clause* clauses
    cdef Literal* literals
    cdef index_t* heads  # by bound: its first watch
    cdef readonly index_t count
    cdef index_t literal_count
    cdef index_t linked  # later clauses have no watches yet
    cdef index_t rooted  # later clauses have not been looked at within the committed bounds
    cdef Py_ssize_t conflicts
    cdef double work  # of propagation, in the units of a `Meter`

    # Keep a clause, if there is room.
    cdef void add(self, const Literal* literals, index_t count) noexcept
    # With an empty trail: have the next propagation look at all new clauses. If the pool is full,
    # or its work has exceeded the allowance for the whole search, drop the half that is least used.
    cdef int tidy(self, Domain domain, double allowance) except -1
