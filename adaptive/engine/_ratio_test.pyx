"""The dual ratio test: how far the gains move along t = -sign(overshoot) · (row r of Γ).

The bound falls with slope -|overshoot|, which rises by a jump at each breakpoint. The short step
stops at the first breakpoint, the long step (bound flipping) where the slope turns. Among
breakpoints that the dual tolerance cannot tell apart, the largest pivot enters (Harris, 1973).
"""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.sparse._types cimport larger, smaller


@cython.final
cdef class DualStep:
    def __cinit__(self, index_t n, bint is_long):
        self.arena = Arena()
        self.is_long = is_long
        self.flips_ties = True
        self.decent_share = 0.1
        self.points = <Breakpoint*>self.arena.take(n, sizeof(Breakpoint))
        self.entries = self.arena.indices(n)
        self.flips = self.arena.indices(n)

    cdef bint choose(self, State s, double overshoot) noexcept nogil:
        cdef double slope = fabs(overshoot) - s.primal_tolerance
        cdef index_t count = collect(self, s, 1.0 if overshoot > 0 else -1.0, slope)
        cdef index_t k, passed = split_at_turn(self.points, count, slope)
        if passed == count:
            return False
        cdef Breakpoint chosen = self.points[steadiest(self.points, passed, count,
                                                       s.dual_tolerance, self.decent_share)]
        s.entering = s.row.index[chosen.entry]
        self.pivot = s.row.value[chosen.entry]
        self.sigma = chosen.sigma
        self.flip_count = 0
        if not self.flips_ties and chosen.sigma * chosen.size <= s.dual_tolerance:
            return True
        for k in range(passed):
            if self.points[k].sigma <= chosen.sigma and self.points[k].entry != chosen.entry:
                self.flips[self.flip_count] = s.row.index[self.points[k].entry]
                self.flip_count += 1
        return True


cdef index_t collect(DualStep self, State s, double sign, double slope) noexcept nogil:
    """Store the breakpoints that the step might reach, and return their number."""
    cdef const index_t* index = s.row.index
    cdef const double* value = s.row.value
    cdef index_t* entries = self.entries
    cdef index_t k, j, entry, candidates = 0, count = 0
    cdef double t, size, distance, jump, reach = INFINITY
    cdef double least = s.pivot_tolerance, tolerance = s.dual_tolerance
    for k in range(s.row.count):
        t = -sign * value[k]
        entries[candidates] = k
        candidates += (s.moves[index[k]] >> (t > 0)) & (fabs(t) > least)
    for k in range(candidates):
        entry = entries[k]
        j = index[entry]
        t = -sign * value[entry]
        size = fabs(t)
        distance = s.gain[j] * (1.0 if t > 0 else -1.0)
        if distance > reach * size:
            continue
        jump = size * (s.upper[j] - s.lower[j]) if self.is_long else INFINITY
        if jump >= slope:
            reach = smaller(reach, (larger(distance, 0.0) + tolerance) / size)
        self.points[count] = Breakpoint(distance / size, size, jump, entry)
        count += 1
    candidates, count = count, 0
    for k in range(candidates):
        self.points[count] = self.points[k]
        count += self.points[k].sigma <= reach
    return count


cdef inline void swap(Breakpoint* points, index_t a, index_t b) noexcept nogil:
    points[a], points[b] = points[b], points[a]


cdef index_t split_at_turn(Breakpoint* points, index_t count, double slope) noexcept nogil:
    """Move the breakpoints before the turn to the front, by quickselect; return their number.

    The one at which the slope turns comes next.
    """
    cdef index_t begin = 0, end = count, below, above, k
    cdef double middle, jumps
    while begin < end:
        middle = points[(begin + end) // 2].sigma
        below, k, above, jumps = begin, begin, end, 0.0
        while k < above:
            if points[k].sigma < middle:
                jumps += points[k].jump
                swap(points, k, below)
                below += 1
                k += 1
            elif points[k].sigma > middle:
                above -= 1
                swap(points, k, above)
            else:
                k += 1
        if jumps >= slope and below > begin:
            end = below
            continue
        slope -= jumps
        for k in range(below, above):
            if points[k].jump >= slope:
                return k
            slope -= points[k].jump
        begin = above
    # Short of `count`, only rounding in the sums can have hidden the turn.
    return count if end == count else end - 1


cdef index_t steadiest(const Breakpoint* points, index_t passed, index_t count,
                       double tolerance, double decent_share) noexcept nogil:
    """Return the breakpoint to enter: near the turn, unless its pivot would be poor."""
    cdef index_t k, best = passed
    cdef double turn = points[passed].sigma, reach = INFINITY, largest = 0.0
    for k in range(passed, count):
        reach = smaller(reach, larger(points[k].sigma, 0.0) + tolerance / points[k].size)
    for k in range(passed, count):
        if points[k].sigma <= reach and points[k].size > points[best].size:
            best = k
    for k in range(passed):
        largest = larger(largest, points[k].size)
        if points[k].size > points[best].size and (
            (turn - points[k].sigma) * points[k].size <= tolerance
        ):
            best = k
    cdef double decent = smaller(decent_share * largest, 1.0)
    if points[best].size >= decent:
        return best
    best = -1
    for k in range(passed):
        if points[k].size >= decent and (best < 0 or points[k].sigma > points[best].sigma):
            best = k
    return best
