"""Gabasov's adaptive method; without a plan it is the dual simplex method."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.engine._long_step cimport DualStep
from adaptive.engine._pivot cimport (
    compute_column, compute_inverse_row, compute_row, pivots_agree, update_gains,
)
from adaptive.engine._plan cimport Plan, follow_exchange, follow_target, follow_values
from adaptive.engine._solves cimport solve
from adaptive.engine._state cimport (
    FALL, RISE, Outcome, State, factor_is_spent, note_violation, random_share, set_target,
    usable_gain,
)
from adaptive.engine._types cimport Vector, accumulate_line, clear, index_t, larger, put

cdef enum:
    PATIENCE = 100  # steps without progress before the costs are perturbed again


@cython.final
cdef class AdaptiveLoop:
    """Drive χ into its bounds while every gain stays consistent with its column's target.

    Gains that point at a missing bound are shifted to zero; `state.load` undoes that.
    """

    cdef State s
    cdef DualStep step
    cdef readonly Plan plan
    cdef double perturbation
    cdef bint fresh  # nothing has moved since χ and δ were computed from the factors
    cdef bint passed_over  # a violated position had no trustworthy pivot
    cdef index_t stalled

    def __cinit__(self, State s not None, bint keep_plan, bint long_step, double perturbation,
                  bint perturb_now):
        self.s = s
        self.step = DualStep(s.n, long_step)
        self.perturbation = perturbation
        s.compute_gains()
        aim_targets(s)
        if perturb_now:
            perturb_costs(s, perturbation)
        s.compute_values()
        self.fresh = True
        if keep_plan:
            self.plan = Plan(s)
            self.plan.attach(s)

    def run(self, Py_ssize_t count):
        """Make up to `count` iterations; return the outcome and how many were made."""
        cdef State s = self.s
        cdef Py_ssize_t before = s.iterations
        cdef int outcome = Outcome.RUNNING
        cdef index_t r
        with nogil:
            while outcome == Outcome.RUNNING:
                if factor_is_spent(s):
                    rebuild(self, s)
                # Choosing moves the plan, so a pause comes before it and leaves the path as it is.
                if s.iterations - before >= count and s.worst_violation() > 0:
                    break
                r = choose_leaving(self, s)
                if r < 0:
                    outcome = Outcome.STUCK if self.passed_over else Outcome.OPTIMAL
                else:
                    outcome = iterate(self, s, r)
                if outcome != Outcome.RUNNING and not self.fresh:
                    rebuild(self, s)
                    outcome = Outcome.RUNNING
        return outcome, s.iterations - before


cdef int iterate(AdaptiveLoop self, State s, index_t r) except -1 nogil:
    """Take the violated position r out of the support."""
    cdef double bound = s.value_upper[r] if s.value[r] > s.value_upper[r] else s.value_lower[r]
    compute_inverse_row(s, r)
    if not weight_was_fair(s, r):
        return Outcome.RUNNING
    compute_row(s)
    if not self.step.choose(s, s.value[r] - bound):
        return Outcome.INFEASIBLE
    compute_column(s)
    if not pivots_agree(s, r, self.step.pivot):
        return distrust(self, s, r)
    update_weights(s, r)
    flip_targets(self, s)
    move_gains(self, s, r)
    move_values(self, s, r, bound)
    s.iterations += 1
    self.fresh = False
    return Outcome.RUNNING


cdef index_t choose_leaving(AdaptiveLoop self, State s) noexcept nogil:
    """Take the blocking position and the steepest edge in turn."""
    cdef index_t r = -1
    if self.plan is not None and s.iterations % 2 == 0:
        r = self.plan.advance(s)
    return r if r >= 0 else steepest_edge(s)


cdef index_t steepest_edge(State s) noexcept nogil:
    """Return the position with the largest violation² / weight, and prune the list."""
    cdef index_t* listed = s.violated.index
    cdef index_t k, r, count = 0, best = -1
    cdef double v, merit = 0.0
    for k in range(s.violated.count):
        r = listed[k]
        v = s.violation[r]
        listed[count] = r
        count += v > 0.0
        s.violated.member[r] = v > 0.0
        if v * v > merit * s.weight[r]:
            merit, best = v * v / s.weight[r], r
    s.violated.count = count
    return best


cdef inline bint weight_was_fair(State s, index_t r) noexcept nogil:
    """Make r's weight exact. If it was far too small, another position may deserve the turn."""
    cdef const Vector* row = &s.inverse_row
    cdef double exact = 0.0, updated = s.weight[r]
    cdef index_t k
    for k in range(row.count):
        exact += row.value[row.index[k]] * row.value[row.index[k]]
    s.weight[r] = exact
    return not updated < 0.25 * exact


cdef int distrust(AdaptiveLoop self, State s, index_t r) except -1 nogil:
    if s.factor.updates:
        rebuild(self, s)
    else:
        s.violation[r] = 0.0
        self.passed_over = True
    return Outcome.RUNNING


cdef void update_weights(State s, index_t r) noexcept nogil:
    """w_i ← w_i - 2 κ_i τ_i + κ_i² w_r (Forrest and Goldfarb, 1992).

    Here κ = column / pivot, and τ = A_B⁻¹ (row r of A_B⁻¹).
    """
    cdef Vector* tau = &s.scratch
    cdef const double* column = s.column.value
    cdef double* weight = s.weight
    cdef index_t k, i
    cdef double leaving = weight[r] / (column[r] * column[r]), cross = -2.0 / column[r]
    for k in range(s.inverse_row.count):
        i = s.inverse_row.index[k]
        put(tau, i, s.inverse_row.value[i])
    solve(s.factor, tau, False)
    for k in range(s.column.count):
        i = s.column.index[k]
        # Cancellation can take a weight to zero or below.
        weight[i] = larger(weight[i] + column[i] * (leaving * column[i] + cross * tau.value[i]),
                           1e-4)
    weight[r] = leaving
    clear(tau)


cdef inline void shift_values(AdaptiveLoop self, State s, const Vector* change,
                              double times) noexcept nogil:
    cdef index_t k, r
    for k in range(change.count):
        r = change.index[k]
        s.value[r] += times * change.value[r]
        note_violation(s, r)
    if self.plan is not None:
        follow_values(self.plan, change, times)


cdef void flip_targets(AdaptiveLoop self, State s) noexcept nogil:
    cdef index_t k, j
    cdef double far
    if self.step.flip_count == 0:
        return
    for k in range(self.step.flip_count):
        j = self.step.flips[k]
        far = s.upper[j] if s.moves[j] == RISE else s.lower[j]
        accumulate_line(&s.columns, j, far - s.target[j], &s.scratch)
        if self.plan is not None:
            follow_target(self.plan, j, far - s.target[j])
        set_target(s, j, far)
    solve(s.factor, &s.scratch, False)
    shift_values(self, s, &s.scratch, -1.0)
    clear(&s.scratch)


cdef void move_gains(AdaptiveLoop self, State s, index_t r) noexcept nogil:
    if self.step.sigma < 0:
        # A step backwards would spoil other gains, so the cost gives way instead.
        shift_gain(s, s.entering, 0.0)
    update_gains(s, r, self.step.pivot)
    self.stalled = self.stalled + 1 if self.step.sigma < 1e-12 else 0


cdef int move_values(AdaptiveLoop self, State s, index_t r, double bound) except -1 nogil:
    """Move the entering column until position r is at `bound`, and exchange the two."""
    cdef double move = (s.value[r] - bound) / s.column.value[r]
    shift_values(self, s, &s.column, -move)
    if self.plan is not None:
        follow_target(self.plan, s.entering, move)
        follow_exchange(self.plan, s, r)
    s.exchange(r, s.target[s.entering] + move, bound)
    note_violation(s, r)
    if self.stalled > PATIENCE:
        perturb_costs(s, self.perturbation)
        self.stalled = 0
    return 0


cdef int rebuild(AdaptiveLoop self, State s) except -1 nogil:
    if self.plan is not None:
        self.plan.detach(s)
    if s.factor.updates:
        s.factorize()
    s.compute_gains()
    aim_targets(s)
    s.compute_values()
    if self.plan is not None:
        self.plan.attach(s)
    self.fresh = True
    self.passed_over = False
    return 0


cdef inline void shift_gain(State s, index_t j, double gain) noexcept nogil:
    s.cost[j] += gain - s.gain[j]
    s.gain[j] = gain


cdef void aim_targets(State s) noexcept nogil:
    """Set each target to the bound that its gain points at; if that is missing, shift the cost."""
    cdef index_t j
    cdef double bound, margin
    for j in range(s.n):
        if usable_gain(s, j) > s.dual_tolerance:
            bound = s.upper[j] if s.gain[j] > 0 else s.lower[j]
            if fabs(bound) < INFINITY:
                set_target(s, j, bound)
            else:
                margin = (1 + random_share(s)) * s.dual_tolerance * (s.moves[j] != RISE | FALL)
                shift_gain(s, j, -margin if bound > 0 else margin)


cdef void perturb_costs(State s, double size) noexcept nogil:
    """Move the gains away from zero by unequal amounts, which separates tied breakpoints."""
    cdef index_t j
    cdef double amount
    for j in range(s.n):
        if s.moves[j] == RISE or s.moves[j] == FALL:
            amount = size * (1 + fabs(s.cost[j])) * (1 + random_share(s))
            shift_gain(s, j, s.gain[j] + (amount if s.moves[j] == FALL else -amount))
