"""Reliability branching (Achterberg, Koch and Martin, 2005): pseudo-costs, started by probes."""

cimport cython

from adaptive.integer.tree._pseudocosts cimport distance, is_fractional
from adaptive.integer.tree._relaxation cimport Finding
from adaptive.sparse._types cimport larger, smaller

cdef enum:
    LOOKAHEAD = 6  # candidates in a row that are no better end the choice
    RELIABLE = 4  # observations on each side, after which a column is not probed
    PROBE_ITERATIONS = 30


@cython.final
cdef class Brancher:
    def __cinit__(self, QuickLP node_lp not None):
        self.node_lp, self.pseudocosts = node_lp, node_lp.pseudocosts
        self.began = node_lp.limits.iterations

    cdef Split choose(self) except *:
        cdef index_t k, count = list_candidates(self), in_vain = 0
        cdef double bound = self.node_lp.lp.bound, needed = observations_needed(self)
        cdef Candidate candidate, best = Candidate(-1.0, 0.0, -1)
        cdef bint up
        self.support = None
        for k in range(count):
            candidate = self.candidates[k]
            if self.pseudocosts.observations(candidate.column) < needed:
                for up in (False, True):
                    if not probe(self, candidate, up, bound):
                        return Split(candidate.column, candidate.x, not up, True)
                candidate.score = self.pseudocosts.score(candidate.column, self.rises[0],
                                                         self.rises[1])
            in_vain += 1
            if k == 0 or candidate.score > best.score:
                best, in_vain = candidate, 0
            if in_vain >= LOOKAHEAD:
                break
        # Rounding up usually decides more, so it reaches a plan sooner.
        return Split(best.column, best.x, distance(best.x, False) > 0.3, False)


cdef index_t list_candidates(Brancher self) noexcept:
    cdef Pseudocosts costs = self.pseudocosts
    cdef const double* x = &self.node_lp.lp.values[0]
    cdef index_t k, j, place, count = 0
    cdef double down, up, score
    self.rounding_cost = 0.0
    for k in range(costs.integers.shape[0]):
        j = costs.integers[k]
        if not is_fractional(costs.domain, j, x[j]):
            continue
        down, up = costs.expected(j, False, x[j]), costs.expected(j, True, x[j])
        self.rounding_cost += smaller(down, up)
        score, place = costs.score(j, down, up), count
        while place > 0 and self.candidates[place - 1].score < score:
            self.candidates[place] = self.candidates[place - 1]
            place -= 1
        self.candidates[place] = Candidate(score, x[j], j)
        count = min(count + 1, MOST_CANDIDATES)
    return count


cdef double observations_needed(Brancher self) except -1:
    """Strong branching may take about half of the iterations, and more at first."""
    cdef Py_ssize_t made = self.node_lp.limits.iterations
    cdef double allowance = 5000 + made - self.began - self.spent
    return RELIABLE if self.spent < allowance else 1 if self.spent < 2 * allowance else 0


cdef bint probe(Brancher self, Candidate candidate, bint up, double bound) except -1:
    """Strong branching: note the rise after a few iterations; False if the side is cut off."""
    cdef QuickLP node_lp = self.node_lp
    cdef Py_ssize_t depth = node_lp.domain.depth, made = 0
    cdef int finding = Finding.CUT_OFF
    self.support = self.support or node_lp.lp.save()
    if node_lp.branch(candidate.column, candidate.x, up):
        finding, made = node_lp.try_solving(PROBE_ITERATIONS), node_lp.lp.made
        self.spent += made + 5
    if finding == Finding.SOLVED and is_whole(self.pseudocosts, node_lp.lp.values):
        node_lp.offer(node_lp.lp.x)
    node_lp.domain.undo(depth)
    if made:
        node_lp.lp.restore(self.support)
    if finding == Finding.CUT_OFF:
        self.pseudocosts.learn_cutoff(candidate.column, up)
        return False
    self.rises[up] = 0.0 if finding == Finding.DOUBTFUL else larger(node_lp.lp.bound - bound, 0.0)
    self.pseudocosts.learn(candidate.column, up, distance(candidate.x, up), self.rises[up])
    return True


cdef bint is_whole(Pseudocosts costs, const double[::1] x) noexcept:
    cdef index_t k
    for k in range(costs.integers.shape[0]):
        if is_fractional(costs.domain, costs.integers[k], x[costs.integers[k]]):
            return False
    return True
