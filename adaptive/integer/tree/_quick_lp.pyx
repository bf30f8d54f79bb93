"""The usual way through a node: propagation, the LP and fixing by gains. `NodeLP` has the rest."""

from libc.math cimport INFINITY, floor

from adaptive.integer._domain cimport DECIDED
from adaptive.integer.tree._relaxation cimport Finding

cdef enum:  # iterations between looks at the limits
    FIRST_BURST = 100
    LONGEST_BURST = 1000


cdef class QuickLP:
    def __init__(self, Relaxation lp not None, store, limits, grid):
        self.lp, self.domain, self.grid = lp, lp.domain, grid
        self.store, self.limits = store, limits
        self.given_cutoff = self.lowered_cutoff = INFINITY
        self.conflicts = Conflicts(self.domain)
        self.pseudocosts = Pseudocosts(self.domain, self.conflicts)
        self.patience = 1500 + 2 * lp.s.m

    cpdef double cutoff(self) except? -1:
        cdef double given = self.store.cutoff
        if given != self.given_cutoff:
            self.given_cutoff, self.lowered_cutoff = given, self.grid.lowered(given)
        return self.lowered_cutoff

    cpdef bint branch(self, index_t j, double at, bint up) except -1:
        cdef Py_ssize_t depth = self.domain.depth
        if not self.domain.tighten(j if up else self.domain.n + j, floor(at) + up, DECIDED):
            return False
        cdef bint holds = self.propagate()
        self.pseudocosts.learn_inferences(j, up, self.domain.depth - depth)
        return holds

    cpdef bint propagate(self) except -1:
        if self.domain.propagate():
            return True
        self.conflicts.analyse_failure()
        return False

    cpdef bint solve(self) except -1:
        cdef Py_ssize_t depth
        cdef int finding
        while (finding := self.finish()) == Finding.SOLVED:
            depth = self.domain.depth
            self.lp.fix_by_gains(self.cutoff())
            if not self.propagate():
                return False
            if self.domain.depth == depth or self.lp.fits_domain():
                return True
        return finding != Finding.CUT_OFF and self.solve_carefully()

    cpdef int try_solving(self, Py_ssize_t most_iterations) except -1:
        most_iterations = min(most_iterations, <Py_ssize_t>self.limits.iterations_left())
        cdef int finding = self.lp.solve(self.cutoff(), most_iterations)
        self.limits.iterations += self.lp.made
        if finding == Finding.CUT_OFF:
            self.learn_from_cutoff()
        return finding

    cdef int learn_from_cutoff(self) except -1:
        return self.conflicts.analyse_proof(self.lp.pruning)

    cpdef int finish(self) except -1:
        """Each burst starts from the true costs, so a stalling LP needs ever longer ones."""
        cdef Py_ssize_t burst = FIRST_BURST, made = 0
        cdef int finding
        while made < self.patience:
            finding = self.try_solving(burst)
            if finding != Finding.UNFINISHED:
                return finding
            burst, made = min(4 * burst, LONGEST_BURST), made + burst
        return Finding.DOUBTFUL
