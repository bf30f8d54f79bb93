"""Triangular solves whose cost follows the non-zeros that they touch.

A sweep visits only marked slots, 64 to a word, which needs no depth-first search.
"""

from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from adaptive.sparse._types cimport (
    NOISE, Lines, Packed, clear, dot, highest_bit, index_t, length, lowest_bit, pack, put,
)


cdef struct Sweep:
    double* work
    uint64_t* marks
    Py_ssize_t budget


cdef bint solve_sparsely(Factor factor, Vector* vector, bint for_update,
                         Py_ssize_t budget) noexcept nogil:
    cdef index_t slots = factor.m + factor.updates
    cdef Sweep sweep = load(factor, vector, factor.slot_of_row, budget)
    sweep_up(&sweep, factor.l_columns, NULL, factor.lower_begin, factor.m)
    if sweep.budget >= 0:
        apply_row_operations(factor, &sweep)
        if for_update:
            keep(&sweep, slots, &factor.spike)
        sweep_down(&sweep, &factor.u_columns, factor.inverse_pivot, factor.slack_end, slots,
                   &factor.found)
    return finish(factor, &sweep, factor.position_of_slot, vector)


cdef bint solve_transposed_sparsely(Factor factor, Vector* vector, bint for_update,
                                    Py_ssize_t budget) noexcept nogil:
    cdef index_t slots = factor.m + factor.updates
    cdef Sweep sweep = load(factor, vector, factor.slot_of_position, budget)
    sweep_up(&sweep, &factor.u_rows, factor.inverse_pivot, 0, slots)
    if sweep.budget >= 0:
        if for_update:
            keep(&sweep, slots, &factor.inverse_row)
        apply_row_operations_transposed(factor, &sweep)
        sweep_down(&sweep, &factor.l_rows, NULL, factor.lower_begin, factor.m, &factor.found)
    return finish(factor, &sweep, factor.row_of_slot, vector)


cdef double find_spike(Factor factor, const Vector* vector) noexcept nogil:
    """The pivot is (U⁻ᵀe)'(R L⁻¹a), so U need not be solved with."""
    cdef index_t k, slots = factor.m + factor.updates
    cdef Sweep sweep = load(factor, vector, factor.slot_of_row, PY_SSIZE_T_MAX)
    cdef double pivot = 0.0
    sweep_up(&sweep, factor.l_columns, NULL, factor.lower_begin, factor.m)
    apply_row_operations(factor, &sweep)
    keep(&sweep, slots, &factor.spike)
    for k in range(factor.inverse_row.count):
        pivot += factor.inverse_row.value[k] * sweep.work[factor.inverse_row.index[k]]
    # With no lines to follow, the sweep only clears the work array.
    sweep_down(&sweep, &factor.u_columns, NULL, slots, slots, &factor.found)
    return pivot


cdef inline void mark(uint64_t* marks, index_t slot) noexcept nogil:
    marks[slot >> 6] |= <uint64_t>1 << (slot & 63)


cdef inline Sweep load(Factor factor, const Vector* vector, const index_t* slot_of,
                       Py_ssize_t budget) noexcept nogil:
    cdef Sweep sweep = Sweep(factor.work, factor.marks, budget)
    cdef index_t k, i
    for k in range(vector.count):
        i = vector.index[k]
        sweep.work[slot_of[i]] = vector.value[i]
        mark(sweep.marks, slot_of[i])
    return sweep


cdef inline bint finish(Factor factor, const Sweep* sweep, const index_t* home,
                        Vector* vector) noexcept nogil:
    cdef index_t k, slots = factor.m + factor.updates
    if sweep.budget < 0:
        memset(sweep.work, 0, slots * sizeof(double))
        memset(sweep.marks, 0, (slots // 64 + 1) * sizeof(uint64_t))
        return False
    clear(vector)
    for k in range(factor.found.count):
        put(vector, home[factor.found.index[k]], factor.found.value[k])
    return True


cdef inline void add_marking(Sweep* sweep, const Lines* lines, index_t k,
                             double times) noexcept nogil:
    cdef index_t place, slot
    sweep.budget -= SLOT_COST + ENTRY_COST * length(lines, k)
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


cdef inline void sweep_down(Sweep* sweep, const Lines* lines, const double* inverse_pivot,
                            index_t begin, index_t end, Packed* found) noexcept nogil:
    """Back substitution that moves the slots' values to `found` and clears their marks.

    The slots before `begin` have empty lines and a diagonal of 1.
    """
    cdef double* work = sweep.work
    cdef uint64_t* marks = sweep.marks
    cdef Packed local = Packed(0, found.index, found.value)
    cdef index_t slot, word = (end - 1) >> 6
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
                pack(&local, slot, x)
                if slot >= begin:
                    add_marking(sweep, lines, slot, -x)
        word -= 1
    found.count = local.count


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
            mark(sweep.marks, factor.retired[t])
            add_marking(sweep, &factor.r_rows, t, x)
    sweep.marks[m >> 6] &= (<uint64_t>1 << (m & 63)) - 1
    memset(sweep.marks + (m >> 6) + 1, 0, (((m + factor.updates) >> 6) - (m >> 6)) * 8)


cdef inline void keep(const Sweep* sweep, index_t slots, Packed* kept) noexcept nogil:
    """Copy the non-zeros of the work array."""
    cdef index_t word, slot
    cdef uint64_t bits
    kept.count = 0
    for word in range((slots + 63) >> 6):
        bits = sweep.marks[word]
        while bits:
            slot = (word << 6) + lowest_bit(bits)
            bits &= bits - 1
            if fabs(sweep.work[slot]) > NOISE:
                pack(kept, slot, sweep.work[slot])
