"""The model under reduction: a matrix that is cheap to change by row and by column."""

cimport cython
from libc.limits cimport INT_MAX
from libc.string cimport memcpy, memset

from adaptive.sparse._types cimport smaller
from adaptive.presolve._postsolve_stack cimport AT_LOWER, AT_UPPER, PINNED
from adaptive.sparse._safe cimport LEEWAY, tie_is_real


@cython.final
cdef class Workspace:
    def __cinit__(self, const index_t[::1] start, const index_t[::1] index,
                  const double[::1] value, const double[::1] cost, const double[::1] lower,
                  const double[::1] upper, const double[::1] row_lower,
                  const double[::1] row_upper, const unsigned char[::1] integer,
                  const unsigned char[::1] locked):
        cdef index_t i, j, place, m = row_lower.shape[0], n = lower.shape[0]
        self.arena = Arena()
        self.integer, self.locked = integer, locked
        self.nonzeros, self.lines_left = value.shape[0], m + n
        self.budget = 1_000_000 + 200 * (self.nonzeros + self.lines_left)
        new_family(self.arena, &self.rows, row_lower, row_upper, value.shape[0])
        new_family(self.arena, &self.columns, lower, upper, value.shape[0])
        self.cost = self.arena.doubles(n)
        self.activities = <Activity*>self.arena.take(m, sizeof(Activity))
        self.records = <Record*>self.arena.take(0, sizeof(Record))
        self.saved = <Entry*>self.arena.take(0, sizeof(Entry))
        for place in range(value.shape[0]):
            self.rows.line[index[place]].room += 1
        for i in range(1, m):
            self.rows.line[i].start = self.rows.line[i - 1].start + self.rows.line[i - 1].room
        for j in range(n):
            self.cost[j] = cost[j]
            self.has_integers |= integer[j] | locked[j]
            self.columns.line[j] = Line(start[j], 0, start[j + 1] - start[j])
            for place in range(start[j], start[j + 1]):
                link(self, index[place], j, value[place])

    cdef Record* record(self, Undo undo, index_t i, index_t j) except NULL nogil:
        if self.record_count == self.record_capacity:
            self.record_capacity = 2 * self.record_capacity + 256
            self.records = <Record*>self.arena.resize(self.records, self.record_capacity,
                                                      sizeof(Record))
        cdef Py_ssize_t needed = self.saved_count + (self.rows.line[i].count if i >= 0 else 0) + (
            self.columns.line[j].count if j >= 0 else 0
        )
        if needed > self.saved_capacity:
            self.saved_capacity = 2 * needed
            self.saved = <Entry*>self.arena.resize(self.saved, 2 * needed, sizeof(Entry))
        cdef Record* record = self.records + self.record_count
        self.record_count += 1
        memset(record, 0, sizeof(Record))
        record.undo, record.row, record.column = undo, i, j
        return record

    cdef Span save_row(self) noexcept nogil:
        cdef Record* record = self.records + self.record_count - 1
        cdef Span copy = save(self, span(&self.rows, record.row), record.column)
        record.row_entries = copy.count
        return copy

    cdef Span save_column(self) noexcept nogil:
        cdef Record* record = self.records + self.record_count - 1
        cdef Span copy = save(self, span(&self.columns, record.column), record.row)
        record.column_entries = copy.count
        return copy

    cdef void remove_row(self, index_t i) noexcept nogil:
        remove_line(self, &self.rows, &self.columns, i)

    cdef void remove_column(self, index_t j) noexcept nogil:
        count_column(self, j, -1)
        remove_line(self, &self.columns, &self.rows, j)

    cdef index_t find(self, index_t i, index_t j) noexcept nogil:
        cdef Span row = span(&self.rows, i), column = span(&self.columns, j)
        cdef index_t k
        self.budget -= min(row.count, column.count)
        if row.count < column.count:
            for k in range(row.count):
                if row.entry[k].index == j:
                    return k
        else:
            for k in range(column.count):
                if column.entry[k].index == i:
                    return column.entry[k].mate
        return -1

    cdef int add_to_entry(self, index_t i, index_t j, double amount) except -1 nogil:
        cdef index_t offset = self.find(i, j)
        cdef Entry old
        touch(&self.rows, i)
        touch(&self.columns, j)
        if offset >= 0:
            old = span(&self.rows, i).entry[offset]
            count_terms(&self.activities[i], old.value, self.columns.range[j], -1)
            unlink(&self.rows, &self.columns, i, offset)
            unlink(&self.columns, &self.rows, j, old.mate)
            self.nonzeros -= 1
            amount += old.value
            if 0 < fabs(amount) < 0.01 * fabs(old.value):
                inherit(self, i, fabs(old.value) * extent(self.columns.range[j]))
            if fabs(amount) <= (TIE if self.has_integers else 100 * TIE) * fabs(old.value):
                return 0
        if amount != 0.0:
            make_room(self.arena, &self.rows, i)
            make_room(self.arena, &self.columns, j)
            link(self, i, j, amount)
            self.nonzeros += 1
        return 0

    cdef void set_row_range(self, index_t i, Range limits) noexcept nogil:
        self.rows.range[i] = limits
        touch(&self.rows, i)
        touch_all(self, &self.columns, span(&self.rows, i))

    cdef void set_column_range(self, index_t j, Range limits) noexcept nogil:
        count_column(self, j, -1)
        self.columns.range[j] = limits
        count_column(self, j, 1)
        touch(&self.columns, j)
        touch_all(self, &self.rows, span(&self.columns, j))

    cdef const Activity* activity(self, index_t i) noexcept nogil:
        cdef Activity* activity = &self.activities[i]
        cdef Span row = span(&self.rows, i)
        cdef index_t k
        # Large terms that have come and gone leave their rounding errors behind.
        if activity.least.peak > 100 * activity.least.size or (
            activity.most.peak > 100 * activity.most.size
        ):
            self.budget -= row.count
            memset(activity, 0, sizeof(Activity))
            for k in range(row.count):
                count_terms(activity, row.entry[k].value, self.columns.range[row.entry[k].index], 1)
        return activity

    cdef bint tie_holds(self, index_t i, double error) noexcept nogil:
        cdef Span row = span(&self.rows, i)
        cdef double width, least_change = 1.0
        cdef index_t k, j
        for k in range(row.count if error > 0 else 0):
            j = row.entry[k].index
            width = self.columns.range[j].upper - self.columns.range[j].lower
            if width > 0:
                least_change = smaller(least_change, fabs(row.entry[k].value) * smaller(width, 1))
        self.budget -= row.count if error > 0 else 0
        return tie_is_real(error, least_change)

    cdef bint is_fair_pivot(self, index_t i, double pivot) noexcept nogil:
        self.budget -= self.rows.line[i].count
        cdef double largest = largest_entry(span(&self.rows, i))
        if not self.has_integers:
            return fabs(pivot) >= 1e-9 * largest
        return fabs(pivot) >= larger(1e-5 * largest, TIE * self.rows.magnitude[i] / LEEWAY)

    cdef bint is_multiple(self, index_t i, index_t j, double pivot) noexcept nogil:
        cdef Span row = span(&self.rows, i)
        cdef index_t k
        for k in range(row.count):
            self.budget -= 1
            if row.entry[k].index != j and not (
                self.integer[row.entry[k].index] and divides(pivot, row.entry[k].value)
            ):
                return False
        return True

    cdef void spread_error(self, index_t j, double error) noexcept nogil:
        cdef Span column = span(&self.columns, j)
        cdef index_t k
        if self.integer[j] or not self.has_integers or error == 0:
            return
        self.constant_size += fabs(self.cost[j]) * error / TIE
        for k in range(column.count):
            inherit(self, column.entry[k].index, fabs(column.entry[k].value) * error / TIE)

    cdef int intersect(self, Range* limits, Range imposed, double error) noexcept nogil:
        cdef int sides = 0
        cdef double lower_error = error + smaller(TIE * fabs(imposed.lower), 1e-3)
        cdef double upper_error = error + smaller(TIE * fabs(imposed.upper), 1e-3)
        if imposed.lower - lower_error > limits.upper or imposed.upper + upper_error < limits.lower:
            self.conflict = True
            return -1
        if imposed.lower - lower_error > limits.lower:
            sides |= AT_LOWER
            limits.lower = (
                imposed.lower if imposed.lower + lower_error < limits.upper else limits.upper
            )
        if imposed.upper + upper_error < limits.upper:
            sides |= AT_UPPER
            limits.upper = (
                imposed.upper if imposed.upper - upper_error > limits.lower else limits.lower
            )
        return sides | PINNED * (limits.lower == limits.upper)


cdef inline double extent(Range limits) noexcept nogil:
    """Return how large a value in the range is taken to get."""
    return larger(fabs(limits.lower) if is_finite(limits.lower) else 1e3,
                  fabs(limits.upper) if is_finite(limits.upper) else 1e3)


cdef int new_family(Arena arena, Family* family, const double[::1] lower, const double[::1] upper,
                    index_t nonzeros) except -1:
    cdef index_t k, size = lower.shape[0]
    family.size = size
    family.line = <Line*>arena.take(size, sizeof(Line))
    family.used = family.capacity = nonzeros
    family.entry = <Entry*>arena.take(nonzeros, sizeof(Entry))
    family.range = <Range*>arena.take(size, sizeof(Range))
    family.magnitude = arena.doubles(size)
    family.alive = <char*>arena.take(size, 1)
    arena.index_set(&family.changed, size)
    for k in range(size - 1, -1, -1):
        family.range[k] = Range(lower[k], upper[k])
        family.alive[k] = True
        touch(family, k)
    return 0


cdef inline void link(Workspace w, index_t i, index_t j, double value) noexcept nogil:
    cdef Line* row = &w.rows.line[i]
    cdef Line* column = &w.columns.line[j]
    w.rows.entry[row.start + row.count] = Entry(j, column.count, value)
    w.columns.entry[column.start + column.count] = Entry(i, row.count, value)
    row.count += 1
    column.count += 1
    count_terms(&w.activities[i], value, w.columns.range[j], 1)


cdef inline void unlink(Family* family, Family* crossing, index_t k, index_t offset) noexcept nogil:
    """Drop an entry from line k alone; the last entry takes its place."""
    cdef Entry* entries = family.entry + family.line[k].start
    family.line[k].count -= 1
    cdef Entry last = entries[family.line[k].count]
    if offset != family.line[k].count:
        entries[offset] = last
        crossing.entry[crossing.line[last.index].start + last.mate].mate = offset


cdef int make_room(Arena arena, Family* family, index_t k) except -1 nogil:
    cdef Line* line = &family.line[k]
    if line.count < line.room:
        return 0
    cdef Py_ssize_t room = line.count + line.count // 2 + 2
    if family.used + room > family.capacity:
        if family.used + room > INT_MAX // 2:
            with gil:
                raise MemoryError("the model needs more memory than there is")
        family.capacity = (family.used + room) * 3 // 2
        family.entry = <Entry*>arena.resize(family.entry, family.capacity, sizeof(Entry))
    memcpy(family.entry + family.used, family.entry + line.start, line.count * sizeof(Entry))
    line.start, line.room = family.used, room
    family.used += room
    return 0


cdef void remove_line(Workspace w, Family* family, Family* crossing, index_t k) noexcept nogil:
    cdef Span line = span(family, k)
    cdef index_t t
    for t in range(line.count):
        unlink(crossing, family, line.entry[t].index, line.entry[t].mate)
        touch(crossing, line.entry[t].index)
    family.line[k].count = 0
    family.alive[k] = False
    w.nonzeros -= line.count
    w.lines_left -= 1


cdef inline void touch_all(Workspace w, Family* family, Span line) noexcept nogil:
    cdef index_t k
    w.budget -= line.count
    for k in range(line.count):
        touch(family, line.entry[k].index)


cdef inline void count_column(Workspace w, index_t j, int times) noexcept nogil:
    cdef Span column = span(&w.columns, j)
    cdef index_t k
    for k in range(column.count):
        count_terms(&w.activities[column.entry[k].index], column.entry[k].value,
                    w.columns.range[j], times)


cdef Span save(Workspace w, Span line, index_t but) noexcept nogil:
    cdef index_t k
    cdef Span copy = Span(w.saved + w.saved_count, 0)
    for k in range(line.count):
        copy.entry[copy.count] = line.entry[k]
        copy.count += line.entry[k].index != but
    w.saved_count += copy.count
    return copy
