"""The linear system of a Newton step. Without the slacks it is [-h A'; A 1/h], quasi-definite."""

cimport cython
from libc.math cimport INFINITY

from adaptive.interior._iterate cimport add, norm
from adaptive.sparse._meter cimport spend
from adaptive.sparse._types cimport Lines, index_t, smaller


@cython.final
cdef class System:
    def __cinit__(self, Iterate it not None, Cholesky cholesky not None):
        if cholesky.schur.size + cholesky.schur.eliminated_count != it.n:
            raise ValueError("the factor needs one node for each column and each row")
        self.it, self.cholesky = it, cholesky
        self.rho, self.delta = 1e-13, 1e-10
        self.weight, self.f = it.arena.doubles(it.bounds), it.arena.doubles(it.n)
        self.diagonal, self.slack_share = it.arena.doubles(it.n), it.arena.doubles(it.m)
        self.row_misses, self.cost_misses = it.arena.doubles(it.m), it.arena.doubles(it.n)
        self.correction.x, self.correction.y = it.arena.doubles(it.n), it.arena.doubles(it.m)

    cdef int factorize(self) except -1 nogil:
        self.is_factorized = False
        weigh(self, self.it)
        factorize_diagonal(self, self.it, self.delta)
        self.is_factorized = True
        return 0

    cdef int factorize_weights(self, double base, double delta) except -1 nogil:
        self.is_factorized = False
        sum_weights(self, self.it, base)
        return factorize_diagonal(self, self.it, delta)

    cdef int solve(self, const double* rows, Unknowns* d) except -1 nogil:
        return solve_for(self, self.it, self.f, rows, d)

    cdef int find_misses(self, const double* rows, const Unknowns* d) except -1 nogil:
        cdef Lines a = self.it.columns
        cdef index_t i, j, place, m = self.it.m, first_slack = self.it.n - self.it.m
        cdef double* misses = self.row_misses
        cdef double x, priced
        for i in range(m):
            misses[i] = rows[i] - d.x[first_slack + i] - self.delta * d.y[i]
        for j in range(first_slack):
            x, priced = d.x[j], 0.0
            for place in range(a.start[j], a.end[j]):
                misses[a.index[place]] -= a.value[place] * x
                priced += a.value[place] * d.y[a.index[place]]
            self.cost_misses[j] = self.f[j] - priced - self.diagonal[j] * x
        self.primal_miss, self.dual_miss = norm(misses, m), norm(self.cost_misses, first_slack)
        return spend(self.it.meter, 2.0 * a.used + 10.0 * self.it.n)

    cdef int refine(self, Unknowns* d) except -1 nogil:
        solve_for(self, self.it, self.cost_misses, self.row_misses, &self.correction)
        add(d.x, 1.0, self.correction.x, self.it.n)
        add(d.y, 1.0, self.correction.y, self.it.m)
        return 0


cdef void weigh(System self, Iterate it) noexcept nogil:
    """Put h on the diagonal. A free column counts as if it had a bound at ten times its value."""
    cdef index_t j, k
    for k in range(it.bounds):
        self.weight[k] = it.at.z[k] / it.at.s[k]
    sum_weights(self, it, self.rho)
    for j in range(it.n):
        if it.lower[j] == -INFINITY and it.upper[j] == INFINITY:
            self.diagonal[j] += smaller(0.01 * it.mu / (1.0 + it.at.x[j] * it.at.x[j]), 1e-4)


cdef void sum_weights(System self, Iterate it, double base) noexcept nogil:
    cdef index_t j, k
    for j in range(it.n):
        self.diagonal[j] = FIXED if it.lower[j] == it.upper[j] else base
    for k in range(it.bounds):
        self.diagonal[it.column[k]] += self.weight[k]


cdef int factorize_diagonal(System self, Iterate it, double delta) except -1 nogil:
    cdef index_t i, j, first_slack = it.n - it.m
    for j in range(first_slack):
        self.diagonal[j] *= -1.0
    for i in range(it.m):
        self.slack_share[i] = 1.0 / self.diagonal[first_slack + i]
        self.diagonal[first_slack + i] = self.slack_share[i] + delta
    return self.cholesky.refactorize(self.diagonal)


cdef int solve_for(System self, Iterate it, const double* f, const double* rows,
                   Unknowns* d) except -1 nogil:
    cdef index_t i, j, first_slack = it.n - it.m
    cdef const double* slack_f = f + first_slack
    cdef double* slack_x = d.x + first_slack
    for j in range(first_slack):
        d.x[j] = f[j]
    for i in range(it.m):
        slack_x[i] = rows[i] + self.slack_share[i] * slack_f[i]
    self.cholesky.solve_in_place(d.x)
    for i in range(it.m):
        d.y[i] = slack_x[i]
        slack_x[i] = self.slack_share[i] * (d.y[i] - slack_f[i])
    return 0
