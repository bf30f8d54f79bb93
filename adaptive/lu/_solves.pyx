"""FTRAN and BTRAN: the choice between a sparse and a dense solve.

How full a result will be is not known beforehand. So a solve starts sparse, with a budget, and is
done again densely if that runs out. The budget is small while results have lately been dense.
"""

from adaptive.lu._dense_solves cimport solve_densely, solve_transposed_densely
from adaptive.lu._sparse_solves cimport (
    ENTRY_COST, SLOT_COST, solve_sparsely, solve_transposed_sparsely,
)
from adaptive.sparse._types cimport index_t


cdef int solve(Factor factor, Vector* vector, bint for_update, Vector* companion) except -1 nogil:
    cdef double* history = &factor.dense_share[for_update]
    cdef index_t given = vector.count + (2 * companion.count if companion != NULL else 0)
    cdef Py_ssize_t budget = budget_for(factor, given, history[0])
    if budget < 0 or not solve_sparsely(factor, vector, for_update, budget):
        solve_densely(factor, vector, for_update, companion)
    elif companion != NULL and not solve_sparsely(factor, companion, False, budget):
        solve_densely(factor, companion, False, NULL)
    learn(factor, history, vector.count + (companion.count if companion != NULL else 0))
    return 0


cdef int solve_transposed(Factor factor, Vector* vector, bint for_update) except -1 nogil:
    cdef double* history = &factor.dense_share[2]
    cdef Py_ssize_t budget = budget_for(factor, vector.count, history[0])
    if budget < 0 or not solve_transposed_sparsely(factor, vector, for_update, budget):
        solve_transposed_densely(factor, vector, for_update)
    learn(factor, history, vector.count)
    return 0


cdef inline double dense_cost(Factor factor) noexcept nogil:
    return 1.3 * factor.entries + 5.0 * factor.m


cdef inline double sparse_cost(Factor factor, index_t count) noexcept nogil:
    """Estimate the cost of a sparse solve whose result has `count` non-zeros."""
    return count * (1.5 * SLOT_COST + ENTRY_COST * factor.entries / (factor.m + 1.0))


cdef inline Py_ssize_t budget_for(Factor factor, index_t given, double dense_share) noexcept nogil:
    """Return what a sparse attempt may spend; negative if the input alone rules one out."""
    if sparse_cost(factor, given) > dense_cost(factor):
        return -1
    return <Py_ssize_t>(dense_cost(factor) * (0.1 if dense_share > 0.5 else 1.0))


cdef inline void learn(Factor factor, double* dense_share, index_t count) noexcept nogil:
    dense_share[0] += 0.1 * ((sparse_cost(factor, count) > dense_cost(factor)) - dense_share[0])
    factor.update_effort += factor.r_rows.used + 4 * factor.updates
    factor.total_effort += min(sparse_cost(factor, count), dense_cost(factor))
    factor.total_effort += factor.r_rows.used + 4 * factor.updates
