"""Crossover: from a plan and potentials that are nearly optimal to an optimal support.

The adaptive method lets the plan and the support be independent, and here the potentials are too.
Dual steps take the gains of the support's columns to zero, and then direct support steps take the
other columns to their bounds. Each step removes one such column, and none changes the objective
(Megiddo, 1991).
"""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.engine._pivot cimport (
    compute_column, compute_inverse_row, compute_pivot, compute_row, pivots_agree,
)
from adaptive.engine._state cimport FALL, RISE, Outcome, State, factor_is_spent, set_target
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport dot, index_t, larger, smaller

cdef double LEAST_PIVOT = 1e-9, POOR_PIVOT = 1e-2
cdef double SLIP = 1e-8  # by which a value or a gain may pass its limit, for a larger pivot


@cython.final
cdef class Crossover:
    """χ and δ follow the steps and are never recomputed, so `state.load` must come afterwards."""

    cdef State s
    cdef Arena arena
    cdef double* x  # by column
    cdef const index_t[::1] turns
    cdef index_t done  # of the turns: once round for the dual steps, and once back for the direct

    def __cinit__(self, State s not None, const double[::1] x, const double[::1] gains,
                  const index_t[::1] turns):
        """A column with a gain must lie at the bound that it points at.

        `turns` lists the columns, from the one that is most surely at a bound.
        """
        cdef index_t j
        if not x.shape[0] == gains.shape[0] == turns.shape[0] == s.n:
            raise ValueError("one value, one gain and one turn are needed for each column")
        self.s, self.turns, self.arena = s, turns, Arena()
        self.x = self.arena.doubles(s.n)
        s.place(x)
        for j in range(s.n):
            self.x[j], s.gain[j] = x[j], gains[j]

    def run(self, Py_ssize_t count):
        """Make up to `count` steps; return the outcome and how many were made."""
        cdef State s = self.s
        cdef Py_ssize_t before = s.iterations
        cdef bint is_dual
        cdef index_t j
        with nogil:
            while self.done < 2 * s.n:
                is_dual = self.done < s.n
                j = self.turns[self.done if is_dual else 2 * s.n - 1 - self.done]
                if needs_dual_step(s, j) if is_dual else needs_direct_step(s, j):
                    if s.iterations - before >= count:
                        break
                    if factor_is_spent(s):
                        refactorize(self, s)
                        continue
                    if not (dual_step(s, self.x, j) if is_dual else direct_step(s, self.x, j)):
                        refactorize(self, s)
                        continue
                    s.iterations += 1
                self.done += 1
        return Outcome.RUNNING if self.done < 2 * s.n else Outcome.OPTIMAL, s.iterations - before


cdef inline bint needs_dual_step(State s, index_t j) noexcept nogil:
    return s.position[j] >= 0 and s.gain[j] != 0.0


cdef inline bint needs_direct_step(State s, index_t j) noexcept nogil:
    cdef bint is_free = s.lower[j] == -INFINITY and s.upper[j] == INFINITY
    return s.moves[j] == RISE | FALL and not (is_free and s.target[j] == 0.0)


cdef int refactorize(Crossover self, State s) except -1 nogil:
    """Columns that a repair puts out of the support keep their values."""
    cdef index_t j
    if s.factorize():
        for j in range(s.n):
            if s.position[j] < 0:
                set_target(s, j, within_bounds(s, j, self.x[j]))
    return 0


cdef inline double within_bounds(State s, index_t j, double value) noexcept nogil:
    return smaller(larger(value, s.lower[j]), s.upper[j])


cdef bint dual_step(State s, const double* x, index_t j) except -1 nogil:
    """Take δ_j to zero, or until another gain blocks and enters. False asks for fresh factors."""
    cdef index_t k, r = s.position[j]
    cdef double step = s.gain[j]
    compute_inverse_row(s, r)
    compute_row(s)
    cdef index_t entry = blocking_gain(s, step)
    if entry >= 0:
        s.entering = s.row.index[entry]
        compute_pivot(s, r)
        if pivots_agree(s, r, s.row.value[entry]):
            step = s.gain[s.entering] / s.row.value[entry]
        elif s.factor.updates:
            return False
        else:
            entry = -1
    for k in range(s.row.count):
        move_gain(s, s.row.index[k], -step * s.row.value[k])
    s.gain[j] -= step
    if entry >= 0:
        s.gain[s.entering] = 0.0
        s.exchange(r, x[s.entering], x[j])
    return True


cdef inline void move_gain(State s, index_t j, double change) noexcept nogil:
    """A gain that would become usable stays at zero."""
    cdef double gain = s.gain[j] + change
    s.gain[j] = gain * (((s.moves[j] >> (gain < 0)) & 1) == 0)


cdef index_t blocking_gain(State s, double step) noexcept nogil:
    """Return the entry of the row with the largest pivot among those that block first, or -1."""
    cdef index_t k, j, blocking = -1
    cdef double speed, reach = fabs(step), largest = LEAST_PIVOT, sign = -1.0 if step > 0 else 1.0
    for k in range(s.row.count):
        j, speed = s.row.index[k], sign * s.row.value[k]
        if (s.moves[j] >> (speed < 0)) & (fabs(speed) > LEAST_PIVOT):
            reach = smaller(reach, (fabs(s.gain[j]) + SLIP) / fabs(speed))
    if reach == fabs(step):
        return -1
    for k in range(s.row.count):
        j, speed = s.row.index[k], sign * s.row.value[k]
        if (s.moves[j] >> (speed < 0)) & (fabs(speed) > largest):
            if fabs(s.gain[j]) <= reach * fabs(speed):
                largest, blocking = fabs(speed), k
    return blocking


cdef bint direct_step(State s, double* x, index_t j) except -1 nogil:
    """Take x_j to a bound, or until the support blocks. False asks for fresh factors."""
    cdef index_t k, i
    cdef double goal, bound = 0.0
    s.entering = j
    compute_column(s, NULL)
    cdef index_t r = choose_way(s, x, j, &goal)
    cdef double move = goal - x[j]
    if r >= 0:
        i = s.support[r]
        bound = s.lower[i] if move * s.column.value[r] > 0 else s.upper[i]
        move = (x[i] - bound) / s.column.value[r]
        compute_inverse_row(s, r)
        if not pivots_agree(s, r, dot(&s.columns, j, s.inverse_row.value)) and s.factor.updates:
            return False
    for k in range(s.column.count):
        i = s.support[s.column.index[k]]
        x[i] = within_bounds(s, i, x[i] - move * s.column.value[s.column.index[k]])
    if r >= 0:
        x[j], x[s.support[r]] = within_bounds(s, j, x[j] + move), bound
        s.exchange(r, x[j], bound)
    else:
        x[j] = goal
        set_target(s, j, goal)
    return True


cdef index_t choose_way(State s, const double* x, index_t j, double* goal) noexcept nogil:
    """Set the nearer bound as the goal, unless the other gives a better pivot; return that."""
    cdef bint falls = x[j] - s.lower[j] <= s.upper[j] - x[j]
    cdef double near = s.lower[j] if falls else s.upper[j]
    cdef double far = s.upper[j] if falls else s.lower[j]
    goal[0] = near if fabs(near) < INFINITY else 0.0
    cdef index_t other, r = blocking_value(s, x, goal[0] - x[j])
    if r < 0 or fabs(s.column.value[r]) >= POOR_PIVOT or s.gain[j] != 0.0:
        return r
    far = far if fabs(near) < INFINITY else x[j] * INFINITY
    other = blocking_value(s, x, far - x[j])
    if other < 0 and fabs(far) == INFINITY:
        return r
    if other >= 0 and fabs(s.column.value[other]) <= fabs(s.column.value[r]):
        return r
    goal[0] = far
    return other


cdef inline double room(State s, const double* x, index_t j, double speed) noexcept nogil:
    return s.upper[j] - x[j] if speed > 0 else x[j] - s.lower[j]


cdef index_t blocking_value(State s, const double* x, double move) noexcept nogil:
    """Return the position with the largest pivot among those that block first, or -1."""
    cdef index_t k, r, blocking = -1
    cdef double speed, reach = fabs(move), largest = LEAST_PIVOT, sign = -1.0 if move > 0 else 1.0
    for k in range(s.column.count):
        r = s.column.index[k]
        speed = sign * s.column.value[r]
        if fabs(speed) > LEAST_PIVOT:
            reach = smaller(reach, (room(s, x, s.support[r], speed) + SLIP) / fabs(speed))
    if reach == fabs(move):
        return -1
    for k in range(s.column.count):
        r = s.column.index[k]
        speed = sign * s.column.value[r]
        if fabs(speed) > largest and room(s, x, s.support[r], speed) <= reach * fabs(speed):
            largest, blocking = fabs(speed), r
    return blocking
