from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines


# Fill `columns` and `rows` from a `Matrix`.
cdef int load_lines(Arena arena, matrix, Lines* columns, Lines* rows) except -1
