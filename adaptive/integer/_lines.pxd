from adaptive.engine._memory cimport Arena
from adaptive.engine._types cimport Lines


# Fill `columns` and `rows` from a `Matrix`.
cdef int load_lines(Arena arena, matrix, Lines* columns, Lines* rows) except -1
