"""Columns that another dominates, for models with integers (after Gamrath and others, 2015).

Column j dominates column k if moving an amount from x_k to x_j harms neither the cost nor any row.
If the rows imply the upper bound of x_j, all can be moved, and x_k is fixed at its lower bound.
"""

cimport cython
from libc.stdint cimport uint64_t

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t
from adaptive.presolve._columns cimport fix_at_bound
from adaptive.presolve._postsolve_stack cimport (
    AT_LOWER, AT_UPPER, Entry, Span, is_finite, scaled,
)
from adaptive.presolve._substitution cimport are_implied
from adaptive.presolve._workspace cimport Workspace, span

cdef Py_ssize_t SWEEPS = 20  # comparisons for each entry of the matrix


cdef struct Signature:
    # Hashed sets of the rows that a rise of the column can break, and of those that a fall can.
    uint64_t rise, fall


def fix_dominated_columns(Workspace w not None):
    Comparison(w).run()


@cython.final
cdef class Comparison:
    cdef Workspace w
    cdef Arena arena
    cdef Signature* signatures
    cdef double* dense  # the dominating column; zero between uses
    cdef Py_ssize_t budget

    def __cinit__(self, Workspace w not None):
        cdef index_t j
        self.w, self.arena, self.budget = w, Arena(), SWEEPS * w.nonzeros
        self.signatures = <Signature*>self.arena.take(w.columns.size, sizeof(Signature))
        self.dense = self.arena.doubles(w.rows.size)
        for j in range(w.columns.size):
            self.signatures[j] = signature_of(w, span(&w.columns, j))

    cdef int run(self) except -1:
        cdef index_t j, i
        for j in range(self.w.columns.size):
            if self.budget <= 0 or self.w.budget <= 0:
                break
            i = shortest_lock(self.w, span(&self.w.columns, j))
            if i >= 0 and are_implied(self.w, j, AT_UPPER, span(&self.w.columns, j)):
                self.fix_those_dominated_by(j, i)
        return 0

    cdef int fix_those_dominated_by(self, index_t j, index_t i) except -1:
        """Row i stops a rise of column j, so it holds each column that j dominates."""
        cdef Span column = span(&self.w.columns, j), row = span(&self.w.rows, i)
        cdef index_t t, k
        self.budget -= row.count
        for t in range(column.count):
            self.dense[column.entry[t].index] = column.entry[t].value
        for t in range(row.count - 1, -1, -1):  # a removed entry gives its place to the last
            k = row.entry[t].index
            if k != j and self.may_dominate(j, k) and self.harms_no_row(j, k):
                fix_at_bound(self.w, k, AT_LOWER)
        for t in range(column.count):
            self.dense[column.entry[t].index] = 0.0
        return 0

    cdef inline bint may_dominate(self, index_t j, index_t k) noexcept:
        cdef Signature own = self.signatures[j], other = self.signatures[k]
        if (own.rise & ~other.rise) | (other.fall & ~own.fall):
            return False
        if self.w.locked[j] or self.w.locked[k]:
            return False
        return (self.w.cost[j] <= self.w.cost[k] and self.w.integer[j] <= self.w.integer[k]
                and -1e9 < self.w.columns.range[k].lower < 1e9)

    cdef bint harms_no_row(self, index_t j, index_t k) noexcept:
        cdef Span own = span(&self.w.columns, j), other = span(&self.w.columns, k)
        cdef index_t t, i, unmet = 0  # rows that column j harms, and that column k lacks
        self.budget -= own.count + other.count
        for t in range(other.count):
            i = other.entry[t].index
            if harms(self.w, i, self.dense[i] - other.entry[t].value):
                return False
            unmet -= harms(self.w, i, self.dense[i])
        for t in range(own.count):
            unmet += harms(self.w, own.entry[t].index, own.entry[t].value)
        return unmet == 0


cdef inline bint harms(Workspace w, index_t i, double change) noexcept:
    return change != 0 and is_finite(scaled(w.rows.range[i], change).upper)


cdef Signature signature_of(Workspace w, Span column) noexcept:
    cdef Signature signature = Signature(0, 0)
    cdef Entry entry
    cdef index_t t
    for t in range(column.count):
        entry = column.entry[t]
        signature.rise |= <uint64_t>harms(w, entry.index, entry.value) << (entry.index & 63)
        signature.fall |= <uint64_t>harms(w, entry.index, -entry.value) << (entry.index & 63)
    return signature


cdef index_t shortest_lock(Workspace w, Span column) noexcept:
    """Return the shortest row that a rise of the column can break, or -1."""
    cdef index_t t, i, best = -1
    for t in range(column.count):
        i = column.entry[t].index
        if harms(w, i, column.entry[t].value):
            if best < 0 or w.rows.line[i].count < w.rows.line[best].count:
                best = i
    return best
