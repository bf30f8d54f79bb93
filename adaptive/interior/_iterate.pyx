"""The primal and dual point of the interior method, and its residuals."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.sparse._conversion cimport copy_of, fill_columns
from adaptive.sparse._meter cimport spend
from adaptive.sparse._types cimport larger

import numpy as np


@cython.final
cdef class Iterate:
    def __cinit__(self, matrix, const double[::1] cost, const double[::1] lower,
                  const double[::1] upper, Meter meter not None):
        """Take the engine's form, which maximises."""
        cdef index_t j
        self.arena, self.meter = Arena(), meter
        self.m, self.n = matrix.rows, matrix.rows + matrix.columns
        if not cost.shape[0] == lower.shape[0] == upper.shape[0] == self.n:
            raise ValueError("one cost and two bounds are needed for each column")
        self.lower, self.upper = lower, upper
        self.arena.lines(&self.columns, matrix.columns, matrix.nonzeros)
        fill_columns(&self.columns, matrix.start, matrix.index, matrix.value)
        list_bounds(self)
        self.unknowns(&self.at)
        self.cost, self.cost_residual = self.arena.doubles(self.n), self.arena.doubles(self.n)
        self.row_residual = self.arena.doubles(self.m)
        self.bound_residual = self.arena.doubles(self.bounds)
        for j in range(self.n):
            self.cost[j] = -cost[j]

    def plan(self):
        return copy_of(self.at.x, self.n)

    def potentials(self):
        """Return u = -y, as the engine has it."""
        return -copy_of(self.at.y, self.m)

    def gains(self):
        """Return δ = [A I]'y - c, as the engine has it."""
        multiply(self)
        gains = -copy_of(self.cost_residual, self.n)
        self.measure()
        return gains

    def nearness(self):
        """Return z / s of each column's lower bound and of its upper bound, or 0 if it has none.

        At the end it is huge where the bound binds, and tiny where it does not.
        """
        cdef double[:, ::1] ratios = np.zeros((2, self.n))
        cdef index_t k
        for k in range(self.bounds):
            ratios[<int>(self.sign[k] < 0), self.column[k]] = self.at.z[k] / self.at.s[k]
        return np.asarray(ratios)

    cdef int unknowns(self, Unknowns* unknowns) except -1:
        unknowns[0] = Unknowns(self.arena.doubles(self.n), self.arena.doubles(self.m),
                               self.arena.doubles(self.bounds), self.arena.doubles(self.bounds))
        return 0

    cdef int measure(self) except -1 nogil:
        multiply(self)
        measure_bounds(self)
        measure_columns(self)
        return spend(self.meter, 1.2 * self.columns.used + 10.0 * self.n + 4.0 * self.bounds)


cdef int list_bounds(Iterate self) except -1:
    cdef index_t j, side
    cdef double limit
    self.column = self.arena.indices(2 * self.n)
    self.sign, self.limit = self.arena.doubles(2 * self.n), self.arena.doubles(2 * self.n)
    for j in range(self.n):
        for side in range(2):
            limit = self.upper[j] if side else self.lower[j]
            self.column[self.bounds], self.limit[self.bounds] = j, limit
            self.sign[self.bounds] = -1.0 if side else 1.0
            self.bounds += fabs(limit) < INFINITY and self.lower[j] < self.upper[j]
    return 0


cdef void multiply(Iterate self) noexcept nogil:
    """Set the residuals to -[A I]x and c - [A I]'y, in one pass over A."""
    cdef Lines a = self.columns
    cdef double* rows = self.row_residual
    cdef const double* y = self.at.y
    cdef index_t i, j, place, first_slack = self.n - self.m
    cdef double x, priced
    for i in range(self.m):
        rows[i] = -self.at.x[first_slack + i]
        self.cost_residual[first_slack + i] = self.cost[first_slack + i] - y[i]
    for j in range(first_slack):
        x, priced = self.at.x[j], 0.0
        for place in range(a.start[j], a.end[j]):
            rows[a.index[place]] -= a.value[place] * x
            priced += a.value[place] * y[a.index[place]]
        self.cost_residual[j] = self.cost[j] - priced


cdef void measure_bounds(Iterate self) noexcept nogil:
    cdef Unknowns at = self.at
    cdef index_t j, k
    cdef double products = 0.0, bound = 0.0, error = 0.0, signed_z, size = 0.0
    for k in range(self.bounds):
        j, signed_z = self.column[k], self.sign[k] * at.z[k]
        self.bound_residual[k] = at.s[k] - self.sign[k] * (at.x[j] - self.limit[k])
        self.cost_residual[j] -= signed_z
        error = larger(error, fabs(self.bound_residual[k]) / (1.0 + 1e-3 * fabs(self.limit[k])))
        products += at.s[k] * at.z[k]
        bound += signed_z * self.limit[k]
    for k in range(self.m):
        error, size = larger(error, fabs(self.row_residual[k])), larger(size, fabs(at.y[k]))
    self.mu, self.bound = products / max(self.bounds, 1), bound
    self.primal_error, self.y_size = error, size


cdef void measure_columns(Iterate self) noexcept nogil:
    cdef index_t j
    cdef double objective = 0.0, error = 0.0, size = 0.0
    for j in range(self.n):
        if self.lower[j] == self.upper[j]:
            self.bound += self.cost_residual[j] * self.lower[j]
            self.cost_residual[j] = 0.0
        objective += self.cost[j] * self.at.x[j]
        error, size = larger(error, fabs(self.cost_residual[j])), larger(size, fabs(self.at.x[j]))
    self.objective, self.dual_error, self.x_size = objective, error, size
