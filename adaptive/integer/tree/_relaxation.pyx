"""The LP of a node, solved by dual steps from whatever support the engine holds.

No node is cut off on the loop's word: see `Pruning`.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport INFINITY, fabs
from libc.string cimport memcmp, memcpy, memset

from adaptive.engine._state cimport (
    FALL, RISE, Outcome, State, hide_in_rows, partition_rows, set_target, show_in_rows,
)
from adaptive.sparse._types cimport index_t, smaller
from adaptive.integer._domain cimport UNEXPLAINED
from adaptive.integer.tree._pruning cimport Estimate
from adaptive.sparse._safe cimport rounding, steps_within

import numpy as np

from adaptive.engine._adaptive_loop import AdaptiveLoop
from adaptive.integer.tree.supports import carried_over

cdef double DUAL_TOLERANCE = 1e-9, LEAST_DUAL_TOLERANCE = 1e-11


@cython.final
@cython.no_gc
cdef class SavedSupport:
    pass


@cython.final
cdef class Relaxation:
    def __cinit__(self, Domain domain not None, is_branched, double constant, bint is_strict):
        """`attach` comes next. For `is_strict` see `Pruning`."""
        self.domain, self.constant, self.is_strict = domain, constant, is_strict
        self.is_branched = is_branched.view(np.uint8)
        self.integers = np.flatnonzero(domain.integer).astype(np.int32)
        self.branched = np.flatnonzero(is_branched).astype(np.int32)
        self.x = self.values = np.zeros(domain.n)

    def attach(self, State s not None, form, row_ids, index_t[::1] idle):
        """Go on in `s`, which holds `form`. The solves will count in `idle`."""
        s.pivot_work += 0.0 if self.s is None else self.s.work  # the count goes on
        self.s, self.row_ids, self.idle = s, row_ids, idle
        self.cost, self.unit, self.objective_scale = form.cost, form.units, form.objective_scale
        self.pruning = Pruning(s, self.domain, self.unit, self.is_branched, self.is_strict)
        s.primal_tolerance, s.dual_tolerance, s.pivot_tolerance = 1e-8, DUAL_TOLERANCE, 1e-8
        self.loop = AdaptiveLoop(s, False, True, 1e-8, 1)
        self.loop.stay_near()
        self.gains_stale = True

    cpdef int solve(self, double cutoff, Py_ssize_t most_iterations) except -1:
        cdef State s = self.s
        cdef Py_ssize_t before = s.iterations
        cdef double least = (cutoff - self.constant) * self.objective_scale
        cdef int finding = Finding.DOUBTFUL
        adopt_bounds(self, s)
        for attempt in range(4):
            if self.gains_stale:
                true_gains(self, s)
            outcome = self.loop.resume(most_iterations - (s.iterations - before), least)
            self.gains_stale = True
            finding = judge(self, s, outcome, cutoff)
            if finding != Finding.DOUBTFUL:
                break
            least = -INFINITY
            if attempt:
                s.factorize()
                s.dual_tolerance, self.gains_stale = LEAST_DUAL_TOLERANCE, True
        s.dual_tolerance = DUAL_TOLERANCE
        self.made = s.iterations - before
        age_rows(self, s)
        return finding

    cdef int fix_by_gains(self, double cutoff) except -1:
        cdef State s = self.s
        cdef Domain domain = self.domain
        cdef double steps, gap = (cutoff - self.bound) * fabs(self.objective_scale)
        cdef index_t k, j
        for k in range(self.integers.shape[0] if cutoff < INFINITY else 0):
            j = self.integers[k]
            if s.moves[j] and fabs(s.gain[j]) * (s.upper[j] - s.lower[j]) > gap:
                steps = steps_within(gap * self.unit[j], s.gain[j], self.pruning.gain_error(j))
                if s.moves[j] == RISE and s.gain[j] < 0:
                    domain.tighten(domain.n + j, s.lower[j] * self.unit[j] + steps, UNEXPLAINED)
                elif s.moves[j] == FALL and s.gain[j] > 0:
                    domain.tighten(j, s.upper[j] * self.unit[j] - steps, UNEXPLAINED)
        return 0

    cdef bint fits_domain(self) noexcept:
        cdef index_t k, j
        for k in range(self.branched.shape[0]):
            j = self.branched[k]
            if not self.domain.lower[j] - 1e-6 <= self.values[j] <= self.domain.upper[j] + 1e-6:
                return False
        return True

    cpdef SavedSupport save(self):
        cdef State s = self.s
        cdef index_t j
        packed = PyBytes_FromStringAndSize(NULL, 8 * s.m + s.n // 8 + 1)
        cdef float* weight = <float*>PyBytes_AS_STRING(packed)
        cdef unsigned char* bits = <unsigned char*>(weight + 2 * s.m)
        for j in range(s.m):
            weight[j] = <float>smaller(s.weight[j], 1e30)
        memcpy(weight + s.m, s.support, s.m * sizeof(index_t))
        memset(bits, 0, s.n // 8 + 1)
        for j in range(s.n):
            bits[j >> 3] |= (s.moves[j] == FALL) << (j & 7)
        return saved_support(packed, self.row_ids)

    cpdef restore(self, SavedSupport saved):
        """Take up a support within the domain's present bounds, unless a row of its has gone."""
        cdef State s = self.s
        cdef bytes packed = saved.packed
        if saved.row_ids is not self.row_ids:
            packed = carried_over(packed, saved.row_ids, self.row_ids, s.m, s.n)
            if packed is None:
                return
        cdef const float* weight = <const float*>PyBytes_AS_STRING(packed)
        cdef const unsigned char* bits = <const unsigned char*>(weight + 2 * s.m)
        cdef index_t k, j
        for k in range(self.branched.shape[0]):
            j = self.branched[k]
            s.lower[j] = self.domain.lower[j] / self.unit[j]
            s.upper[j] = self.domain.upper[j] / self.unit[j]
        for j in range(s.n):
            set_target(s, j, side_of(s, j, bits[j >> 3] >> (j & 7) & 1))
            s.position[j] = -1
        cdef bint is_same = memcmp(s.support, weight + s.m, s.m * sizeof(index_t)) == 0
        memcpy(s.support, weight + s.m, s.m * sizeof(index_t))
        for k in range(s.m):
            s.position[s.support[k]], s.moves[s.support[k]], s.weight[k] = k, 0, weight[k]
        partition_rows(s)
        if not is_same:
            s.factorize()
        self.gains_stale = True


cpdef SavedSupport saved_support(bytes packed, row_ids):
    cdef SavedSupport saved = SavedSupport.__new__(SavedSupport)
    saved.packed, saved.row_ids = packed, row_ids
    return saved


cdef void age_rows(Relaxation self, State s) noexcept:
    cdef Py_ssize_t k, count = self.idle.shape[0]
    for k in range(count):
        self.idle[k] = 0 if s.position[s.n - count + k] < 0 else self.idle[k] + 1


cdef inline double side_of(State s, index_t j, bint at_upper) noexcept:
    if s.lower[j] == -INFINITY:
        return s.upper[j] if s.upper[j] < INFINITY else 0.0
    return s.upper[j] if at_upper and s.upper[j] < INFINITY else s.lower[j]


cdef void adopt_bounds(Relaxation self, State s) noexcept:
    cdef index_t k, j
    cdef unsigned char before
    cdef double lower, upper
    # Past so many changes, sorting all rows anew is quicker than searching them for each.
    cdef double allowed = 4.0 * s.n * s.m / (s.columns.used + 1.0)
    for k in range(self.branched.shape[0]):
        j = self.branched[k]
        lower, upper = self.domain.lower[j], self.domain.upper[j]
        if lower == s.lower[j] * self.unit[j] and upper == s.upper[j] * self.unit[j]:
            continue
        s.lower[j], s.upper[j], before = lower / self.unit[j], upper / self.unit[j], s.moves[j]
        if s.position[j] >= 0:
            continue
        set_target(s, j, side_of(s, j, before == FALL))
        if (before != 0) == (s.moves[j] != 0):
            continue
        allowed -= 1
        if not before:
            self.gains_stale, s.priced.count = True, 0
        if allowed >= 0 and before:
            hide_in_rows(s, j)
        elif allowed >= 0:
            show_in_rows(s, j)
    if allowed < 0:
        partition_rows(s)


cdef int true_gains(Relaxation self, State s) except -1:
    cdef index_t j
    for j in range(s.n):
        s.cost[j] = self.cost[j]
    s.compute_gains()
    self.gains_stale = False
    return 0


cdef int judge(Relaxation self, State s, int outcome, double cutoff) except -1:
    cdef double reached = self.constant + self.loop.bound / self.objective_scale
    if outcome == Outcome.INFEASIBLE:
        self.bound = INFINITY
        return Finding.CUT_OFF if self.pruning.is_farkas_ray() else Finding.DOUBTFUL
    if outcome == Outcome.RUNNING and reached < cutoff:
        self.bound = reached
        return Finding.UNFINISHED
    true_gains(self, s)
    cdef Estimate most = self.pruning.bound()
    self.bound = self.constant + (most.value + most.error) / self.objective_scale
    self.bound -= rounding(fabs(self.constant) + fabs(self.bound), 0)
    if self.bound >= cutoff:
        self.pruning.spare = (self.bound - cutoff) * fabs(self.objective_scale)
        return Finding.CUT_OFF
    cdef index_t j
    cdef double objective = 0.0, size = 0.0, chi
    for j in range(self.values.shape[0]):
        chi = s.target[j] if s.position[j] < 0 else s.value[s.position[j]]
        self.values[j] = chi * self.unit[j]
        objective += s.cost[j] * chi
        size += fabs(s.cost[j] * chi)
    is_tight = outcome == Outcome.OPTIMAL and most.value - objective <= 1e-8 * (1 + size)
    return Finding.SOLVED if is_tight else Finding.DOUBTFUL
