from adaptive.sparse._types cimport index_t
from adaptive.presolve._postsolve_stack cimport Span
from adaptive.presolve._workspace cimport Workspace


# Tell if the rows of `column`, which is all or part of column j, imply its bounds on these sides.
cdef bint are_implied(Workspace w, index_t j, int sides, Span column) noexcept nogil
