"""Probing: give a binary each of its values, and keep what follows from both, or from one."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, find, index_t, larger, length, smaller
from adaptive.integer._domain cimport Domain
from adaptive.integer._lines cimport load_lines
from adaptive.sparse._safe cimport EXACT_WHOLES, is_whole, rounding

import numpy as np

cdef double LEAST_GAIN = 0.01  # the share by which a coefficient must change
cdef double WIDEST = 1e6  # of the ranges that a binary may stand for
cdef Py_ssize_t CLOCK_WORK = 200_000  # between looks at the limits


cdef struct Outcome:
    # A column's bounds with `probe` at 0, and later those that hold at both of its values.
    index_t probe  # plus one
    double lower, upper


@cython.final
cdef class Prober:
    """Bounds go to the domain. Its rows stay as they are; the stronger ones are a copy."""

    cdef Arena arena
    cdef Domain domain
    cdef Lines columns, rows
    cdef const double[::1] lower, upper
    cdef double[::1] row_lower, row_upper
    cdef const unsigned char[::1] integer
    cdef Outcome* outcomes
    cdef index_t* common  # the columns that both values of the probe have changed
    cdef char* is_expressed
    cdef double counted  # of the domain's work
    cdef Py_ssize_t next_clock
    cdef object check_time
    cdef readonly Py_ssize_t work, removed, tightened  # the latter two count what was found
    cdef readonly list equivalences  # (k, j, origin, slope) for x_k = origin + slope · x_j

    def __cinit__(self, model, Domain domain not None, check_time):
        cdef index_t n = model.shape[1]
        self.arena, self.domain, self.check_time = Arena(), domain, check_time
        load_lines(self.arena, model.matrix, &self.columns, &self.rows)
        self.lower, self.upper = domain.bounds()
        self.row_lower, self.row_upper = model.row_lower.copy(), model.row_upper.copy()
        self.integer = model.integer.view(np.uint8)
        self.outcomes = <Outcome*>self.arena.take(n, sizeof(Outcome))
        self.common = self.arena.indices(n)
        self.is_expressed = <char*>self.arena.take(n, 1)
        self.equivalences, self.counted = [], domain.work

    def rows_now(self):
        """Return the matrix's values, some of which may be zero, and the rows' limits."""
        cdef double[::1] value = np.empty(self.columns.used)
        cdef index_t place
        for place in range(self.columns.used):
            value[place] = self.columns.value[place]
        return np.asarray(value), np.asarray(self.row_lower), np.asarray(self.row_upper)

    def probe_columns(self, const index_t[::1] binaries, Py_ssize_t patience, Py_ssize_t most):
        """Stop after `patience` work with little to show for it; False if there is no plan."""
        cdef Py_ssize_t k, end = self.work + patience, removed, tightened
        cdef index_t j
        for k in range(binaries.shape[0]):
            j, removed, tightened = binaries[k], self.removed, self.tightened
            if self.work >= min(end, most):
                break
            if self.lower[j] < self.upper[j] and not self.is_expressed[j] and not self.probe(j):
                return False
            end += (self.removed - removed) * (patience // 10)
            end += (self.tightened > tightened) * (patience // 50)
        return True

    def probe_slacks(self, const index_t[::1] packing_rows, Py_ssize_t patience):
        """Make an equation of each set-packing row whose literals cannot all be false.

        This comes before `probe_columns`, which may change such a row's coefficients.
        """
        cdef Py_ssize_t k, end = self.work + patience
        for k in range(packing_rows.shape[0]):
            if self.work >= end:
                break
            if self.is_never_slack(packing_rows[k]):
                self.removed += 1
                end += patience // 20

    cdef bint is_never_slack(self, index_t i) except -1:
        cdef double value, sign = 1.0 if self.row_upper[i] < INFINITY else -1.0
        cdef index_t place, j
        cdef bint holds = True
        for place in range(self.rows.start[i], self.rows.end[i]):
            j, value = self.rows.index[place], sign * self.rows.value[place] < 0
            holds = holds and self.domain.restrict(j, value, value)
        holds = holds and self.domain.propagate()
        self.take_back()
        if not holds:
            self.row_lower[i] = self.row_upper[i] = (
                self.row_upper[i] if sign > 0 else self.row_lower[i]
            )
        return not holds

    cdef bint probe(self, index_t j) except -1:
        if not self.assume(j, 0.0):
            return self.rule_out(j, 0.0)
        self.remember(j)
        self.take_back()
        if not self.assume(j, 1.0):
            return self.rule_out(j, 1.0)
        cdef index_t t, k, count = self.compare(j)
        self.take_back()
        for t in range(count):
            k = self.common[t]
            if self.is_gain(k):
                if not self.domain.restrict(k, self.outcomes[k].lower, self.outcomes[k].upper):
                    return False
                self.tightened += 1
        return self.settle()

    cdef bint assume(self, index_t j, double value) except -1:
        cdef index_t place
        if not (self.domain.restrict(j, value, value) and self.domain.propagate()):
            return False
        if self.domain.depth > 1:
            for place in range(self.columns.start[j], self.columns.end[j]):
                self.strengthen(j, place, value)
        return True

    cdef bint rule_out(self, index_t j, double value) except -1:
        self.take_back()
        return self.domain.restrict(j, 1 - value, 1 - value) and self.settle()

    cdef bint settle(self) except -1:
        """Propagate what has been concluded, and keep it."""
        cdef Py_ssize_t t
        cdef index_t k
        if not self.domain.propagate():
            return False
        for t in range(self.domain.depth):
            k = self.domain.trail[t].column
            self.removed += self.lower[k] == self.upper[k]
        self.count_work()
        self.domain.commit()
        return True

    cdef int take_back(self) except -1:
        self.domain.undo(0)
        return self.count_work()

    cdef int count_work(self) except -1:
        self.work += <Py_ssize_t>(self.domain.work - self.counted) + 1
        self.counted = self.domain.work
        if self.work >= self.next_clock:
            self.next_clock = self.work + CLOCK_WORK
            self.check_time()
        return 0

    cdef void remember(self, index_t j) noexcept:
        cdef Py_ssize_t t
        cdef index_t k
        for t in range(self.domain.depth):
            k = self.domain.trail[t].column
            self.outcomes[k] = Outcome(j + 1, self.lower[k], self.upper[k])

    cdef index_t compare(self, index_t j) except -1:
        """List the columns that both values have changed, and return how many there are."""
        cdef Py_ssize_t t
        cdef index_t k, count = 0
        cdef Outcome first
        for t in range(self.domain.depth):
            k = self.domain.trail[t].column
            first = self.outcomes[k]
            if first.probe == j + 1 and k != j:
                if first.lower == first.upper and self.lower[k] == self.upper[k]:
                    self.express(k, j, first.lower, self.lower[k] - first.lower)
                self.outcomes[k] = Outcome(0, smaller(first.lower, self.lower[k]),
                                           larger(first.upper, self.upper[k]))
                self.common[count] = k
                count += 1
        return count

    cdef int express(self, index_t k, index_t j, double origin, double slope) except -1:
        if 1 / WIDEST < fabs(slope) < WIDEST and fabs(origin) < WIDEST and not self.is_expressed[k]:
            self.is_expressed[k] = True
            self.equivalences.append((k, j, origin, slope))
            self.removed += 1
        return 0

    cdef bint is_gain(self, index_t k) noexcept:
        """A continuous column's new bound is no longer implied by one row, so it must pay."""
        cdef double width = self.outcomes[k].upper - self.outcomes[k].lower
        return width < (self.upper[k] - self.lower[k]) * (1.0 if self.integer[k] else 0.95)

    cdef void strengthen(self, index_t j, index_t place, double value) noexcept:
        """If x_j = value leaves a row with one side slack, the slack goes into its coefficient."""
        cdef index_t i = self.columns.index[place]
        if (self.row_lower[i] == -INFINITY) == (self.row_upper[i] == INFINITY):
            return
        cdef double sign = 1.0 if self.row_upper[i] < INFINITY else -1.0
        cdef double* side = &self.row_upper[i] if sign > 0 else &self.row_lower[i]
        cdef double old = self.columns.value[place], slack = self.sure_slack(i, sign, side[0])
        cdef double new = old + (sign * slack if value else -sign * slack)
        if not slack > LEAST_GAIN * fabs(old) or 0 < fabs(new) < 1e-6 * fabs(old) or old == 0:
            return
        self.columns.value[place] = self.rows.value[find(&self.rows, i, j)] = new
        side[0] -= 0.0 if value else sign * slack
        self.tightened += 1

    cdef double sure_slack(self, index_t i, double sign, double side) noexcept:
        """Return by how much sign · row stays below sign · side at least, or 0."""
        cdef double a, end, slack = sign * side, size = fabs(side)
        cdef bint is_exact = is_whole(side)
        cdef index_t place, k
        self.work += length(&self.rows, i)
        for place in range(self.rows.start[i], self.rows.end[i]):
            k, a = self.rows.index[place], sign * self.rows.value[place]
            if a != 0:
                end = self.upper[k] if a > 0 else self.lower[k]
                slack -= a * end
                size += fabs(a * end)
                is_exact = is_exact and is_whole(a) and is_whole(end)
        if not slack > 1e-6 * larger(1.0, size):
            return 0.0
        if is_exact and size + slack < EXACT_WHOLES:
            return slack
        return slack - rounding(size + slack, length(&self.rows, i))
