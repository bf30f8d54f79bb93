"""Triangular solves for results with many non-zeros.

The lines of L and U are short, so a loop over each spends its time on mispredicted branches. Here
a factor is one flat stream of operations, all of which are carried out, zero or not.
"""

from libc.math cimport fabs
from libc.string cimport memset

from adaptive.lu._factor cimport Operation, Stream
from adaptive.sparse._types cimport NOISE, Lines, Packed, Pair, add_line, dot, index_t


cdef int solve_densely(Factor factor, Vector* vector, bint for_update,
                       Vector* companion) except -1 nogil:
    cdef Pair* work = factor.pairs
    cdef index_t slot, m = factor.m, slots = m + factor.updates
    if not factor.l_down.ready:
        flatten(factor, &factor.l_down, factor.l_columns, NULL, factor.lower_begin)
        flatten(factor, &factor.u_up, &factor.u_columns, factor.inverse_pivot, factor.slack_end)
    memset(work, 0, slots * sizeof(Pair))
    load(vector, factor.slot_of_row, &work.first, 2)
    if companion != NULL:
        load(companion, factor.slot_of_row, &work.second, 2)
    run_pairs(factor.l_down.operations, factor.l_down.count, 1, work)
    apply_row_operations(factor, work)
    if for_update:
        keep(&work.first, 2, slots, &factor.spike)
    for slot in range(slots - 1, m - 1, -1):
        subtract_spike(factor, slot, work)
    run_pairs(factor.u_up.operations + factor.u_up.count - 1, factor.u_up.count, -1, work)
    collect(&work.first, 2, factor.slot_of_position, factor.inverse_pivot, m, vector)
    if companion != NULL:
        collect(&work.second, 2, factor.slot_of_position, factor.inverse_pivot, m, companion)
    return 0


cdef int solve_transposed_densely(Factor factor, Vector* vector, bint for_update) except -1 nogil:
    cdef double* work = factor.work
    cdef index_t slot, t, m = factor.m, slots = m + factor.updates
    if not factor.u_down.ready:
        flatten(factor, &factor.u_down, &factor.u_rows, factor.inverse_pivot, 0)
        flatten(factor, &factor.l_up, &factor.l_rows, NULL, factor.lower_begin)
    load(vector, factor.slot_of_position, work, 1)
    run(factor.u_down.operations, factor.u_down.count, 1, work)
    for slot in range(factor.slack_end, m):
        work[slot] *= factor.inverse_pivot[slot]
    for t in range(factor.updates):
        work[factor.retired[t]] = 0.0
    for slot in range(m, slots):
        work[slot] = (work[slot] - dot(&factor.u_columns, slot, work)) * factor.inverse_pivot[slot]
    if for_update:
        keep(work, 1, slots, &factor.inverse_row)
    for t in range(factor.updates - 1, -1, -1):
        if fabs(work[m + t]) > NOISE:
            work[factor.retired[t]] = work[m + t]
            add_line(&factor.r_rows, t, work[m + t], work)
    run(factor.l_up.operations + factor.l_up.count - 1, factor.l_up.count, -1, work)
    collect(work, 1, factor.slot_of_row, NULL, m, vector)
    memset(work, 0, slots * sizeof(double))
    return 0


cdef int flatten(Factor factor, Stream* stream, const Lines* lines, const double* inverse_pivot,
                 index_t begin) except -1 nogil:
    """Write out the lines from `begin` on, over their pivots, less what updates have added."""
    cdef index_t slot, place, count = 0, m = factor.m
    cdef double scale
    if lines.used > stream.capacity:
        stream.capacity = lines.used + lines.used // 4
        stream.operations = <Operation*>factor.arena.resize(stream.operations, stream.capacity,
                                                            sizeof(Operation))
    memset(stream.start, 0, (begin + 1) * sizeof(index_t))
    for slot in range(begin, m):
        scale = 1.0 if inverse_pivot == NULL else inverse_pivot[slot]
        for place in range(lines.start[slot], lines.end[slot]):
            stream.operations[count] = Operation(slot, lines.index[place],
                                                 lines.value[place] * scale)
            count += lines.index[place] < m
        stream.start[slot + 1] = count
    stream.count, stream.ready = count, True
    return 0


cdef inline void run(const Operation* operation, index_t count, int way,
                     double* work) noexcept nogil:
    for _ in range(count):
        work[operation.target] -= operation.times * work[operation.source]
        operation += way


cdef inline void subtract(Pair* target, double times, Pair source) noexcept nogil:
    target[0] = Pair(target.first - times * source.first, target.second - times * source.second)


cdef inline void run_pairs(const Operation* operation, index_t count, int way,
                           Pair* work) noexcept nogil:
    for _ in range(count):
        subtract(work + operation.target, operation.times, work[operation.source])
        operation += way


cdef inline void apply_row_operations(Factor factor, Pair* work) noexcept nogil:
    cdef const Lines* rows = &factor.r_rows
    cdef index_t t, place, last
    cdef Pair even, odd  # two sums, so that each addition need not wait for the last
    for t in range(factor.updates):
        even, odd = work[factor.retired[t]], Pair(0.0, 0.0)
        place, last = rows.start[t], rows.end[t] - 1
        while place < last:
            subtract(&even, -rows.value[place], work[rows.index[place]])
            subtract(&odd, -rows.value[place + 1], work[rows.index[place + 1]])
            place += 2
        if place == last:
            subtract(&even, -rows.value[place], work[rows.index[place]])
        subtract(&even, -1.0, odd)
        work[factor.retired[t]] = Pair(0.0, 0.0)
        work[factor.m + t] = even


cdef inline void subtract_spike(Factor factor, index_t slot, Pair* work) noexcept nogil:
    cdef const Lines* columns = &factor.u_columns
    cdef double scale = factor.inverse_pivot[slot]
    cdef Pair x = Pair(work[slot].first * scale, work[slot].second * scale)
    cdef index_t place
    if fabs(work[slot].first) + fabs(work[slot].second) > NOISE:
        for place in range(columns.start[slot], columns.end[slot]):
            subtract(work + columns.index[place], columns.value[place], x)


cdef inline void load(Vector* vector, const index_t* slot_of, double* work,
                      int stride) noexcept nogil:
    cdef index_t k
    for k in range(vector.count):
        work[stride * slot_of[vector.index[k]]] = vector.value[vector.index[k]]


cdef inline void keep(const double* work, int stride, index_t slots, Packed* kept) noexcept nogil:
    cdef Packed local = Packed(0, kept.index, kept.value)
    cdef index_t slot
    for slot in range(slots):
        local.index[local.count] = slot
        local.value[local.count] = work[stride * slot]
        local.count += fabs(work[stride * slot]) > NOISE
    kept.count = local.count


cdef inline void collect(const double* work, int stride, const index_t* slot_of,
                         const double* inverse_pivot, index_t m, Vector* result) noexcept nogil:
    cdef Vector local = Vector(0, result.index, result.value)
    cdef index_t i
    cdef double x
    cdef bint counts
    for i in range(m):
        x = work[stride * slot_of[i]]
        counts = fabs(x) > NOISE
        local.value[i] = counts * (x if inverse_pivot == NULL else x * inverse_pivot[slot_of[i]])
        local.index[local.count] = i
        local.count += counts
    result.count = local.count
