"""The direct support method: one non-support column moves at a time, and χ is the plan itself."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from adaptive.sparse._memory cimport Arena
from adaptive.engine._pivot cimport (
    compute_column, compute_inverse_row, compute_row, pivots_agree, update_gains,
)
from adaptive.engine._state cimport (
    FALSE_ENDS, Outcome, State, factor_is_spent, random_share, set_target, usable_gain,
)
from adaptive.sparse._types cimport IndexSet, include_if, index_t, larger, smaller

cdef enum:
    PATIENCE = 30  # steps without progress before the support's bounds are widened


@cython.final
cdef class SupportLoop:
    """Improve a plan until no gain can be used.

    A bound that the plan breaks, or is stalled at, is moved outwards; `state.load` undoes that.
    """

    cdef State s
    cdef Arena arena
    cdef IndexSet candidates  # every column with a usable gain, and some that no longer have one
    cdef double* weight  # by column: Devex's estimate of its edge's squared length (Harris, 1973)
    cdef char* in_reference  # by column: counted in those lengths
    cdef double widening
    cdef bint trusts_optimum  # and leaves it to the caller to confirm
    cdef bint fresh  # nothing has moved since χ and δ were computed from the factors
    cdef bint passed_over  # a candidate had no trustworthy pivot
    cdef index_t ends, stalled, poor_weights

    def __cinit__(self, State s not None, double widening, bint is_near=False):
        """`is_near` is for an optimum a few steps away: χ and δ are fresh, and it is trusted."""
        self.s = s
        self.trusts_optimum = is_near
        self.widening = widening
        self.arena = Arena()
        self.arena.index_set(&self.candidates, s.n)
        self.weight = self.arena.doubles(s.n)
        self.in_reference = <char*>self.arena.take(s.n, 1)
        reset_weights(self, s)
        if is_near:
            take_stock(self, s)
        else:
            recompute(self, s)

    def run(self, Py_ssize_t count):
        """Make up to `count` iterations; return the outcome and how many were made."""
        cdef State s = self.s
        cdef Py_ssize_t before = s.iterations
        cdef int outcome = Outcome.RUNNING
        with nogil:
            while outcome == Outcome.RUNNING:
                if factor_is_spent(s):
                    rebuild(self, s)
                if not choose_entering(self, s):
                    outcome = Outcome.STUCK if self.passed_over else Outcome.OPTIMAL
                elif s.iterations - before >= count:
                    break
                else:
                    outcome = iterate(self, s)
                if outcome == Outcome.OPTIMAL and self.trusts_optimum:
                    break
                if outcome != Outcome.RUNNING and not self.fresh:
                    rebuild(self, s)
                    self.ends += 1
                    outcome = Outcome.RUNNING if self.ends <= FALSE_ENDS else Outcome.STUCK
        return outcome, s.iterations - before


cdef int iterate(SupportLoop self, State s) except -1 nogil:
    """Move the entering column the way of its gain until it, or the support, meets a bound."""
    cdef index_t j = s.entering
    cdef double sign = 1.0 if s.gain[j] > 0 else -1.0
    cdef double far = s.upper[j] if sign > 0 else s.lower[j]
    compute_column(s, NULL)
    cdef index_t r = blocking_position(s, sign, fabs(far - s.target[j]))
    if r >= 0:
        compute_inverse_row(s, r)
        compute_row(s)
        if not pivots_agree(s, r, row_entry(s, j)):
            return distrust(self, s)
        pivot_on(self, s, r, sign)
    elif fabs(far) == INFINITY:
        return Outcome.UNBOUNDED
    else:
        move_values(s, far - s.target[j])
        set_target(s, j, far)
    s.iterations += 1
    self.fresh = False
    return Outcome.RUNNING


cdef bint choose_entering(SupportLoop self, State s) noexcept nogil:
    """Take the column with the largest usable gain² / weight, and prune the list."""
    cdef index_t* listed = self.candidates.index
    cdef index_t k, j, count = 0
    cdef double gain, merit = 0.0
    cdef bint usable
    for k in range(self.candidates.count):
        j = listed[k]
        gain = usable_gain(s, j)
        usable = gain > s.dual_tolerance
        listed[count] = j
        count += usable
        self.candidates.member[j] = usable
        if usable * gain * gain > merit * self.weight[j]:
            merit, s.entering = gain * gain / self.weight[j], j
    self.candidates.count = count
    return merit > 0.0


cdef inline double room(State s, index_t r, double speed) noexcept nogil:
    """Return how far position r may go in the direction of `speed`."""
    return larger(s.value_upper[r] - s.value[r] if speed > 0 else s.value[r] - s.value_lower[r], 0)


cdef index_t blocking_position(State s, double sign, double own_room) noexcept nogil:
    """Return the largest pivot among those that block first within the tolerance (Harris, 1973).

    It is -1 if the entering column gets through `own_room` unblocked.
    """
    cdef index_t k, r, blocking = -1
    cdef double speed, reach = INFINITY, largest = s.pivot_tolerance
    for k in range(s.column.count):
        r = s.column.index[k]
        speed = -sign * s.column.value[r]
        if fabs(speed) > largest:
            reach = smaller(reach, (room(s, r, speed) + 0.5 * s.primal_tolerance) / fabs(speed))
    if own_room <= reach:
        return -1
    for k in range(s.column.count):
        r = s.column.index[k]
        speed = -sign * s.column.value[r]
        if fabs(speed) > largest and room(s, r, speed) / fabs(speed) <= reach:
            largest, blocking = fabs(speed), r
    return blocking


cdef inline double row_entry(State s, index_t j) noexcept nogil:
    cdef index_t k
    for k in range(s.row.count):
        if s.row.index[k] == j:
            return s.row.value[k]
    return 0.0


cdef int distrust(SupportLoop self, State s) except -1 nogil:
    if s.factor.updates:
        rebuild(self, s)
    else:
        s.gain[s.entering] = 0.0
        self.passed_over = True
    return Outcome.RUNNING


cdef inline void move_values(State s, double move) noexcept nogil:
    cdef index_t k, r
    for k in range(s.column.count):
        r = s.column.index[k]
        s.value[r] -= move * s.column.value[r]


cdef int pivot_on(SupportLoop self, State s, index_t r, double sign) except -1 nogil:
    cdef index_t k, j
    cdef double pivot = s.column.value[r]
    cdef double theta = room(s, r, -sign * pivot) / fabs(pivot)
    if s.value_lower[r] < s.value_upper[r]:
        # Leaving to a bound that it has passed would be a step backwards.
        admit_value(s, r, 0.0)
    cdef double bound = s.value_upper[r] if sign * pivot < 0 else s.value_lower[r]
    update_weights(self, s, r)
    update_gains(s, r, pivot)
    move_values(s, sign * theta)
    s.exchange(r, s.target[s.entering] + sign * theta, bound)
    for k in range(s.row.count):
        j = s.row.index[k]
        include_if(&self.candidates, j, usable_gain(s, j) > s.dual_tolerance)
    if self.poor_weights > 3:
        reset_weights(self, s)
    self.stalled = self.stalled + 1 if theta * fabs(pivot) < s.primal_tolerance else 0
    if self.stalled > PATIENCE:
        widen_bounds(s, self.widening)
        self.stalled = 0
    return 0


cdef void update_weights(SupportLoop self, State s, index_t r) noexcept nogil:
    """w_j ← max(w_j, (Γ_rj / pivot)² w_entering), the last being computed exactly."""
    cdef index_t k, i, j
    cdef double exact = self.in_reference[s.entering]
    for k in range(s.column.count):
        i = s.column.index[k]
        exact += self.in_reference[s.support[i]] * s.column.value[i] * s.column.value[i]
    self.poor_weights += self.weight[s.entering] > 9 * exact
    exact /= s.column.value[r] * s.column.value[r]
    for k in range(s.row.count):
        j = s.row.index[k]
        self.weight[j] = larger(self.weight[j], exact * s.row.value[k] * s.row.value[k])
    self.weight[s.support[r]] = larger(exact, 1.0)


cdef void reset_weights(SupportLoop self, State s) noexcept nogil:
    cdef index_t j
    for j in range(s.n):
        self.weight[j] = 1.0
        self.in_reference[j] = s.position[j] < 0
    self.poor_weights = 0


cdef inline void admit_value(State s, index_t r, double margin) noexcept nogil:
    """Move position r's bounds outwards until its value lies `margin` inside them."""
    if s.value[r] - margin < s.value_lower[r]:
        s.value_lower[r] = s.lower[s.support[r]] = s.value[r] - margin
    if s.value[r] + margin > s.value_upper[r]:
        s.value_upper[r] = s.upper[s.support[r]] = s.value[r] + margin


cdef void widen_bounds(State s, double size) noexcept nogil:
    """Give the degenerate positions unequal room. Fixed columns never come back, so need none."""
    cdef index_t r
    for r in range(s.m):
        if s.value_lower[r] < s.value_upper[r]:
            admit_value(s, r, size * (1 + random_share(s)))


cdef int rebuild(SupportLoop self, State s) except -1 nogil:
    if s.factor.updates:
        s.factorize()
    recompute(self, s)
    return 0


cdef int recompute(SupportLoop self, State s) except -1 nogil:
    s.compute_gains()
    s.compute_values()
    take_stock(self, s)


cdef void take_stock(SupportLoop self, State s) noexcept nogil:
    """Admit the values that break their bounds, and list the candidates."""
    cdef index_t j, r
    for r in range(s.m):
        if s.merit[r] > 0:
            admit_value(s, r, 0.0)
    self.candidates.count = 0
    memset(self.candidates.member, 0, s.n)
    for j in range(s.n):
        include_if(&self.candidates, j, usable_gain(s, j) > s.dual_tolerance)
    self.fresh = True
    self.passed_over = False
