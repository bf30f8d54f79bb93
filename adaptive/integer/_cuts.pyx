"""Which combinations of rows to cut from, and which cuts to keep."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from adaptive.sparse._memory cimport Arena
from adaptive.engine._pivot cimport compute_inverse_row
from adaptive.engine._state cimport State
from adaptive.sparse._types cimport (
    Lines, Vector, add_line, append, dot, index_t, larger, length, open_line, smaller,
)
from adaptive.integer._combination cimport Combination
from adaptive.integer._knapsack cimport lift_cover, round_mixed

import numpy as np

cdef double SPAN = 1e5  # of a cut's coefficients; a wider one would harm the LP's accuracy
cdef double PARALLEL = 0.9  # the cosine from which a cut adds little to a deeper one
cdef enum:
    LONGEST_PATH = 5  # rows in one combination


@cython.final
cdef class Separator:
    """Collects cuts `row'x <= right` that cut off the point of a `Combination`."""

    cdef Arena arena
    cdef Combination base
    cdef Lines cuts
    cdef index_t count, most, most_entries
    cdef double[::1] right, depth, norm
    cdef double* dense  # by column; zero between uses

    def __cinit__(self, Combination base not None, index_t most, index_t most_entries):
        self.arena = Arena()
        self.base, self.most, self.most_entries = base, most, most_entries
        self.arena.lines(&self.cuts, most, 0)
        self.right, self.depth, self.norm = np.empty((3, most))
        self.dense = self.arena.doubles(base.n + base.m)

    def from_support(self, State s not None, const index_t[::1] positions,
                     const double[::1] row_scale):
        """Gomory's cuts, from the rows of Γ at these positions."""
        cdef Combination base = self.base
        cdef index_t k, t, i
        cdef double own, largest
        for k in range(positions.shape[0]):
            compute_inverse_row(s, positions[k])
            largest = 0.0
            for t in range(s.inverse_row.count):
                largest = larger(largest, fabs(s.inverse_row.value[s.inverse_row.index[t]]))
            for t in range(s.inverse_row.count):
                i = s.inverse_row.index[t]
                if fabs(s.inverse_row.value[i]) > 1e-13 * largest:
                    base.add_row(i, s.inverse_row.value[i] * row_scale[i])
            own = base.equation.value[s.support[positions[k]]]
            if own != 0.0 and base.to_knapsack(1 / own, False):
                if round_mixed(&base.knapsack, False):
                    keep(self)
            base.clear_equation()

    def from_rows(self, index_t rows):
        """Cuts from each of the first `rows` rows, and from paths that start at it."""
        cdef Combination base = self.base
        cdef index_t i
        for i in range(rows):
            base.add_row(i, 1.0)
            for _ in range(LONGEST_PATH):
                if cut_knapsacks(self) or not eliminate_inner_column(base, rows):
                    break
            base.clear_equation()

    def deepest(self, index_t wanted):
        """Return start, index, value and right side of deep cuts that are far from parallel."""
        cdef list chosen = []
        cdef index_t k, other
        for k in np.argsort(-np.asarray(self.depth[:self.count]), kind="stable").tolist():
            add_line(&self.cuts, k, 1.0, self.dense)
            for other in chosen:
                if dot(&self.cuts, other, self.dense) > PARALLEL * self.norm[k] * self.norm[other]:
                    break
            else:
                chosen.append(k)
            add_line(&self.cuts, k, -1.0, self.dense)
            if len(chosen) == wanted:
                break
        return (*gathered(&self.cuts, chosen), np.asarray(self.right)[chosen])


cdef tuple gathered(const Lines* lines, list chosen):
    cdef index_t k, place, end = 0
    start = np.cumsum([0, *[length(lines, k) for k in chosen]], dtype=np.int32)
    cdef index_t[::1] index = np.empty(start[len(chosen)], np.int32)
    cdef double[::1] value = np.empty(index.shape[0])
    for k in chosen:
        for place in range(lines.start[k], lines.end[k]):
            index[end], value[end] = lines.index[place], lines.value[place]
            end += 1
    return start, np.asarray(index), np.asarray(value)


cdef bint cut_knapsacks(Separator self) except -1:
    """Try the equation as an inequality in both directions; return whether a cut came of it."""
    cdef Combination base = self.base
    cdef index_t k, before = self.count
    cdef double sign
    if not may_have_inner_integer(base):
        return False
    for sign in (1.0, -1.0):
        if base.to_knapsack(sign, True) and has_inner_integer(base):
            if round_mixed(&base.knapsack, True):
                keep(self)
                base.to_knapsack(sign, True)
            if lift_cover(&base.knapsack, self.dense):
                keep(self)
            for k in range(base.knapsack.count):
                self.dense[k] = 0.0
    return self.count > before


cdef inline bint may_have_inner_integer(Combination base) noexcept:
    """Most rows have none, and this tells so without building their knapsacks."""
    cdef index_t k, j
    for k in range(base.equation.count):
        j = base.equation.index[k]
        if not base.integer[j] and j < base.n and base.switch[j] >= 0:
            j = base.switch[j]
        if base.integer[j] and base.lower[j] + 1e-6 < base.value[j] < base.upper[j] - 1e-6:
            return True
    return False


cdef inline bint has_inner_integer(Combination base) noexcept:
    cdef index_t k
    for k in range(base.knapsack.count):
        if base.knapsack.terms[k].is_integer and base.knapsack.terms[k].value > 1e-6:
            return True
    return False


cdef bint eliminate_inner_column(Combination base, index_t rows) noexcept:
    """Add an unused tight row that cancels the continuous column farthest from its bounds."""
    cdef index_t k, j, i, place, best = -1
    cdef double slack, times = 0.0, farthest = 1e-6
    for k in range(base.equation.count):
        j = base.equation.index[k]
        if j >= base.n or base.integer[j] or fabs(base.equation.value[j]) < 1e-9:
            continue
        if base.room(j) <= farthest:
            continue
        for place in range(base.columns.start[j], base.columns.end[j]):
            i = base.n + base.columns.index[place]
            slack = smaller(base.value[i] - base.lower[i], base.upper[i] - base.value[i])
            if i < base.n + rows and base.equation.value[i] == 0.0 and slack < 1e-6:
                best, farthest = i - base.n, base.room(j)
                times = -base.equation.value[j] / base.columns.value[place]
                break
    if best >= 0:
        base.add_row(best, times)
    return best >= 0


cdef int keep(Separator self) except -1:
    """Store the knapsack as a cut. Small entries go, at their least, into the right side."""
    cdef Combination base = self.base
    cdef Vector* cut = &base.scratch
    cdef double a, right = base.to_columns(), largest = 0.0, size = 0.0
    cdef index_t k, j
    if self.count == self.most:
        base.clear_cut()
        return 0
    self.arena.reserve(&self.cuts, cut.count)
    open_line(&self.cuts, self.count, cut.count)
    for k in range(cut.count):
        largest = larger(largest, fabs(cut.value[cut.index[k]]))
    for k in range(cut.count):
        j = cut.index[k]
        a = cut.value[j]
        if fabs(a) * SPAN >= largest and base.lower[j] < base.upper[j]:
            append(&self.cuts, self.count, j, a)
            size += fabs(a * base.value[j])
        else:
            right -= base.least_term(j, a, base.cut_size[j])
    base.clear_cut()
    if largest > 1e-6 and is_useful(self, right + 1e-12 * size):
        self.count += 1
    else:
        self.cuts.used = self.cuts.start[self.count]
    return 0


cdef bint is_useful(Separator self, double right) noexcept:
    cdef index_t place, k = self.count
    cdef double squares = 0.0
    if not (0 < length(&self.cuts, k) <= self.most_entries and fabs(right) < INFINITY):
        return False
    for place in range(self.cuts.start[k], self.cuts.end[k]):
        squares += self.cuts.value[place] * self.cuts.value[place]
    self.right[k], self.norm[k] = right, sqrt(squares)
    self.depth[k] = (dot(&self.cuts, k, &self.base.value[0]) - right) / self.norm[k]
    return self.depth[k] > 1e-5
