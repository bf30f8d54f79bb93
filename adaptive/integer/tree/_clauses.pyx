"""The conflict pool: clauses, propagated by two watched literals (Moskewicz and others, 2001)."""

cimport cython
from libc.string cimport memcpy, memmove, memset

from adaptive.integer._domain cimport FIRST_CLAUSE, is_within, opposite

import numpy as np

cdef enum:
    FEW_CLAUSES = 100
    MOST_CLAUSES = 8000
    MOST_LITERALS = 400000

cdef double CREDIT = 2e7  # the most work that the pool can save up


@cython.final
cdef class Clauses(Propagator):
    def __cinit__(self, Domain domain not None):
        self.arena = Arena()
        self.clauses = <Clause*>self.arena.take(MOST_CLAUSES, sizeof(Clause))
        self.literals = <Literal*>self.arena.take(MOST_LITERALS, sizeof(Literal))
        self.heads = self.arena.indices(2 * domain.n)
        unlink_all(self, domain)
        domain.propagator = self

    cdef void add(self, const Literal* literals, index_t count) noexcept:
        self.conflicts += 1
        if self.count == MOST_CLAUSES or self.literal_count + count > MOST_LITERALS:
            return
        cdef Clause* clause = self.clauses + self.count
        clause.start, clause.count, clause.used = self.literal_count, count, self.conflicts
        memcpy(self.literals + clause.start, literals, count * sizeof(Literal))
        self.count += 1
        self.literal_count += count

    cdef int tidy(self, Domain domain, double allowance) except -1:
        cdef index_t k
        cdef bint is_full = max(self.count / <double>MOST_CLAUSES,
                                self.literal_count / <double>MOST_LITERALS) > 0.9
        self.work = max(self.work, allowance - CREDIT)
        if is_full or (self.work > allowance and self.count > FEW_CLAUSES):
            self.work = min(self.work, allowance - 0.2 * CREDIT)
            drop_unused(self, np.median([self.clauses[k].used for k in range(self.count)]))
            unlink_all(self, domain)
            self.rooted = 0
        for k in range(self.rooted, self.linked):
            if open_literals(self, domain, k) < 2:
                unlink_all(self, domain)
                break
        self.rooted = self.count
        return 0

    cdef bint propagate(self, Domain domain) except -1:
        while self.linked < self.count:
            self.linked += 1
            if not link(self, domain, self.linked - 1):
                return False
        while domain.seen < domain.depth:
            domain.seen += 1
            if not visit_watches(self, domain, domain.trail[domain.seen - 1].bound):
                return False
        return True


cdef void unlink_all(Clauses self, Domain domain) noexcept:
    memset(self.heads, -1, 2 * domain.n * sizeof(index_t))
    self.linked = 0


cdef void drop_unused(Clauses self, double since) noexcept:
    cdef index_t k, count = self.count
    cdef Clause clause
    self.count = self.literal_count = 0
    for k in range(count):
        clause = self.clauses[k]
        if clause.used > since or clause.count <= 1:
            memmove(self.literals + self.literal_count, self.literals + clause.start,
                    clause.count * sizeof(Literal))
            clause.start = self.literal_count
            self.clauses[self.count] = clause
            self.count += 1
            self.literal_count += clause.count


cdef inline bint holds(Domain domain, Literal literal) noexcept:
    return is_within(domain, literal.bound, literal.value)


cdef inline double negation(Domain domain, Literal literal) noexcept:
    """Return the value of the opposite bound that says the contrary."""
    return literal.value - 1 if literal.bound < domain.n else literal.value + 1


cdef inline bint is_ruled_out(Domain domain, Literal literal) noexcept:
    return is_within(domain, opposite(domain, literal.bound), negation(domain, literal))


cdef index_t open_literals(Clauses self, Domain domain, index_t k) noexcept:
    """Count those that do not hold; a clause that can never fail counts as having two."""
    cdef const Literal* literals = self.literals + self.clauses[k].start
    cdef index_t place, count = 0
    for place in range(self.clauses[k].count):
        count += (not holds(domain, literals[place])) + is_ruled_out(domain, literals[place])
    return count


cdef inline void watch(Clauses self, index_t k, index_t which) noexcept:
    cdef index_t bound = self.literals[self.clauses[k].start + which].bound
    self.clauses[k].following[which], self.heads[bound] = self.heads[bound], 2 * k + which


cdef bint link(Clauses self, Domain domain, index_t k) except -1:
    """Watch literals that do not hold, or else those that came to hold last."""
    cdef Literal* literals = self.literals + self.clauses[k].start
    cdef index_t which, place, count = self.clauses[k].count
    for which in range(min(count, 2)):
        for place in range(which + 1, count):
            if recency(domain, literals[place]) > recency(domain, literals[which]):
                literals[place], literals[which] = literals[which], literals[place]
        watch(self, k, which)
    self.work += 5 * count
    return (count > 1 and not holds(domain, literals[1])) or deduce(self, domain, k, 0)


cdef inline Py_ssize_t recency(Domain domain, Literal literal) noexcept:
    return domain.latest[literal.bound] if holds(domain, literal) else domain.depth


cdef bint deduce(Clauses self, Domain domain, index_t k, index_t which) except -1:
    """All of the clause's other literals hold, so this one must not."""
    cdef Literal last = self.literals[self.clauses[k].start + which]
    if self.clauses[k].count == 0 or holds(domain, last):
        domain.culprit = FIRST_CLAUSE - k
        return False
    domain.tighten(opposite(domain, last.bound), negation(domain, last), FIRST_CLAUSE - k)
    return True


cdef bint visit_watches(Clauses self, Domain domain, index_t bound) except -1:
    """Move each watch on a literal that has come to hold, or else deduce from its clause."""
    cdef index_t* pointer = self.heads + bound
    cdef index_t k, which
    cdef Clause* clause
    cdef Literal* literals
    while pointer[0] >= 0:
        k, which = pointer[0] >> 1, pointer[0] & 1
        clause = self.clauses + k
        literals = self.literals + clause.start
        self.work += 8
        if holds(domain, literals[which]) and not (
            clause.count > 1 and is_ruled_out(domain, literals[1 - which])
        ):
            self.work += 10 + 2 * clause.count
            if swap_in_open(domain, literals, clause.count, which):
                pointer[0] = clause.following[which]
                watch(self, k, which)
                continue
            if not deduce(self, domain, k, 1 - which if clause.count > 1 else 0):
                return False
        pointer = clause.following + which
    return True


cdef inline bint swap_in_open(Domain domain, Literal* literals, index_t count,
                              index_t which) noexcept:
    cdef index_t place
    for place in range(2, count):
        if not holds(domain, literals[place]):
            literals[place], literals[which] = literals[which], literals[place]
            return True
    return False
