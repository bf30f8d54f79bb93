"""Rows, and columns, that are multiples of each other."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t, larger
from adaptive.presolve._columns cimport fix_at_bound
from adaptive.presolve._hashing cimport mixed
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, Range, Record, Solution, Span, end_of, hand_back, is_finite, opposite,
    scaled, split, weighted,
)
from adaptive.presolve._workspace cimport Activity, Family, Workspace, span
from adaptive.sparse._safe cimport TIE

ctypedef int (*Merge)(Workspace, index_t, index_t, double) except -1 nogil


def merge_parallel_rows(Workspace w not None):
    merge_all(w, &w.rows, Table(w.rows.size, w.columns.size), merge_rows)


def merge_parallel_columns(Workspace w not None):
    merge_all(w, &w.columns, Table(w.columns.size, w.rows.size), merge_columns)


@cython.final
cdef class Table:
    # Lines by a hash that their multiples share, with open addressing.
    cdef Arena arena
    cdef uint64_t mask
    cdef uint32_t* check  # the hash's upper half
    cdef index_t* line  # plus one
    cdef double* dense  # by crossing line; zero between uses

    def __cinit__(self, index_t size, index_t crossing_size):
        self.arena = Arena()
        self.mask = 1
        while self.mask < 2 * <uint64_t>size:
            self.mask = 2 * self.mask + 1
        self.check = <uint32_t*>self.arena.take(self.mask + 1, sizeof(uint32_t))
        self.line = self.arena.indices(self.mask + 1)
        self.dense = self.arena.doubles(crossing_size)


cdef uint64_t hash_of(Span line) noexcept nogil:
    """Hash, in any order, the entries over the one of lowest index, in single precision."""
    cdef index_t k, first = 0
    cdef uint64_t total = 0
    cdef uint32_t bits = 0
    cdef float ratio
    for k in range(line.count):
        if line.entry[k].index < line.entry[first].index:
            first = k
    cdef double scale = 1 / line.entry[first].value
    for k in range(line.count):
        ratio = <float>(line.entry[k].value * scale)
        memcpy(&bits, &ratio, 4)
        total += mixed(<uint64_t>line.entry[k].index << 32 | bits)
    return mixed(total)


cdef double ratio_of(Span line, Span other, double* dense) noexcept nogil:
    """Return f with line = f · other, or 0."""
    cdef index_t k
    if line.count != other.count:
        return 0.0
    for k in range(other.count):
        dense[other.entry[k].index] = other.entry[k].value
    cdef double factor = line.entry[0].value / dense[line.entry[0].index]
    for k in range(line.count):
        if not fabs(line.entry[k].value - factor * dense[line.entry[k].index]) <= (
            TIE * fabs(line.entry[k].value)
        ):
            factor = 0.0
            break
    for k in range(other.count):
        dense[other.entry[k].index] = 0.0
    return factor


cdef int merge_all(Workspace w, Family* family, Table table, Merge merge) except -1:
    cdef index_t k, kept
    cdef uint64_t key, slot
    cdef double factor
    for k in range(family.size):
        if family.line[k].count == 0 or w.conflict or w.budget <= 0:
            continue
        key = hash_of(span(family, k))
        slot = key & table.mask
        while table.line[slot] and table.check[slot] != key >> 32:
            slot = (slot + 1) & table.mask
        kept = table.line[slot] - 1
        if kept >= 0:
            factor = ratio_of(span(family, k), span(family, kept), table.dense)
            if factor != 0.0:
                merge(w, k, kept, factor)
        if family.alive[k]:
            table.line[slot], table.check[slot] = k + 1, key >> 32
    return 0


cdef int merge_rows(Workspace w, index_t i, index_t kept, double factor) except -1 nogil:
    """Row i is `factor` times the kept row, to which it lends its bounds."""
    cdef Range limits = w.rows.range[kept]
    cdef double magnitude = larger(w.rows.magnitude[kept], w.rows.magnitude[i] / fabs(factor))
    if w.has_integers and not w.tie_holds(kept, TIE * (magnitude + size_of(w.activity(kept)))):
        return 0
    cdef int sides = w.intersect(&limits, scaled(w.rows.range[i], 1 / factor), TIE * magnitude)
    if sides < 0:
        return 0
    w.remove_row(i)
    cdef Record* record
    if sides & (AT_LOWER | AT_UPPER):
        record = w.record(undo_rows, i, -1)
        record.other, record.sides, record.coefficient = kept, sides, factor
        w.rows.magnitude[kept] = magnitude
        w.set_row_range(kept, limits)
    return 0


cdef inline double size_of(const Activity* activity) noexcept nogil:
    return larger(activity.least.size, activity.most.size)


cdef void undo_rows(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t i = record.row, kept = record.other
    s.y[i] = hand_back(record.sides, &s.row_place[kept], &s.y[kept], &s.row_place[i],
                       record.coefficient > 0) / record.coefficient


cdef int merge_columns(Workspace w, index_t j, index_t kept, double factor) except -1 nogil:
    """Column j is `factor` times the kept one, so d_j = factor · d_kept + excess.

    With no excess the two are one column. Otherwise x_j is best moved towards `side`, and the kept
    column the other way to make up for it. If one has no bound there, the other is fixed.
    """
    cdef double excess = w.cost[j] - factor * w.cost[kept]
    cdef Range own = w.columns.range[kept], other = w.columns.range[j]
    cdef char side = AT_LOWER if excess > 0 else AT_UPPER
    cdef char kept_side = opposite(side) if factor > 0 else side
    if own.lower == own.upper or other.lower == other.upper or w.locked[j] or w.locked[kept]:
        return 0
    if w.integer[j] != w.integer[kept] or w.integer[j] and not (
        fabs(factor) == 1 and is_modest(own) and is_modest(other)
    ):
        return 0
    if fabs(excess) > TIE * fabs(w.cost[j]):
        if not is_finite(end_of(own, kept_side)):
            fix_at_bound(w, j, side)
        elif not is_finite(end_of(other, side)):
            fix_at_bound(w, kept, kept_side)
        return 0
    cdef Range term = scaled(other, factor)
    cdef Range merged = Range(own.lower + term.lower, own.upper + term.upper)
    # Outside the support a free column is 0, and that must split into two values at their bounds.
    if is_free(merged) and not is_free(own) and resting_value(own) + resting_value(term) != 0.0:
        return 0
    if w.has_integers and (cancels(own.lower, term.lower) or cancels(own.upper, term.upper)):
        return 0
    cdef Record* record = w.record(undo_columns, -1, j)
    record.other, record.coefficient, record.range, record.other_range = kept, factor, own, other
    w.remove_column(j)
    w.set_column_range(kept, merged)
    return 0


cdef inline bint is_modest(Range limits) noexcept nogil:
    """Tell if whole values in the range can be added and taken apart again with no error."""
    return larger(fabs(limits.lower), fabs(limits.upper)) <= 1e9


cdef inline bint cancels(double a, double b) noexcept nogil:
    return 0 < fabs(a + b) < 0.01 * fabs(a)


cdef inline bint is_free(Range limits) noexcept nogil:
    return not (is_finite(limits.lower) or is_finite(limits.upper))


cdef inline double resting_value(Range limits) noexcept nogil:
    if is_finite(limits.lower):
        return limits.lower
    return limits.upper if is_finite(limits.upper) else 0.0


cdef void undo_columns(const Record* record, Span row, Span column, Solution* s) noexcept nogil:
    cdef index_t j = record.column, kept = record.other
    s.x[j] = split(&s.x[kept], &s.column_place[kept], weighted(record.range, s.bound_weight),
                   record.coefficient, weighted(record.other_range, s.bound_weight),
                   &s.column_place[j])
    s.d[j] = record.coefficient * s.d[kept]
