"""Gabasov's adaptive method; without a plan it is the dual simplex method."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t

from adaptive.engine._ratio_test cimport DualStep
from adaptive.engine._pivot cimport (
    compute_column, compute_inverse_row, compute_row, pivots_agree, update_gains,
)
from adaptive.engine._plan cimport Plan, follow_exchange, follow_target, follow_values
from adaptive.lu._solves cimport solve
from adaptive.engine._state cimport (
    BLOCK, FALL, FALSE_ENDS, RISE, Outcome, State, factor_is_spent, note_violation, random_share,
    set_target, usable_gain, violation,
)
from adaptive.sparse._types cimport Vector, accumulate_line, clear, copy, index_t, larger

cdef enum:
    PATIENCE = 100  # steps without progress before the costs are perturbed again

# The blocking position leaves if it has this share of the steepest one's violation² / weight.
cdef double BLOCKING_SHARE = 0.3


@cython.final
cdef class AdaptiveLoop:
    """Drive χ into its bounds while every gain stays consistent with its column's target.

    Gains that point at a missing bound are shifted to zero; `state.load` undoes that.
    """

    cdef State s
    cdef DualStep step
    cdef readonly Plan plan
    cdef readonly double bound  # c'χ, kept up by `resume` only
    cdef public double potential_limit  # `run` says once that some |u| has passed it
    cdef double perturbation
    cdef bint blocking_leaves  # always, and not only if it is steep
    cdef bint trusts_optimum  # and leaves it to the caller to confirm
    cdef bint fresh  # nothing has moved since χ and δ were computed from the factors
    cdef bint passed_over  # a violated position had no trustworthy pivot
    cdef index_t ends, stalled
    cdef Py_ssize_t work_since_step

    def __cinit__(self, State s not None, bint keep_plan, bint long_step, double perturbation,
                  index_t delay):
        """Costs are perturbed at once, or else after `delay` more steps than usual have stalled."""
        self.s = s
        self.step = DualStep(s.n, long_step)
        self.perturbation = perturbation
        self.potential_limit = INFINITY
        s.compute_gains()
        aim_targets(s)
        self.stalled = -delay
        if delay == 0:
            perturb_costs(s, perturbation)
        s.compute_values()
        self.fresh = True
        self.work_since_step = s.m
        if keep_plan:
            self.plan = Plan(s)
            self.plan.attach(s)

    def stay_near(self):
        """For an optimum a few steps away: flip no target for nothing, and confirm no optimum."""
        self.step.flips_ties, self.trusts_optimum = False, True

    def follow_the_papers(self):
        """Let the blocking position always leave, and turn down no pivot that can be trusted."""
        self.blocking_leaves = self.plan is not None
        self.step.decent_share = 1e-6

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
                if self.fresh and has_diverged(self, s):
                    outcome = Outcome.DIVERGED
                    break
                # Choosing moves the plan, so a pause comes before it and leaves the path as it is.
                if s.iterations - before >= count and steepest_edge(s) >= 0:
                    break
                r = choose_leaving(self, s)
                if r < 0:
                    outcome = Outcome.STUCK if self.passed_over else Outcome.OPTIMAL
                else:
                    outcome = iterate(self, s, r)
                if outcome == Outcome.OPTIMAL and self.trusts_optimum:
                    break
                if outcome != Outcome.RUNNING and not self.fresh:
                    rebuild(self, s)
                    self.ends += 1
                    outcome = Outcome.RUNNING if self.ends <= FALSE_ENDS else Outcome.STUCK
        return outcome, s.iterations - before

    def resume(self, Py_ssize_t count, double floor):
        """Go on after a change of bounds, from the δ in hand, until the bound falls to `floor`.

        The outcome is not confirmed on fresh factors: the caller must check it.
        """
        cdef State s = self.s
        cdef Py_ssize_t last = s.iterations + count
        cdef int outcome = Outcome.RUNNING
        cdef index_t r
        aim_targets(s)
        s.compute_values()
        self.bound, self.stalled, self.passed_over = objective(s), 0, False
        while outcome == Outcome.RUNNING and self.bound > floor:
            if factor_is_spent(s):
                rebuild(self, s)
                self.bound = objective(s)
            r = steepest_edge(s)
            if r < 0:
                outcome = Outcome.STUCK if self.passed_over else Outcome.OPTIMAL
            elif s.iterations >= last:
                break
            else:
                outcome = iterate(self, s, r)
        return outcome


cdef bint has_diverged(AdaptiveLoop self, State s) noexcept nogil:
    cdef index_t i
    for i in range(s.m):
        if fabs(s.potentials[i]) > self.potential_limit:
            self.potential_limit = INFINITY
            return True
    return False


cdef double objective(State s) noexcept nogil:
    cdef index_t j
    cdef double total = 0.0
    for j in range(s.n):
        total += s.cost[j] * (s.target[j] if s.position[j] < 0 else s.value[s.position[j]])
    return total


cdef int iterate(AdaptiveLoop self, State s, index_t r) except -1 nogil:
    """Take the violated position r out of the support."""
    cdef double bound = s.value_upper[r] if s.value[r] > s.value_upper[r] else s.value_lower[r]
    compute_inverse_row(s, r)
    if not weight_was_fair(s, r) and not self.blocking_leaves:
        return Outcome.RUNNING
    compute_row(s)
    if not self.step.choose(s, s.value[r] - bound):
        return Outcome.INFEASIBLE
    copy(&s.inverse_row, &s.scratch)
    compute_column(s, &s.scratch)
    if not pivots_agree(s, r, self.step.pivot):
        clear(&s.scratch)
        return distrust(self, s, r)
    update_weights(s, r)
    flip_targets(self, s)
    self.bound += s.gain[s.entering] * (s.value[r] - bound) / s.column.value[r]
    move_gains(self, s, r)
    move_values(self, s, r, bound)
    s.iterations += 1
    self.work_since_step += 100 + (s.row.count + s.column.count) // 2
    self.fresh = False
    return Outcome.RUNNING


cdef index_t choose_leaving(AdaptiveLoop self, State s) noexcept nogil:
    """Step the plan, and take the position that blocks it unless another is far steeper.

    A step looks at every position, so it waits until the iterations have done as much work.
    """
    cdef index_t blocking, steepest = steepest_edge(s)
    if self.blocking_leaves and steepest >= 0:
        blocking = self.plan.advance(s)
        return blocking if blocking >= 0 else steepest
    if self.plan is None or steepest < 0 or self.work_since_step < s.m:
        return steepest
    self.work_since_step = 0
    blocking = self.plan.advance(s)
    if blocking >= 0 and steepness(s, blocking) >= BLOCKING_SHARE * steepness(s, steepest):
        return blocking
    return steepest


cdef inline double steepness(State s, index_t r) noexcept nogil:
    return violation(s, r) * violation(s, r) / s.weight[r]


cdef index_t steepest_edge(State s) noexcept nogil:
    """Return the position of largest merit, or -1; correct the blocks' merits on the way."""
    cdef int32_t* blocks = s.block_merit
    cdef const int32_t* merits
    cdef int32_t largest, best = 0
    cdef index_t block, k, chosen = -1
    for block in range(s.m // BLOCK + 1):
        if blocks[block] > best:
            merits, largest = s.merit + block * BLOCK, 0
            for k in range(BLOCK):
                largest = max(largest, merits[k])
            blocks[block] = largest
            if largest > best:
                best, chosen = largest, block * BLOCK
    while chosen >= 0 and s.merit[chosen] != best:
        chosen += 1
    return chosen


cdef inline bint weight_was_fair(State s, index_t r) noexcept nogil:
    """Make r's weight exact. If it was far too small, another position may deserve the turn."""
    cdef const Vector* row = &s.inverse_row
    cdef double exact = 0.0, updated = s.weight[r]
    cdef index_t k
    for k in range(row.count):
        exact += row.value[row.index[k]] * row.value[row.index[k]]
    s.weight[r] = exact
    note_violation(s, r)
    return not updated < 0.25 * exact


cdef int distrust(AdaptiveLoop self, State s, index_t r) except -1 nogil:
    if s.factor.updates:
        rebuild(self, s)
    else:
        s.merit[r] = 0
        self.passed_over = True
    return Outcome.RUNNING


cdef void update_weights(State s, index_t r) noexcept nogil:
    """w_i ← w_i - 2 κ_i τ_i + κ_i² w_r (Forrest and Goldfarb, 1992).

    Here κ = column / pivot, and τ = A_B⁻¹ (row r of A_B⁻¹), which comes in the scratch vector.
    """
    cdef Vector* tau = &s.scratch
    cdef const double* column = s.column.value
    cdef double* weight = s.weight
    cdef index_t k, i
    cdef double leaving = weight[r] / (column[r] * column[r]), cross = -2.0 / column[r]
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


cdef int flip_targets(AdaptiveLoop self, State s) except -1 nogil:
    cdef index_t k, j
    cdef double far
    if self.step.flip_count == 0:
        return 0
    for k in range(self.step.flip_count):
        j = self.step.flips[k]
        far = s.upper[j] if s.moves[j] == RISE else s.lower[j]
        accumulate_line(&s.columns, j, far - s.target[j], &s.scratch)
        if self.plan is not None:
            follow_target(self.plan, j, far - s.target[j])
        self.bound += s.gain[j] * (far - s.target[j])
        set_target(s, j, far)
    solve(s.factor, &s.scratch, False, NULL)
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
