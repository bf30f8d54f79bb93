from adaptive.lu._pivots cimport Pivots
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport Lines, index_t


# Eliminate what is left of `columns`, recording it in `pivots`, whose pools `arena` owns.
# Dependent columns stay uneliminated.
cdef int eliminate_densely(Arena arena, const Lines* columns, index_t m, Pivots* pivots,
                           Meter meter) except -1 nogil
