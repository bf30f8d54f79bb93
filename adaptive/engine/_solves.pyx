"""Triangular solves whose cost follows the non-zeros that they touch.

A sweep visits only marked slots, 64 to a word, which needs no depth-first search. Marking costs
a little for each entry, so a solve that has spent its budget goes on through all slots unmarked.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from adaptive.engine._types cimport (
    NOISE, Lines, Packed, add_line, dot, highest_bit, index_t, length, lowest_bit, pack,
)


cdef struct Sweep:
    double* work
    uint64_t* marks
    Py_ssize_t budget  # entries that may still be marked; negative once marks are given up


cdef void solve(Factor factor, Vector* vector, bint for_update) noexcept nogil:
    cdef index_t slots = factor.m + factor.updates
    cdef Sweep sweep = load(factor, vector, factor.slot_of_row)
    sweep_up(&sweep, factor.l_columns, NULL, factor.lower_begin, factor.m)
    apply_row_operations(factor, &sweep)
    if for_update:
        keep(&sweep, slots, &factor.spike)
    sweep_down(&sweep, &factor.u_columns, factor.inverse_pivot, factor.slack_end, slots,
               factor.position_of_slot, vector)


cdef void solve_transposed(Factor factor, Vector* vector, bint for_update) noexcept nogil:
    cdef index_t slots = factor.m + factor.updates
    cdef Sweep sweep = load(factor, vector, factor.slot_of_position)
    sweep_up(&sweep, &factor.u_rows, factor.inverse_pivot, 0, slots)
    if for_update:
        keep(&sweep, slots, &factor.inverse_row)
    apply_row_operations_transposed(factor, &sweep)
    sweep_down(&sweep, &factor.l_rows, NULL, factor.lower_begin, factor.m, factor.row_of_slot,
               vector)


cdef inline void mark(uint64_t* marks, index_t slot) noexcept nogil:
    marks[slot >> 6] |= <uint64_t>1 << (slot & 63)


cdef inline Sweep load(Factor factor, Vector* vector, const index_t* slot_of) noexcept nogil:
    """Move `vector` into the work array, leaving it empty."""
    cdef Sweep sweep = Sweep(factor.work, factor.marks, factor.m // 2 - 2 * vector.count)
    cdef index_t k, i
    for k in range(vector.count):
        i = vector.index[k]
        sweep.work[slot_of[i]] = vector.value[i]
        vector.value[i] = 0.0
        if sweep.budget >= 0:
            mark(sweep.marks, slot_of[i])
    vector.count = 0
    factor.update_effort += factor.r_rows.used + 4 * factor.updates
    return sweep


cdef inline void add_marking(Sweep* sweep, const Lines* lines, index_t k,
                             double times) noexcept nogil:
    cdef index_t place, slot
    sweep.budget -= length(lines, k)
    for place in range(lines.start[k], lines.end[k]):
        slot = lines.index[place]
        sweep.work[slot] += times * lines.value[place]
        mark(sweep.marks, slot)


cdef inline void sweep_up(Sweep* sweep, const Lines* lines, const double* inverse_pivot,
                          index_t begin, index_t end) noexcept nogil:
    """Forward substitution in place. Without `inverse_pivot` the diagonal is 1."""
    cdef double* work = sweep.work
    cdef index_t slot, word = begin >> 6
    cdef uint64_t bits
    cdef double x
    while sweep.budget >= 0 and word << 6 < end:
        bits = sweep.marks[word]
        while bits:
            slot = (word << 6) + lowest_bit(bits)
            x = work[slot]
            if fabs(x) > NOISE:
                if inverse_pivot != NULL:
                    x *= inverse_pivot[slot]
                    work[slot] = x
                add_marking(sweep, lines, slot, -x)
            else:
                work[slot] = 0.0
            bits = sweep.marks[word] & (~<uint64_t>1 << (slot & 63))
        word += 1
    for slot in range(max(begin, word << 6), end):
        x = work[slot]
        if fabs(x) > NOISE:
            if inverse_pivot != NULL:
                x *= inverse_pivot[slot]
                work[slot] = x
            add_line(lines, slot, -x, work)
        else:
            work[slot] = 0.0


cdef inline void sweep_down(Sweep* sweep, const Lines* lines, const double* inverse_pivot,
                            index_t begin, index_t end, const index_t* home,
                            Vector* result) noexcept nogil:
    """Back substitution that moves each slot's value to `result[home[slot]]` and clears all marks.

    The slots before `begin` have empty lines and a diagonal of 1.
    """
    cdef double* work = sweep.work
    cdef uint64_t* marks = sweep.marks
    cdef index_t slot, count = 0, word = (end - 1) >> 6
    cdef double x
    while sweep.budget >= 0 and word >= 0:
        while marks[word]:
            slot = (word << 6) + highest_bit(marks[word])
            marks[word] ^= <uint64_t>1 << (slot & 63)
            x = work[slot]
            work[slot] = 0.0
            if fabs(x) > NOISE:
                if inverse_pivot != NULL:
                    x *= inverse_pivot[slot]
                result.value[home[slot]] = x
                result.index[count] = home[slot]
                count += 1
                if slot >= begin:
                    add_marking(sweep, lines, slot, -x)
        word -= 1
    end = min(end, (word + 1) << 6)
    for slot in range(end - 1, begin - 1, -1):
        x = work[slot]
        if fabs(x) > NOISE:
            if inverse_pivot != NULL:
                x *= inverse_pivot[slot]
            result.value[home[slot]] = x
            result.index[count] = home[slot]
            count += 1
            add_line(lines, slot, -x, work)
    result.count = count
    move_out(work, min(begin, end), home, result)
    memset(work, 0, end * sizeof(double))
    memset(marks, 0, (word + 1) * sizeof(uint64_t))


cdef inline void move_out(const double* work, index_t end, const index_t* home,
                          Vector* result) noexcept nogil:
    """Add the non-zeros of work[:end] to `result`, with no branch on their being zero."""
    cdef index_t k, slot, first = result.count, count = result.count
    for slot in range(end):
        result.index[count] = slot
        count += fabs(work[slot]) > NOISE
    for k in range(first, count):
        slot = result.index[k]
        result.index[k] = home[slot]
        result.value[home[slot]] = work[slot]
    result.count = count


cdef inline void apply_row_operations(Factor factor, Sweep* sweep) noexcept nogil:
    cdef double* work = sweep.work
    cdef index_t t
    cdef double x
    for t in range(factor.updates):
        x = work[factor.retired[t]] + dot(&factor.r_rows, t, work)
        work[factor.retired[t]] = 0.0
        if fabs(x) > NOISE:
            work[factor.m + t] = x
            mark(sweep.marks, factor.m + t)


cdef inline void apply_row_operations_transposed(Factor factor, Sweep* sweep) noexcept nogil:
    cdef double* work = sweep.work
    cdef index_t t, m = factor.m
    cdef double x
    for t in range(factor.updates - 1, -1, -1):
        x = work[m + t]
        work[m + t] = 0.0
        if fabs(x) > NOISE:
            work[factor.retired[t]] = x
            if sweep.budget >= 0:
                mark(sweep.marks, factor.retired[t])
                add_marking(sweep, &factor.r_rows, t, x)
            else:
                add_line(&factor.r_rows, t, x, work)
    sweep.marks[m >> 6] &= (<uint64_t>1 << (m & 63)) - 1
    memset(sweep.marks + (m >> 6) + 1, 0, (((m + factor.updates) >> 6) - (m >> 6)) * 8)


cdef inline void keep(const Sweep* sweep, index_t slots, Packed* kept) noexcept nogil:
    """Copy the non-zeros of the work array."""
    cdef index_t word, slot, count = 0
    cdef uint64_t bits
    kept.count = 0
    if sweep.budget < 0:
        for slot in range(slots):
            kept.index[count] = slot
            kept.value[count] = sweep.work[slot]
            count += fabs(sweep.work[slot]) > NOISE
        kept.count = count
        return
    for word in range((slots + 63) >> 6):
        bits = sweep.marks[word]
        while bits:
            slot = (word << 6) + lowest_bit(bits)
            bits &= bits - 1
            if fabs(sweep.work[slot]) > NOISE:
                pack(kept, slot, sweep.work[slot])
