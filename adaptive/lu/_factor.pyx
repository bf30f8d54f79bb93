"""The LU factors of a support, and their update (Forrest and Tomlin, 1972)."""

cimport cython
from libc.string cimport memcpy, memset

from adaptive.lu._pivots cimport Pivots
from adaptive.sparse._types cimport append, length, open_line, remove

cdef enum:
    SPARE = 2  # room after each row of U for the entries that updates add


@cython.final
cdef class Factor:
    def __cinit__(self, index_t m, index_t max_updates):
        cdef Arena arena = Arena()
        cdef index_t slots = m + max_updates
        self.arena = arena
        self.elimination = Elimination(arena, m)
        self.m = m
        self.max_updates = max_updates
        self.slot_of_row = self.elimination.pivots.slot_of_row
        self.row_of_slot = self.elimination.pivots.row
        self.slot_of_position = self.elimination.pivots.slot_of_position
        self.l_columns = &self.elimination.pivots.multipliers
        self.position_of_slot = arena.indices(slots)
        self.retired = arena.indices(max_updates)
        self.inverse_pivot = arena.doubles(slots)
        arena.lines(&self.l_rows, m, 0)
        arena.lines(&self.u_columns, slots, 0)
        arena.lines(&self.u_rows, slots, 0)
        arena.lines(&self.r_rows, max_updates, 0)
        self.work = arena.doubles(slots)
        self.marks = <uint64_t*>arena.take(slots // 64 + 1, sizeof(uint64_t))
        self.pairs = <Pair*>arena.take(slots, sizeof(Pair))
        self.l_down, self.u_up = new_stream(arena, m), new_stream(arena, m)
        self.u_down, self.l_up = new_stream(arena, m), new_stream(arena, m)
        arena.packed(&self.found, slots)
        arena.packed(&self.spike, slots)
        arena.packed(&self.inverse_row, slots)

    cdef index_t factorize(self, const Lines* matrix, index_t first_slack,
                           index_t* support) except -1 nogil:
        cdef index_t slot
        self.elimination.run(matrix, first_slack, support)
        self.slack_end = self.elimination.slack_end
        self.lower_begin = self.elimination.upper_end
        memcpy(self.position_of_slot, self.elimination.pivots.position, self.m * sizeof(index_t))
        for slot in range(self.m):
            self.inverse_pivot[slot] = 1.0 / self.elimination.pivots.value[slot]
        assemble_lower(self)
        assemble_upper(self, matrix, support)
        self.updates = 0
        self.r_rows.used = 0
        self.update_effort = 0
        self.l_down.ready = self.u_up.ready = self.u_down.ready = self.l_up.ready = False
        self.entries = self.l_rows.used + self.u_columns.used
        self.factor_effort = self.elimination.nucleus.effort + 10.0 * self.entries
        self.total_effort += 3.0 * self.factor_effort + 60.0 * self.m
        return self.m - self.elimination.rank

    cdef int update(self, index_t position, double pivot) except -1 nogil:
        cdef index_t old = self.slot_of_position[position]
        cdef index_t new = self.m + self.updates
        retire(self, old)
        add_row_operation(self, old)
        add_spike(self, old, new)
        self.inverse_pivot[new] = self.inverse_pivot[old] / pivot
        self.slot_of_position[position] = new
        self.position_of_slot[new] = position
        self.updates += 1
        return 0


cdef Stream new_stream(Arena arena, index_t m) except *:
    return Stream(False, 0, 0, arena.indices(m + 1), <Operation*>arena.take(0, sizeof(Operation)))


cdef int assemble_lower(Factor self) except -1 nogil:
    cdef Lines* columns = self.l_columns
    cdef index_t slot, place
    for slot in range(self.lower_begin, self.m):
        for place in range(columns.start[slot], columns.end[slot]):
            columns.index[place] = self.slot_of_row[columns.index[place]]
    return self.arena.transpose(columns, self.m, &self.l_rows, self.m, 0)


cdef int assemble_upper(Factor self, const Lines* matrix, const index_t* support) except -1 nogil:
    """Rows eliminated before the nucleus come unchanged from A; the others from the nucleus."""
    cdef const Pivots* pivots = &self.elimination.pivots
    cdef const Lines* remainders = &pivots.remainders
    cdef Lines* columns = &self.u_columns
    cdef index_t begin = self.elimination.nucleus_begin, rank = self.elimination.rank
    cdef index_t slot, other, place, j
    cdef index_t* counts = columns.limit
    memset(counts, 0, self.m * sizeof(index_t))
    for slot in range(begin, rank):
        for place in range(remainders.start[slot], remainders.end[slot]):
            counts[self.slot_of_position[remainders.index[place]]] += 1
    columns.used = 0
    for slot in range(self.slack_end):
        open_line(columns, slot, 0)
    for slot in range(self.slack_end, self.m):
        j = support[pivots.position[slot]]
        if columns.used + counts[slot] + length(matrix, j) > columns.capacity:
            self.arena.reserve(columns, counts[slot] + length(matrix, j))
        copy_early_entries(self, matrix, j, slot, min(slot, begin), counts[slot])
    for slot in range(begin, rank):
        for place in range(remainders.start[slot], remainders.end[slot]):
            other = self.slot_of_position[remainders.index[place]]
            if other < rank:
                append(columns, other, slot, remainders.value[place])
    return self.arena.transpose(columns, self.m, &self.u_rows, self.m, SPARE)


cdef inline void copy_early_entries(Factor self, const Lines* matrix, index_t j, index_t slot,
                                    index_t before, index_t room) noexcept nogil:
    """Start U's column `slot` with the entries of column j in the slots below `before`."""
    cdef Lines* columns = &self.u_columns
    cdef index_t place, other, end = columns.used
    columns.start[slot] = end
    for place in range(matrix.start[j], matrix.end[j]):
        other = self.slot_of_row[matrix.index[place]]
        columns.index[end] = other
        columns.value[end] = matrix.value[place]
        end += other < before
    columns.end[slot] = end
    columns.used = end + room


cdef void retire(Factor self, index_t slot) noexcept nogil:
    """Take a slot's row and column out of U."""
    cdef index_t place
    for place in range(self.u_columns.start[slot], self.u_columns.end[slot]):
        remove(&self.u_rows, self.u_columns.index[place], slot)
    for place in range(self.u_rows.start[slot], self.u_rows.end[slot]):
        remove(&self.u_columns, self.u_rows.index[place], slot)
    self.u_columns.end[slot] = self.u_columns.start[slot]
    self.u_rows.end[slot] = self.u_rows.start[slot]
    self.retired[self.updates] = slot
    if slot < self.m:
        silence(&self.u_up, slot)
        silence(&self.u_down, slot)


cdef inline void silence(Stream* stream, index_t slot) noexcept nogil:
    """Let nothing flow from a retired slot. What still flows into it is never read."""
    cdef index_t k
    if stream.ready:
        for k in range(stream.start[slot], stream.start[slot + 1]):
            stream.operations[k].times = 0.0


cdef int add_row_operation(Factor self, index_t old) except -1 nogil:
    """With y = U⁻ᵀ e_old, adding y_k / y_old times each row k clears row `old` of U."""
    cdef const Packed* y = &self.inverse_row
    cdef double pivot = 1.0 / self.inverse_pivot[old]
    cdef index_t k
    self.arena.reserve(&self.r_rows, y.count)
    open_line(&self.r_rows, self.updates, max(y.count - 1, 0))
    for k in range(y.count):
        if y.index[k] != old:
            append(&self.r_rows, self.updates, y.index[k], y.value[k] * pivot)
    return 0


cdef int add_spike(Factor self, index_t old, index_t new) except -1 nogil:
    cdef const Packed* spike = &self.spike
    cdef Lines* rows = &self.u_rows
    cdef index_t k, slot
    self.arena.reserve(&self.u_columns, spike.count)
    open_line(&self.u_columns, new, spike.count)
    open_line(rows, new, 0)
    for k in range(spike.count):
        slot = spike.index[k]
        if slot != old:
            append(&self.u_columns, new, slot, spike.value[k])
            if rows.end[slot] == rows.limit[slot]:
                self.arena.relocate(rows, slot, 4)
            append(rows, slot, new, spike.value[k])
    return 0
