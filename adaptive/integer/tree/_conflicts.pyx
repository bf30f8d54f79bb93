"""Conflict analysis (Achterberg, 2007): from the end of a node to a clause that holds everywhere.

The changes that the failure needed are marked on the trail. The latest are replaced by their own
causes until one is left since the last decision: the first unique implication point.
"""

cimport cython
from libc.math cimport fabs
from libc.stdlib cimport qsort
from libc.string cimport memset

from adaptive.integer._domain cimport (
    DECIDED, FIRST_CLAUSE, UNEXPLAINED, Change, opposite, side_limit, side_sign,
)
from adaptive.sparse._safe cimport LEEWAY, rounding
from adaptive.sparse._types cimport length

import numpy as np

cdef double DECAY = 0.98  # of the activities, at each conflict
cdef double SAFETY = 1 + 1e-9  # covers the rounding of the losses and of their sum


@cython.final
cdef class Conflicts:
    def __cinit__(self, Domain domain not None):
        self.arena, self.domain, self.clauses = Arena(), domain, Clauses(domain)
        self.longest = min(10 + np.count_nonzero(domain.integer) // 10, 100)
        self.is_marked = <char*>self.arena.take(0, 1)
        self.causes = <Cause*>self.arena.take(2 * domain.n, sizeof(Cause))
        self.literals = <Literal*>self.arena.take(self.longest, sizeof(Literal))
        self.taken = <Py_ssize_t*>self.arena.take(2 * domain.n, sizeof(Py_ssize_t))
        self.activity, self.bump = self.arena.doubles(2 * domain.n), 1.0
        memset(self.taken, -1, 2 * domain.n * sizeof(Py_ssize_t))

    cdef int analyse_failure(self) except -1:
        if self.domain.culprit == DECIDED:
            return 0
        begin(self)
        explain(self, self.domain.culprit, <index_t>self.domain.depth)
        return conclude(self)

    cdef int analyse_proof(self, Pruning proof) except -1:
        cdef Domain domain = self.domain
        cdef const Change* change
        cdef index_t place, count = 0
        cdef double weight
        begin(self)
        for place in range(<index_t>domain.depth):
            change = domain.trail + place
            if domain.latest[change.bound] == place:
                weight = proof.weight(change.column, change.bound >= domain.n)
                if weight > 0:
                    count = add_cause(self, count, place, weight)
        mark_needed(self, count, proof.spare)
        return conclude(self)


cdef int begin(Conflicts self) except -1:
    if self.capacity < self.domain.capacity:
        self.is_marked = <char*>self.arena.resize(self.is_marked, self.domain.capacity, 1)
        self.capacity = self.domain.capacity
    memset(self.is_marked, 0, self.domain.depth)
    self.marked, self.in_level, self.top, self.level = 0, 0, -1, <index_t>self.domain.depth
    return 0


cdef inline void mark(Conflicts self, index_t place) noexcept:
    if place >= 0 and not self.is_marked[place]:
        self.is_marked[place], self.top = True, max(self.top, place)
        self.marked += 1
        self.in_level += place >= self.level


cdef int conclude(Conflicts self) except -1:
    cdef index_t count = resolve(self)
    cdef index_t k
    if count < 0:
        self.clauses.conflicts += 1
        return 0
    if self.check is not None:
        self.check([(self.literals[k].bound, self.literals[k].value) for k in range(count)])
    self.clauses.add(self.literals, count)
    self.bump /= DECAY
    for k in range(count):
        self.activity[self.literals[k].bound] += self.bump
    self.total_activity += count * self.bump
    if self.bump > 1e50:
        for k in range(2 * self.domain.n):
            self.activity[k] /= self.bump
        self.total_activity, self.bump = self.total_activity / self.bump, 1.0
    return 0


cdef index_t resolve(Conflicts self) noexcept:
    """Fill `literals` and return their number, or -1 if there would be too many."""
    cdef Domain domain = self.domain
    cdef const Change* change
    cdef index_t place, count = 0
    find_level(self)
    for place in range(self.top, -1, -1):
        if not self.is_marked[place]:
            continue
        change = domain.trail + place
        if count + self.marked > 3 * self.longest:
            return -1
        self.marked -= 1
        self.in_level -= place >= self.level
        if self.taken[change.bound] == self.clauses.conflicts:
            continue  # a tighter literal on the same bound is in the clause
        if change.reason != DECIDED and change.reason != UNEXPLAINED and (
            not domain.integer[change.column] or (place >= self.level and self.in_level > 0)
        ):
            explain(self, change.reason, place)
        elif count == self.longest or not domain.integer[change.column]:
            return -1
        else:
            self.literals[count] = Literal(change.bound, change.new)
            self.taken[change.bound] = self.clauses.conflicts
            count += 1
    return count


cdef void find_level(Conflicts self) noexcept:
    self.level = self.top + 1
    while self.level > 0:
        self.level -= 1
        self.in_level += self.is_marked[self.level]
        if self.domain.trail[self.level].reason == DECIDED:
            break


cdef void explain(Conflicts self, index_t reason, index_t place) noexcept:
    """Mark the causes of the change at `place`, or of the failure if that is the trail's end."""
    if reason >= 0:
        explain_by_side(self, reason, place)
    else:
        explain_by_clause(self, FIRST_CLAUSE - reason, place)


cdef void explain_by_clause(Conflicts self, index_t k, index_t place) noexcept:
    cdef Domain domain = self.domain
    cdef const Literal* literals = self.clauses.literals + self.clauses.clauses[k].start
    cdef index_t deduced = -1 if place == domain.depth else domain.trail[place].bound
    cdef index_t entry
    self.clauses.clauses[k].used = self.clauses.conflicts
    for entry in range(self.clauses.clauses[k].count):
        if opposite(domain, literals[entry].bound) != deduced:
            mark(self, first_place(domain, literals[entry]))


cdef inline index_t first_place(Domain domain, Literal literal) noexcept:
    """Return where a literal that holds came to hold; -1 if it always did."""
    cdef index_t place = domain.latest[literal.bound]
    cdef double sign = 1.0 if literal.bound < domain.n else -1.0
    while place >= 0 and sign * domain.trail[place].old >= sign * literal.value:
        place = domain.trail[place].previous
    return place


cdef void explain_by_side(Conflicts self, index_t side, index_t place) noexcept:
    """The side fails with the bounds from before `place`, and the contrary of the change there."""
    cdef Domain domain = self.domain
    cdef index_t deduced = -1 if place == domain.depth else domain.trail[place].column
    cdef index_t entry, j, bound, earlier, count = 0, i = side >> 1
    cdef double a, end, least = -side_limit(domain, side), size = fabs(least)
    for entry in range(domain.rows.start[i], domain.rows.end[i]):
        j, a = domain.rows.index[entry], side_sign(side) * domain.rows.value[entry]
        if j == deduced:
            end = domain.trail[place].new + domain.integer[j] * (1.0 if a > 0 else -1.0)
        else:
            bound = j if a > 0 else domain.n + j
            earlier = domain.latest[bound]
            while earlier >= place:
                earlier = domain.trail[earlier].previous
            end = domain.committed[bound] if earlier < 0 else domain.trail[earlier].new
            if earlier >= 0:
                count = add_cause(self, count, earlier, fabs(a))
        least += a * end
        size += fabs(a * end)
    domain.work += 2 * length(&domain.rows, i)
    mark_needed(self, count, least - 2 * (LEEWAY + rounding(size, length(&domain.rows, i))))


cdef inline index_t add_cause(Conflicts self, index_t count, index_t place, double weight) noexcept:
    cdef const Change* change = self.domain.trail + place
    cdef double loss = SAFETY * weight * fabs(change.new - self.domain.committed[change.bound])
    self.causes[count] = Cause(place, weight, loss)
    return count + (not self.is_marked[place])


cdef void mark_needed(Conflicts self, index_t count, double spare) noexcept:
    """Spend what the proof has to spare on dropping causes, and then on weakening the others."""
    cdef Cause* causes = self.causes
    cdef index_t k, cheap = 0
    for k in range(count):
        if causes[k].loss < spare:
            causes[k], causes[cheap] = causes[cheap], causes[k]
            cheap += 1
    qsort(causes, cheap, sizeof(Cause), by_loss)
    for k in range(count):
        if causes[k].loss < spare:
            spare -= causes[k].loss
        else:
            mark(self, weakened(self.domain, causes[k], &spare))


cdef inline index_t weakened(Domain domain, Cause cause, double* spare) noexcept:
    """Return the earliest change of the same bound that will do."""
    cdef const Change* change = domain.trail + cause.place
    cdef double loss
    while change.previous >= 0:
        loss = SAFETY * cause.weight * fabs(change.new - change.old)
        if not loss < spare[0]:
            break
        spare[0] -= loss
        change = domain.trail + change.previous
    return <index_t>(change - domain.trail)


cdef int by_loss(const void* first, const void* second) noexcept nogil:
    """The least first, and among equals the latest."""
    cdef const Cause* a = <const Cause*>first
    cdef const Cause* b = <const Cause*>second
    return b.place - a.place if a.loss == b.loss else -1 if a.loss < b.loss else 1
