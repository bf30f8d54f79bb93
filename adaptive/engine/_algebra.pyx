"""A support's linear algebra, one call at a time, for Python."""

from adaptive.engine._pivot cimport compute_column, compute_inverse_row
from adaptive.lu._solves cimport solve, solve_transposed
from adaptive.engine._state cimport State
from adaptive.sparse._types cimport clear, index_t, list_nonzeros

import numpy as np


def solved(State s not None, const double[::1] side, bint transposed=False):
    """Return A_B⁻¹ side, by position, or A_B⁻ᵀ side, by row."""
    cdef double[::1] result = np.empty(s.m)
    cdef index_t i
    if side.shape[0] != s.m:
        raise ValueError("one entry is needed for each row")
    for i in range(s.m):
        s.scratch.value[i] = side[i]
    list_nonzeros(&s.scratch, s.m)
    if transposed:
        solve_transposed(s.factor, &s.scratch, False)
    else:
        solve(s.factor, &s.scratch, False, NULL)
    for i in range(s.m):
        result[i] = s.scratch.value[i]
    clear(&s.scratch)
    return np.asarray(result)


def exchange(State s not None, index_t position, index_t column):
    """Put a column that can move into the support, updating the factors; χ and δ go stale."""
    if not (0 <= position < s.m and 0 <= column < s.n and s.moves[column]):
        raise ValueError("no such position, or the column cannot enter")
    if s.factor.updates == s.factor.max_updates:
        s.factorize()
    s.entering = column
    compute_inverse_row(s, position)
    compute_column(s, NULL)
    if s.column.value[position] == 0.0:
        raise ValueError("the support would be singular")
    s.exchange(position, 0.0, s.lower[s.support[position]])
