"""A node's LP in floats. It deduces nothing, as a certificate would have to derive all of that."""

from libc.math cimport INFINITY

from adaptive.integer.tree._branching cimport Brancher, Split
from adaptive.integer.tree._conflicts cimport Conflicts
from adaptive.integer._domain cimport Domain
from adaptive.integer.tree._pruning cimport Pruning
from adaptive.integer.tree._pseudocosts cimport Pseudocosts, distance
from adaptive.integer.tree._quick_lp cimport QuickLP
from adaptive.integer.tree._relaxation cimport Relaxation
from adaptive.sparse._types cimport index_t

import numpy as np

from adaptive.core.model import Model


cdef class FloatLP(QuickLP):
    cdef Brancher brancher
    cdef object form
    cdef public double stop_at  # the bound at which a solve may end

    def __init__(self, model, lower, upper, phases, limits):
        """`phases` holds an optimal support of the model. Its rows imply the given bounds."""
        self.domain = Domain(Model(model.c, None, lower=lower, upper=upper, integer=model.integer))
        self.lp = Relaxation(self.domain, model.integer, 0.0, False)
        self.lp.attach(phases.state, phases.form, *np.zeros((2, 0), np.int32))
        self.form, self.limits, self.stop_at = phases.form, limits, INFINITY
        self.conflicts = Conflicts(self.domain)
        self.pseudocosts = Pseudocosts(self.domain, self.conflicts)
        self.patience = 1500 + 2 * self.lp.s.m
        self.brancher = Brancher(self)

    cpdef double cutoff(self) except? -1:
        return self.stop_at

    cdef int learn_from_cutoff(self) except -1:
        return 0

    def offer(self, x):
        """A plan that strong branching meets is found again at its node."""

    def proof(self):
        """Return the multipliers of the last solve, and by how much a Farkas ray holds, or None."""
        cdef Pruning pruning = self.lp.pruning
        y = np.asarray(pruning.multipliers)[:self.lp.s.m]
        if pruning.cost_share:
            return self.form.model_duals(y), None
        return self.form.model_rows(pruning.sign * y), pruning.spare / self.form.bound_scale

    def choose(self):
        """Return a fractional column or -1, its value, and whether to go up first."""
        cdef Split split = self.brancher.choose()
        return split.column, split.at, split.up

    def learn(self, index_t j, double at, bint up, double rise):
        """A branch has raised the bound. An infinite rise stands for a cutoff."""
        if rise < INFINITY:
            self.pseudocosts.learn(j, up, distance(at, up), rise)
        else:
            self.pseudocosts.learn_cutoff(j, up)
