"""Postsolve: the reduced model out of a workspace, and its solutions back through the stack."""

from libc.math cimport fabs

from adaptive.sparse._types cimport index_t, smaller
from adaptive.presolve._postsolve_stack cimport Entry, Range, Record, Solution, Span
from adaptive.presolve._workspace cimport Family, Workspace, span
from adaptive.sparse._safe cimport LEEWAY, TIE, rounding

import numpy as np


def rows_left(Workspace w not None):
    """Return the live rows, and their lower and upper bounds."""
    cdef index_t i
    for i in range(w.rows.size if w.has_integers else 0):
        if w.rows.alive[i]:
            widen_by_error(w, i)
    return lines_left(&w.rows)


cdef void widen_by_error(Workspace w, index_t i) noexcept:
    """The search allows for the rounding of the limits that it sees, but not of what cancelled."""
    cdef double magnitude = w.rows.magnitude[i], error = TIE * magnitude
    cdef Range* limits = &w.rows.range[i]
    cdef Span row = span(&w.rows, i)
    cdef double harmless = LEEWAY
    cdef index_t k
    for k in range(row.count):
        harmless = smaller(harmless, 1e-9 * fabs(row.entry[k].value))
    if error > harmless:
        limits.lower -= error * (magnitude > 4 * fabs(limits.lower))
        limits.upper += error * (magnitude > 4 * fabs(limits.upper))


def constant_left(Workspace w not None):
    """A search prunes by bounds that include it, so there it errs downwards."""
    return w.constant - w.has_integers * rounding(w.constant_size, 0)


def columns_left(Workspace w not None):
    """Return the live columns, and their lower and upper bounds."""
    return lines_left(&w.columns)


def matrix_left(Workspace w not None, const index_t[::1] rows, const index_t[::1] columns):
    """Return the costs of the live columns, and their start, index and value."""
    cdef index_t[::1] renumbered = np.empty(w.rows.size, np.int32)
    cdef index_t[::1] start = np.zeros(columns.shape[0] + 1, np.int32)
    cdef index_t[::1] index = np.empty(w.nonzeros, np.int32)
    cdef double[::1] value = np.empty(w.nonzeros), cost = np.empty(columns.shape[0])
    cdef index_t k, t
    cdef Span column
    for k in range(rows.shape[0]):
        renumbered[rows[k]] = k
    for k in range(columns.shape[0]):
        column = span(&w.columns, columns[k])
        cost[k] = w.cost[columns[k]]
        start[k + 1] = start[k] + column.count
        for t in range(column.count):
            index[start[k] + t] = renumbered[column.entry[t].index]
            value[start[k] + t] = column.entry[t].value
    return np.asarray(cost), np.asarray(start), np.asarray(index), np.asarray(value)


def release_matrix(Workspace w not None):
    """Free what undoing does not need. No reduction may follow."""
    w.rows.entry = <Entry*>w.arena.resize(w.rows.entry, 0, sizeof(Entry))
    w.columns.entry = <Entry*>w.arena.resize(w.columns.entry, 0, sizeof(Entry))


def undo(Workspace w not None, double[::1] x, double[::1] d, double[::1] y,
         char[::1] column_place, char[::1] row_place, double cost_weight, double bound_weight):
    """Fill in the removed lines. Each array has one spare entry, so that none is empty."""
    if not (x.shape[0] == d.shape[0] == column_place.shape[0] == w.columns.size + 1
            and y.shape[0] == row_place.shape[0] == w.rows.size + 1):
        raise ValueError("the arrays do not fit the model")
    cdef Solution s = Solution(&x[0], &d[0], &y[0], &column_place[0], &row_place[0], cost_weight,
                               bound_weight, 0)
    cdef Entry* end = w.saved + w.saved_count
    cdef const Record* record
    cdef Py_ssize_t k
    for k in range(w.record_count - 1, -1, -1):
        record = &w.records[k]
        end -= record.row_entries + record.column_entries
        record.undo(record, Span(end, record.row_entries),
                    Span(end + record.row_entries, record.column_entries), &s)


cdef tuple lines_left(const Family* family):
    cdef index_t k, count = 0
    for k in range(family.size):
        count += family.alive[k]
    cdef index_t[::1] lines = np.empty(count, np.int32)
    cdef double[::1] lower = np.empty(count), upper = np.empty(count)
    count = 0
    for k in range(family.size):
        if family.alive[k]:
            lines[count] = k
            lower[count], upper[count] = family.range[k].lower, family.range[k].upper
            count += 1
    return np.asarray(lines), np.asarray(lower), np.asarray(upper)
