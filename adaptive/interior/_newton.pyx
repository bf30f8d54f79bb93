"""Newton steps towards the central path: Mehrotra's (1992), with Gondzio's correctors (1996).

With r the wanted change of each product s z, a direction solves the `System` for the row residual
and f = cost residual - Σ sign (r + z · bound residual) / s.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memcpy

from adaptive.interior._iterate cimport Iterate, Unknowns, add, norm
from adaptive.interior._system cimport System
from adaptive.sparse._meter cimport spend
from adaptive.sparse._types cimport index_t, larger, smaller

cdef double CENTRED = 4.0  # a product within this factor of its target needs no correction
cdef double SHORT = 0.1  # an affine step
cdef double MARGIN = 0.1  # the most of the way to a bound that a step leaves


cdef struct Direction:
    Unknowns change
    double* wanted  # r
    double primal, dual  # the longest steps
    index_t primal_block, dual_block  # the bounds that end them, or -1


@cython.final
cdef class Newton:
    """An iteration is `predict`, `aim`, any number of `correct` and `refine`, and `move`."""

    cdef Iterate it
    cdef System system
    cdef Direction direction, trial
    cdef double* inverse_s
    cdef double* inverse_z

    def __cinit__(self, System system not None):
        cdef Iterate it = system.it
        self.it, self.system = it, system
        it.unknowns(&self.direction.change)
        it.unknowns(&self.trial.change)
        self.direction.wanted = it.arena.doubles(it.bounds)
        self.trial.wanted = it.arena.doubles(it.bounds)
        self.inverse_s, self.inverse_z = it.arena.doubles(it.bounds), it.arena.doubles(it.bounds)

    def predict(self):
        """Factorize, and return the share of μ that the affine direction would leave."""
        cdef Iterate it = self.it
        cdef index_t k
        with nogil:
            self.system.factorize()
            for k in range(it.bounds):
                self.inverse_s[k], self.inverse_z[k] = 1.0 / it.at.s[k], 1.0 / it.at.z[k]
                self.direction.wanted[k] = -it.at.s[k] * it.at.z[k]
            solve(self, it, &self.direction)
        return mu_after(it, &self.direction) / it.mu if it.bounds else 0.0

    def aim(self, double target):
        """Aim each product at `target`, allowing for the affine direction's second-order term.

        After a very short affine step that term is far too large, and would drive the point away.
        """
        cdef Direction* d = &self.direction
        cdef double weight = smaller(1.0, smaller(d.primal, d.dual) / SHORT)
        cdef index_t k
        with nogil:
            for k in range(self.it.bounds):
                d.wanted[k] += target - weight * d.change.s[k] * d.change.z[k]
            solve(self, self.it, d)

    def correct(self, double target):
        """Draw in the products that would stray on a longer step; tell if another try may pay."""
        cdef double gain
        if smaller(self.direction.primal, self.direction.dual) > 0.9:
            return False
        with nogil:
            want_centred(self.it, &self.direction, target, self.trial.wanted)
            solve(self, self.it, &self.trial)
        gain = reach(&self.trial) / reach(&self.direction)
        if gain > 1.0:
            self.direction, self.trial = self.trial, self.direction
        return gain > 1.05

    def misses(self):
        """Return the direction's errors in the primal and the dual equations."""
        with nogil:
            set_right_side(self, self.it, self.direction.wanted)
            self.system.find_misses(self.it.row_residual, &self.direction.change)
        return self.system.primal_miss, self.system.dual_miss

    def biases(self):
        """Return the errors that the regularisation adds to those."""
        cdef Unknowns d = self.direction.change
        return self.system.delta * norm(d.y, self.it.m), self.system.rho * norm(d.x, self.it.n)

    def refine(self):
        """Reduce the errors that `misses` has just found."""
        with nogil:
            self.system.refine(&self.direction.change)
            complete(self, self.it, &self.direction)

    def move(self):
        with nogil:
            take_step(self.it, &self.direction)
            self.it.measure()


cdef inline double reach(const Direction* d) noexcept nogil:
    return smaller(d.primal, 1.0) * smaller(d.dual, 1.0)


cdef int solve(Newton self, Iterate it, Direction* d) except -1 nogil:
    set_right_side(self, it, d.wanted)
    self.system.solve(it.row_residual, &d.change)
    complete(self, it, d)
    return spend(it.meter, 3.0 * it.n + 12.0 * it.bounds)


cdef void set_right_side(Newton self, Iterate it, const double* wanted) noexcept nogil:
    cdef double* f = self.system.f
    cdef index_t k
    memcpy(f, it.cost_residual, it.n * sizeof(double))
    for k in range(it.bounds):
        f[it.column[k]] -= (
            it.sign[k] * self.inverse_s[k] * (wanted[k] + it.at.z[k] * it.bound_residual[k])
        )


cdef void complete(Newton self, Iterate it, Direction* direction) noexcept nogil:
    """ds = sign dx - bound residual, and dz = (r - z ds) / s; and how far they may go."""
    cdef Unknowns d = direction.change
    cdef double ds, dz, primal = 1e-30, dual = 1e-30  # the inverses of the longest steps
    cdef index_t k, primal_block = -1, dual_block = -1
    for k in range(it.bounds):
        d.s[k] = ds = it.sign[k] * d.x[it.column[k]] - it.bound_residual[k]
        d.z[k] = dz = (direction.wanted[k] - it.at.z[k] * ds) * self.inverse_s[k]
        if -ds * self.inverse_s[k] > primal:
            primal, primal_block = -ds * self.inverse_s[k], k
        if -dz * self.inverse_z[k] > dual:
            dual, dual_block = -dz * self.inverse_z[k], k
    direction[0] = Direction(d, direction.wanted, 1 / primal, 1 / dual, primal_block, dual_block)


cdef double mu_after(Iterate it, const Direction* d) noexcept nogil:
    cdef double primal = smaller(d.primal, 1.0), dual = smaller(d.dual, 1.0), products = 0.0
    cdef index_t k
    for k in range(it.bounds):
        products += (it.at.s[k] + primal * d.change.s[k]) * (it.at.z[k] + dual * d.change.z[k])
    return products / max(it.bounds, 1)


cdef void want_centred(Iterate it, const Direction* d, double target,
                       double* wanted) noexcept nogil:
    cdef double primal = smaller(1.0, 2.0 * d.primal + 0.1), dual = smaller(1.0, 2.0 * d.dual + 0.1)
    cdef double product, least = target / CENTRED, most = target * CENTRED
    cdef index_t k
    for k in range(it.bounds):
        product = (it.at.s[k] + primal * d.change.s[k]) * (it.at.z[k] + dual * d.change.z[k])
        wanted[k] = d.wanted[k] + larger(smaller(larger(product, least), most) - product, -most)


cdef void take_step(Iterate it, const Direction* direction) noexcept nogil:
    """Mehrotra's rule: a blocking bound keeps a product that is a small share of the new μ."""
    cdef Unknowns at = it.at, d = direction.change
    cdef double kept = MARGIN * mu_after(it, direction), primal = 1.0, dual = 1.0, other
    cdef index_t p = direction.primal_block, q = direction.dual_block
    if p >= 0:
        other = at.z[p] + smaller(direction.dual, 1.0) * d.z[p]
        primal = damped(direction.primal, kept / (at.s[p] * other))
    if q >= 0:
        other = at.s[q] + smaller(direction.primal, 1.0) * d.s[q]
        dual = damped(direction.dual, kept / (at.z[q] * other))
    add(at.x, primal, d.x, it.n)
    add(at.s, primal, d.s, it.bounds)
    add(at.y, dual, d.y, it.m)
    add(at.z, dual, d.z, it.bounds)


cdef inline double damped(double longest, double kept_share) noexcept nogil:
    return smaller(1.0, longest * (1.0 - larger(smaller(fabs(kept_share), MARGIN), 1e-6)))
