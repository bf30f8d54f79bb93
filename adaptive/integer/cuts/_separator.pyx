"""From an equation to cuts that are fit for the LP."""

cimport cython
from libc.math cimport INFINITY, copysign, fabs, floor, rint, sqrt
from libc.string cimport memcpy

from adaptive.integer.cuts._knapsack cimport (
    INSIDE, Term, lift_cover, lift_flow_cover, round_mixed,
)
from adaptive.integer.cuts._pool cimport LEAST_EFFICACY
from adaptive.sparse._safe cimport rounding
from adaptive.sparse._types cimport larger, pack, smaller

cdef double SPAN = 1e6  # of a cut's coefficients; a wider one would harm the LP's accuracy
cdef double LARGEST_WHOLE = 1000.0  # coefficient of a cut that is scaled to whole numbers


@cython.final
cdef class Separator:
    def __cinit__(self, Combination base not None, Pool pool not None, index_t most_entries):
        self.arena, self.base, self.pool, self.most_entries = Arena(), base, pool, most_entries
        self.trial.terms = <Term*>self.arena.take(base.n + base.m, sizeof(Term))
        self.scratch = self.arena.doubles(base.n + base.m)
        self.arena.packed(&self.row, base.n)

    def allow(self, double work):
        """Give the next separator so much work, but only a part of it between two new cuts."""
        self.patience = work / 8
        self.deadline, self.last_deadline = self.base.work + self.patience, self.base.work + work

    cdef bint cut_equation(self, double sign, int ways) except -1:
        cdef Combination base = self.base
        cdef bint found = False
        if not (base.to_knapsack(sign, ways != GOMORY) and has_inner_integer(&base.knapsack)):
            return False
        if ways & COVERS:
            if lift_cover(fresh_trial(self), self.scratch):
                found |= self.keep(base.to_columns(&self.trial))
            if lift_flow_cover(fresh_trial(self), self.scratch):
                found |= self.keep(base.to_columns(&self.trial))
        if round_mixed(&base.knapsack, ways & ROUNDING):
            found |= self.keep(base.to_columns(&base.knapsack))
        return found

    cdef bint keep(self, double right) except -1:
        self.base.work += 4 * self.base.cut.count
        right = without_small_entries(self, right)
        self.base.clear_cut()
        if not (0 < self.row.count <= self.most_entries and fabs(right) < INFINITY):
            return False
        right = in_whole_numbers(self.base, &self.row, right)
        if not cuts_off(self.base, &self.row, right):
            return False
        if self.pool.add(&self.row, right):
            self.deadline = smaller(self.base.work + self.patience, self.last_deadline)
        return True


cdef inline bint has_inner_integer(const Knapsack* knapsack) noexcept:
    cdef index_t k
    for k in range(knapsack.count):
        if knapsack.terms[k].is_integer and knapsack.terms[k].value > INSIDE:
            return True
    return False


cdef inline Knapsack* fresh_trial(Separator self) noexcept:
    cdef const Knapsack* knapsack = &self.base.knapsack
    memcpy(self.trial.terms, knapsack.terms, knapsack.count * sizeof(Term))
    self.trial.count, self.trial.capacity = knapsack.count, knapsack.capacity
    self.base.work += knapsack.count
    return &self.trial


cdef double without_small_entries(Separator self, double right) noexcept:
    """Pack the cut into `row`. Small entries go, at their least, into the right side."""
    cdef Combination base = self.base
    cdef double a, least, largest = 0.0, moved = fabs(right), size = 0.0
    cdef index_t k, j
    for k in range(base.cut.count):
        j = base.cut.index[k]
        if base.lower[j] < base.upper[j]:
            largest = larger(largest, fabs(base.cut.value[j]))
    self.row.count = 0
    for k in range(base.cut.count if largest > 1e-6 else 0):
        j = base.cut.index[k]
        a = base.cut.value[j]
        if fabs(a) * SPAN >= largest and base.lower[j] < base.upper[j]:
            pack(&self.row, j, a)
            size += fabs(a * base.value[j])
            continue
        least = base.least_term(j, a, base.cut_size[j])
        if least == -INFINITY:  # it cannot go, but it may be able to grow
            pack(&self.row, j, copysign(largest / SPAN, a))
            least = base.least_term(j, a - copysign(largest / SPAN, a), 0.0)
        right -= least
        moved += fabs(least)
    return right + rounding(moved, base.cut.count - self.row.count) + 1e-12 * size


cdef double in_whole_numbers(Combination base, Packed* row, double right) noexcept:
    """A cut on integers with whole coefficients has a whole side, and a slack to cut from."""
    cdef double a, scale = whole_scale(base, row)
    cdef index_t k
    if scale == 0.0:
        return right
    cdef double scaled = scale * right, size = fabs(scaled)
    for k in range(row.count):
        a = scale * row.value[k]
        scaled -= base.least_term(row.index[k], a - rint(a), fabs(a))
        size += fabs(a) * base.extent[row.index[k]]
    if not scaled + rounding(size, row.count) < scale * right + 1e-4:
        return right
    for k in range(row.count):
        row.value[k] = rint(scale * row.value[k])
    # So much room is for the rounding in the rows themselves, which the cut has magnified.
    return floor(scale * right + 0.01)


cdef double whole_scale(Combination base, const Packed* row) noexcept:
    """Return a factor that makes all coefficients small and nearly whole, or 0."""
    cdef double a, smallest = INFINITY, largest = 0.0
    cdef index_t k, times
    for k in range(row.count):
        if not base.integer[row.index[k]]:
            return 0.0
        smallest = smaller(smallest, fabs(row.value[k]))
        largest = larger(largest, fabs(row.value[k]))
    cdef double scale = 1 / smallest
    for k in range(row.count):
        a, times = scale * row.value[k], 1
        while fabs(times * a - rint(times * a)) > 1e-7 and times * scale * largest <= LARGEST_WHOLE:
            times += 1
        scale *= times
        if scale * largest > LARGEST_WHOLE:
            return 0.0
    return scale


cdef bint cuts_off(Combination base, const Packed* row, double right) noexcept:
    cdef double squares = 0.0, excess = -right
    cdef index_t k
    for k in range(row.count):
        squares += row.value[k] * row.value[k]
        excess += row.value[k] * base.value[row.index[k]]
    return excess > LEAST_EFFICACY * sqrt(squares)
