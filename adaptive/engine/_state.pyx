"""A support and the quantities that follow from it, shared by the adaptive and support loops."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from adaptive.lu._solves cimport solve, solve_transposed
from adaptive.sparse._conversion cimport copy_of, fill_columns
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport (
    add_line, append, clear, dot, find, include_if, length, list_nonzeros, open_line,
)

import numpy as np


@cython.final
cdef class State:
    def __cinit__(self, index_t m, const index_t[::1] start, const index_t[::1] index,
                  const double[::1] value, Factor factor=None):
        """Take the columns of A without the slacks, and start from the support of slacks.

        A kernel that gives a `factor` sets the support, and factorizes it if need be.
        """
        cdef index_t r
        self.m = m
        self.n = start.shape[0] - 1 + m
        allocate(self, value.shape[0] + m)
        load_columns(self, start, index, value)
        memset(self.position, -1, self.n * sizeof(index_t))
        for r in range(m):
            self.support[r] = self.n - m + r
            self.position[self.n - m + r] = r
            self.weight[r] = 1.0
        self.primal_tolerance = 1e-7
        self.dual_tolerance = 1e-7
        self.pivot_tolerance = 1e-9
        self.factor = factor
        if factor is None:
            self.factor = new_factor(m)
            self.factorize()

    def load(self, const double[::1] cost, const double[::1] lower, const double[::1] upper):
        """Set costs and bounds. Each target keeps to its side, or else goes to a nearest bound."""
        cdef index_t j
        cdef double side
        cdef bint could_move
        if not cost.shape[0] == lower.shape[0] == upper.shape[0] == self.n:
            raise ValueError("one cost and two bounds are needed for each column")
        for j in range(self.n):
            # The side is read before the bounds move, however far that is.
            if self.moves[j] == RISE or self.moves[j] == FALL:
                side = lower[j] if self.moves[j] == RISE else upper[j]
                if fabs(side) < INFINITY:
                    self.target[j] = side
            self.cost[j] = cost[j]
            self.lower[j] = lower[j]
            self.upper[j] = upper[j]
            if self.position[j] < 0:
                could_move = self.moves[j] != 0
                set_target(self, j, resting_place(self, j))
                self.is_partitioned &= could_move == (self.moves[j] != 0)
        if not self.is_partitioned:
            partition_rows(self)

    def set_support(self, const index_t[::1] support, const double[::1] target):
        """Take a support and targets; `load` must follow.

        Slacks replace dependent columns, and any that are given as -1; returns how many.
        """
        cdef index_t j, r, replaced
        if support.shape[0] != self.m or target.shape[0] != self.n:
            raise ValueError("one column is needed for each row, and one target for each column")
        if not are_distinct_columns(support, self.n):
            raise ValueError("the columns of a support must exist and differ")
        for j in range(self.n):
            self.target[j] = target[j]
            self.moves[j] = 0
        for r in range(self.m):
            self.support[r] = support[r]
            self.weight[r] = 1.0
        self.is_partitioned = False
        replaced = self.factor.factorize(&self.columns, self.n - self.m, self.support)
        memset(self.position, -1, self.n * sizeof(index_t))
        for r in range(self.m):
            self.position[self.support[r]] = r
        return replaced

    def place(self, const double[::1] target):
        """Set the targets off the support, which may lie between their bounds."""
        cdef index_t j
        if target.shape[0] != self.n:
            raise ValueError("one target is needed for each column")
        for j in range(self.n):
            if self.position[j] < 0:
                set_target(self, j, min(max(target[j], self.lower[j]), self.upper[j]))

    def crash(self, const index_t[::1] support, const double[::1] target, double least_pivot):
        """Like `set_support`, but columns that are only nearly dependent give way too."""
        cdef double usual = self.factor.elimination.pivots.singular
        self.factor.elimination.pivots.singular = least_pivot
        try:
            return self.set_support(support, target)
        finally:
            self.factor.elimination.pivots.singular = usual

    def watch(self, Meter meter):
        """Let `meter` stop a factorization. After that, the support and χ can only be read."""
        self.factor.elimination.nucleus.meter = meter

    def violated(self):
        """Return how many positions break their bounds."""
        cdef index_t r, count = 0
        for r in range(self.m):
            count += self.merit[r] > 0
        return count

    def usable(self):
        """Return how many columns have a gain that they can use."""
        cdef index_t j, count = 0
        for j in range(self.n):
            count += usable_gain(self, j) > self.dual_tolerance
        return count

    @property
    def work(self):
        """The counted work so far, in the units of a `Meter`. The weights are fitted to timings."""
        per_iteration = 0.27 * self.m * self.iterations + self.pivot_work
        per_factorization = 5.5 * (self.columns.used + 10.0 * self.n) * self.factorizations
        return 0.9 * self.factor.total_effort + per_iteration + per_factorization

    def refactorize(self):
        """Replace factors that have been updated by fresh ones."""
        if self.factor.updates:
            with nogil:
                self.factorize()

    def recompute(self):
        """Recompute χ and δ."""
        with nogil:
            self.compute_values()
            self.compute_gains()

    def refine(self):
        self.recompute()
        self.correct()

    def correct(self):
        """Correct χ_B and u once for their residuals (iterative refinement)."""
        with nogil:
            refine_values(self)
            refine_potentials(self)

    def targets(self):
        """Return χ."""
        chi = copy_of(self.target, self.n)
        chi[self.supports()] = copy_of(self.value, self.m)
        return chi

    def supports(self):
        """Return the support's columns, by position."""
        cdef index_t[::1] support = np.empty(self.m, np.int32)
        if self.m:
            memcpy(&support[0], self.support, self.m * sizeof(index_t))
        return np.asarray(support)

    def gains(self):
        """Return δ as it stands."""
        return copy_of(self.gain, self.n)

    def farkas_ray(self):
        """Return the row multipliers behind INFEASIBLE, up to their sign."""
        return copy_of(self.inverse_row.value, self.m)

    def primal_ray(self):
        """Return the direction behind UNBOUNDED."""
        direction = np.zeros(self.n)
        direction[self.supports()] = -copy_of(self.column.value, self.m)
        direction[self.entering] = 1.0
        return direction if self.gain[self.entering] > 0 else -direction

    def worst_open_gain(self):
        """Recompute δ and return the largest gain that points at a missing bound."""
        cdef index_t j
        cdef double worst = 0.0
        self.compute_gains()
        for j in range(self.n):
            if self.upper[j] == INFINITY:
                worst = larger(worst, self.gain[j])
            if self.lower[j] == -INFINITY:
                worst = larger(worst, -self.gain[j])
        return worst

    def flaws(self):
        """Return the worst violation and the largest usable gain, as last recomputed."""
        cdef index_t j
        cdef double gain = 0.0
        for j in range(self.n):
            gain = larger(gain, usable_gain(self, j))
        return self.worst_violation(), gain

    cdef double worst_violation(self) noexcept nogil:
        cdef index_t r
        cdef double worst = 0.0
        for r in range(self.m):
            worst = larger(worst, violation(self, r))
        return worst

    cdef index_t factorize(self) except -1 nogil:
        cdef index_t replaced = self.factor.factorize(&self.columns, self.n - self.m, self.support)
        self.factorizations += 1
        if replaced:
            adopt_repair(self)
        self.priced.count = 0
        return replaced

    cdef int compute_gains(self) except -1 nogil:
        """δ = c - A'u."""
        compute_potentials(self)
        if self.refines:
            return refine_potentials(self)
        price_gains(self)

    cdef int compute_values(self) except -1 nogil:
        """χ_B = -A_B⁻¹ A_N χ_N."""
        cdef index_t r
        for r in range(self.m):
            self.value[r] = 0.0
            self.value_lower[r] = self.lower[self.support[r]]
            self.value_upper[r] = self.upper[self.support[r]]
        subtract_targets(self)
        correct_values(self, 1.0)
        if self.refines:
            refine_values(self)

    cdef int exchange(self, index_t position, double value, double bound) except -1 nogil:
        cdef index_t entering = self.entering, leaving = self.support[position]
        self.pivot_work += 1.4 * self.row.count + 23.0 * self.column.count
        self.factor.update(position, self.column.value[position])
        self.support[position] = entering
        self.position[entering] = position
        self.position[leaving] = -1
        self.moves[entering] = 0
        set_target(self, leaving, bound)
        self.value[position] = value
        self.value_lower[position] = self.lower[entering]
        self.value_upper[position] = self.upper[entering]
        hide_in_rows(self, entering)
        if self.moves[leaving]:
            show_in_rows(self, leaving)
            if self.priced.count:
                include_if(&self.priced, leaving, True)
        return 0


cdef bint are_distinct_columns(const index_t[::1] support, index_t n) except -1:
    """Any number of entries may be -1."""
    cdef unsigned char[::1] seen = np.zeros(n + 1, np.uint8)
    cdef index_t r
    for r in range(support.shape[0]):
        if not -1 <= support[r] < n or seen[support[r] + 1]:
            return False
        seen[support[r] + 1] = support[r] >= 0
    return True


cdef int allocate(State s, index_t nonzeros) except -1:
    cdef Arena arena = Arena()
    s.arena = arena
    arena.lines(&s.columns, s.n, nonzeros)
    arena.lines(&s.rows, s.m, 0)
    s.cost = arena.doubles(s.n)
    s.lower = arena.doubles(s.n)
    s.upper = arena.doubles(s.n)
    s.target = arena.doubles(s.n)
    s.gain = arena.doubles(s.n)
    s.moves = <unsigned char*>arena.take(s.n, 1)
    s.position = arena.indices(s.n)
    s.support = arena.indices(s.m)
    s.value = arena.doubles(s.m)
    s.value_lower = arena.doubles(s.m)
    s.value_upper = arena.doubles(s.m)
    s.weight = arena.doubles(s.m)
    s.merit = <int32_t*>arena.take(s.m + BLOCK, sizeof(int32_t))
    s.block_merit = <int32_t*>arena.take(s.m // BLOCK + 1, sizeof(int32_t))
    s.by_length = arena.indices(s.n)
    arena.index_set(&s.priced, s.n)
    s.potentials = arena.doubles(s.m)
    arena.vector(&s.inverse_row, s.m)
    arena.packed(&s.row, s.n)
    arena.vector(&s.column, s.m)
    arena.vector(&s.scratch, s.m)
    arena.vector(&s.wide_scratch, s.n)
    return 0


cdef int load_columns(State s, const index_t[::1] start, const index_t[::1] index,
                      const double[::1] value) except -1:
    cdef index_t j, first_slack = s.n - s.m
    fill_columns(&s.columns, start, index, value)
    for j in range(first_slack, s.n):
        open_line(&s.columns, j, 1)
        append(&s.columns, j, j - first_slack, 1.0)
    sort_by_length(s)
    return s.arena.transpose(&s.columns, s.n, &s.rows, s.m, 0)


cdef int sort_by_length(State s) except -1:
    cdef index_t* first = s.arena.indices(s.m + 2)
    cdef index_t j, size
    for j in range(s.n):
        first[length(&s.columns, j) + 1] += 1
    for size in range(s.m):
        first[size + 1] += first[size]
    for j in range(s.n):
        size = length(&s.columns, j)
        s.by_length[first[size]] = j
        first[size] += 1
    return 0


cdef inline double resting_place(State s, index_t j) noexcept nogil:
    """Return the bound nearest to column j's target, or 0 for a free column."""
    if s.lower[j] == -INFINITY:
        return 0.0 if s.upper[j] == INFINITY else s.upper[j]
    return s.lower[j] if s.target[j] - s.lower[j] <= s.upper[j] - s.target[j] else s.upper[j]


cdef void adopt_repair(State s) noexcept nogil:
    """Follow a factorization that put slacks in place of dependent columns."""
    cdef index_t j, r
    for j in range(s.n):
        r = s.position[j]
        if r >= 0 and s.support[r] != j:
            s.position[j] = -1
            s.target[j] = s.value[r]
            set_target(s, j, resting_place(s, j))
    for r in range(s.m):
        s.position[s.support[r]] = r
        s.moves[s.support[r]] = 0
        s.weight[r] = 1.0
    partition_rows(s)
    s.repairs += 1


cdef inline void swap_entries(Lines* lines, index_t a, index_t b) noexcept nogil:
    lines.index[a], lines.index[b] = lines.index[b], lines.index[a]
    lines.value[a], lines.value[b] = lines.value[b], lines.value[a]


cdef void partition_rows(State s) noexcept nogil:
    cdef index_t i, place, end
    s.priced.count, s.is_partitioned = 0, True
    for i in range(s.m):
        end = s.rows.start[i]
        for place in range(end, s.rows.limit[i]):
            swap_entries(&s.rows, place, end)
            end += s.moves[s.rows.index[end]] != 0
        s.rows.end[i] = end


cdef void hide_in_rows(State s, index_t j) noexcept nogil:
    cdef index_t place, i
    for place in range(s.columns.start[j], s.columns.end[j]):
        i = s.columns.index[place]
        s.rows.end[i] -= 1
        swap_entries(&s.rows, find(&s.rows, i, j), s.rows.end[i])


cdef void show_in_rows(State s, index_t j) noexcept nogil:
    cdef index_t place, i, hidden
    for place in range(s.columns.start[j], s.columns.end[j]):
        i = s.columns.index[place]
        hidden = s.rows.end[i]
        while s.rows.index[hidden] != j:
            hidden += 1
        swap_entries(&s.rows, hidden, s.rows.end[i])
        s.rows.end[i] += 1


cdef void subtract_targets(State s) noexcept nogil:
    """Subtract A_N χ_N from the scratch values."""
    cdef index_t j
    for j in range(s.n):
        if s.target[j] != 0.0 and s.position[j] < 0:
            add_line(&s.columns, j, -s.target[j], s.scratch.value)


cdef int correct_values(State s, double times) except -1 nogil:
    """Add `times` A_B⁻¹ scratch to χ_B, and note the violations anew."""
    cdef index_t r
    list_nonzeros(&s.scratch, s.m)
    solve(s.factor, &s.scratch, False, NULL)
    memset(s.block_merit, 0, (s.m // BLOCK + 1) * sizeof(int32_t))
    for r in range(s.m):
        s.value[r] += times * s.scratch.value[r]
        note_violation(s, r)
    clear(&s.scratch)


cdef int correct_potentials(State s, double times) except -1 nogil:
    """Add `times` A_B⁻ᵀ scratch to u."""
    cdef index_t i
    list_nonzeros(&s.scratch, s.m)
    solve_transposed(s.factor, &s.scratch, False)
    for i in range(s.m):
        s.potentials[i] += times * s.scratch.value[i]
    clear(&s.scratch)


cdef int compute_potentials(State s) except -1 nogil:
    """u = A_B⁻ᵀ c_B."""
    cdef index_t r
    for r in range(s.m):
        s.potentials[r] = 0.0
        s.scratch.value[r] = s.cost[s.support[r]]
    correct_potentials(s, 1.0)


cdef void price_gains(State s) noexcept nogil:
    cdef index_t i, j
    memcpy(s.gain, s.cost, s.n * sizeof(double))
    for i in range(s.m):
        if s.potentials[i] != 0.0:
            add_line(&s.rows, i, -s.potentials[i], s.gain)
    for j in range(s.n):
        s.gain[j] *= s.moves[j] != 0


cdef double magnify_residual(State s) noexcept nogil:
    """Scale the scratch values up, so that a solve does not drop them; return the way back."""
    cdef index_t r
    cdef double largest = 1e-6
    for r in range(s.m):
        largest = larger(largest, fabs(s.scratch.value[r]))
    for r in range(s.m):
        s.scratch.value[r] /= largest
    return largest


cdef int refine_values(State s) except -1 nogil:
    cdef index_t r
    subtract_targets(s)
    for r in range(s.m):
        add_line(&s.columns, s.support[r], -s.value[r], s.scratch.value)
    correct_values(s, magnify_residual(s))


cdef int refine_potentials(State s) except -1 nogil:
    cdef index_t r
    for r in range(s.m):
        s.scratch.value[r] = s.cost[s.support[r]] - dot(&s.columns, s.support[r], s.potentials)
    correct_potentials(s, magnify_residual(s))
    price_gains(s)
