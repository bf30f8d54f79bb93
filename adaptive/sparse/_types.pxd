# The containers that all kernels share.

from libc.stdint cimport uint64_t

ctypedef int index_t

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static int lowest_bit(uint64_t w) { unsigned long b; _BitScanForward64(&b, w); return b; }
    static int highest_bit(uint64_t w) { unsigned long b; _BitScanReverse64(&b, w); return b; }
    #else
    #define lowest_bit(w) __builtin_ctzll(w)
    #define highest_bit(w) (63 ^ __builtin_clzll(w))
    #endif
    #define NOISE 1e-14
    """
    int lowest_bit(uint64_t word) noexcept nogil
    int highest_bit(uint64_t word) noexcept nogil
    # Smaller entries of a scaled vector are rounding errors; keeping them would destroy sparsity.
    const double NOISE


cdef struct Vector:
    # `value` is full length and zero outside index[:count].
    index_t count
    index_t* index
    double* value


cdef struct Packed:
    # Entry k lies at index[k] and has value[k].
    index_t count
    index_t* index
    double* value


cdef struct Pair:
    # One entry of each of two vectors, which the compiler handles in one instruction.
    double first
    double second


cdef struct Lines:
    # Sparse rows or columns in one pool: line k is start[k]:end[k] and may grow up to limit[k].
    index_t* start
    index_t* end
    index_t* limit
    index_t* index
    double* value
    index_t used
    index_t capacity


cdef struct IndexSet:
    index_t count
    index_t* index
    char* member


cdef inline double larger(double a, double b) noexcept nogil:
    return a if a > b else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a < b else b


cdef inline void clear(Vector* vector) noexcept nogil:
    cdef index_t k
    for k in range(vector.count):
        vector.value[vector.index[k]] = 0.0
    vector.count = 0


cdef inline void put(Vector* vector, index_t i, double value) noexcept nogil:
    """Set an entry that is not listed yet."""
    vector.value[i] = value
    vector.index[vector.count] = i
    vector.count += 1


cdef inline void copy(const Vector* source, Vector* target) noexcept nogil:
    """Fill a clear vector."""
    cdef index_t k
    for k in range(source.count):
        target.index[k] = source.index[k]
        target.value[source.index[k]] = source.value[source.index[k]]
    target.count = source.count


cdef inline void accumulate(Vector* vector, index_t i, double amount) noexcept nogil:
    cdef double old = vector.value[i]
    cdef double total = old + amount
    vector.index[vector.count] = i
    vector.count += old == 0.0
    # A listed entry must stay non-zero, or it would be listed twice.
    vector.value[i] = total if total != 0.0 else 1e-100


cdef inline void list_nonzeros(Vector* vector, index_t size) noexcept nogil:
    """Rebuild the list after `value` was written directly."""
    cdef index_t i, count = 0
    for i in range(size):
        vector.index[count] = i
        count += vector.value[i] != 0.0
    vector.count = count


cdef inline void pack(Packed* packed, index_t i, double value) noexcept nogil:
    packed.index[packed.count] = i
    packed.value[packed.count] = value
    packed.count += 1


cdef inline index_t length(const Lines* lines, index_t k) noexcept nogil:
    return lines.end[k] - lines.start[k]


cdef inline void open_line(Lines* lines, index_t k, index_t room) noexcept nogil:
    """Start line k, empty, at the end of the pool, which must have the room."""
    lines.start[k] = lines.used
    lines.end[k] = lines.used
    lines.used += room
    lines.limit[k] = lines.used


cdef inline void append(Lines* lines, index_t k, index_t i, double value) noexcept nogil:
    cdef index_t place = lines.end[k]
    lines.index[place] = i
    lines.value[place] = value
    lines.end[k] = place + 1


cdef inline index_t find(const Lines* lines, index_t k, index_t i) noexcept nogil:
    """Return the place of entry i, which line k must hold."""
    cdef index_t place = lines.start[k]
    while lines.index[place] != i:
        place += 1
    return place


cdef inline double remove(Lines* lines, index_t k, index_t i) noexcept nogil:
    """Take entry i out of line k, and return its value."""
    cdef index_t place = find(lines, k, i)
    cdef index_t last = lines.end[k] - 1
    cdef double value = lines.value[place]
    lines.index[place] = lines.index[last]
    lines.value[place] = lines.value[last]
    lines.end[k] = last
    return value


cdef inline double dot(const Lines* lines, index_t k, const double* dense) noexcept nogil:
    cdef index_t place = lines.start[k], last = lines.end[k] - 1
    cdef double even = 0.0, odd = 0.0  # two sums, so that each addition need not wait for the last
    while place < last:
        even += lines.value[place] * dense[lines.index[place]]
        odd += lines.value[place + 1] * dense[lines.index[place + 1]]
        place += 2
    if place == last:
        even += lines.value[place] * dense[lines.index[place]]
    return even + odd


cdef inline void add_line(const Lines* lines, index_t k, double times,
                          double* dense) noexcept nogil:
    cdef index_t place
    for place in range(lines.start[k], lines.end[k]):
        dense[lines.index[place]] += times * lines.value[place]


cdef inline void accumulate_line(const Lines* lines, index_t k, double times,
                                 Vector* vector) noexcept nogil:
    cdef index_t place
    cdef Vector local = vector[0]  # a copy keeps the count in a register
    for place in range(lines.start[k], lines.end[k]):
        accumulate(&local, lines.index[place], times * lines.value[place])
    vector.count = local.count


cdef inline void include_if(IndexSet* members, index_t i, bint wanted) noexcept nogil:
    # No branch: in the loops that call this, it would be taken at random.
    cdef bint added = wanted & (members.member[i] == 0)
    members.index[members.count] = i
    members.count += added
    members.member[i] |= added
