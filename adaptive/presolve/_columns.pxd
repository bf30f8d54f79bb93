from adaptive.sparse._types cimport index_t
from adaptive.presolve._workspace cimport Workspace


# Remove a column at `value`. `place` is AT_LOWER, AT_UPPER or PINNED.
cdef int fix_column(Workspace w, index_t j, double value, char place) except -1 nogil

# Fix a column at its bound `side`, which some optimum does if there is any; or note the conflict.
cdef int fix_at_bound(Workspace w, index_t j, char side) except -1 nogil
