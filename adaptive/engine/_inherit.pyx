"""A support carried over to a matrix with added or deleted rows and columns."""

from libc.math cimport fabs
from libc.string cimport memset

from adaptive.engine._pivot cimport compute_column, compute_inverse_row
from adaptive.engine._state cimport State, new_factor
from adaptive.sparse._types cimport index_t

import numpy as np


def inherited(State old not None, start, index, value, const index_t[::1] rows,
              const index_t[::1] columns, bint keeps_scales):
    """Return a state of a new matrix with the support and the targets of `old`; `load` must follow.

    Row i was `rows[i]`, or is new if that is -1; likewise the columns. New rows come last, and
    their slacks join the support. Slacks also replace its deleted columns. With `keeps_scales` the
    weights carry over, and so do the factors if the support's matrix is the same.

    This spoils `old` if the two share the factors, or if a deleted row has to be pivoted out.
    """
    if columns.shape[0] != len(start) - 1:
        raise ValueError("one origin is needed for each column")
    cdef State new = State(rows.shape[0], start, index, value, old.factor)
    cdef index_t[::1] heir = np.empty(old.n, np.int32)
    cdef index_t j, origin, kept_rows = 0, n = new.n - new.m
    heir[:] = -1
    for j in range(new.n):
        origin = columns[j] if j < n else rows[j - n]
        new.target[j], new.moves[j] = 0.0, 0
        if origin >= (old.n - old.m if j < n else old.m):
            raise ValueError("an origin lies outside the old matrix")
        if origin >= 0:
            origin += 0 if j < n else old.n - old.m
            heir[origin], kept_rows = j, kept_rows + (j >= n)
            new.target[j], new.moves[j] = old.target[origin], old.moves[origin]
    for j in range(old.n - old.m, old.n):
        if heir[j] < 0 and old.position[j] < 0:
            take_in(old, j, heir)
    is_whole = copy_support(new, old, heir, kept_rows, keeps_scales)
    if not (keeps_scales and is_whole and kept_rows == old.m == new.m):
        new.factor = new_factor(new.m)
        new.factor.factorize(&new.columns, n, new.support)
    memset(new.position, -1, new.n * sizeof(index_t))
    for j in range(new.m):
        new.position[new.support[j]], new.moves[new.support[j]] = j, 0
    return new


cdef inline bint is_deleted_slack(State s, index_t j, const index_t[::1] heir) noexcept:
    return j >= s.n - s.m and heir[j] < 0


cdef int take_in(State s, index_t slack, const index_t[::1] heir) except -1:
    """Pivot a deleted row's slack into the support, with which the row can then leave."""
    cdef index_t k, r, best = -1
    cdef double size, largest = 0.0
    if s.factor.updates == s.factor.max_updates:
        s.factorize()
        if s.position[slack] >= 0:
            return 0
    s.entering = slack
    compute_column(s, NULL)
    for k in range(s.column.count):
        r = s.column.index[k]
        # A deleted column has to leave anyway.
        size = fabs(s.column.value[r]) * (100.0 if heir[s.support[r]] < 0 else 1.0)
        if size > largest and not is_deleted_slack(s, s.support[r], heir):
            best, largest = r, size
    if best >= 0:
        compute_inverse_row(s, best)
        s.factor.update(best, s.column.value[best])
        s.position[s.support[best]] = -1
        s.support[best], s.position[slack] = slack, best
    return 0


cdef bint copy_support(State new, State old, const index_t[::1] heir, index_t kept_rows,
                       bint keeps_weights) noexcept:
    """Tell if no column of it was deleted. Should `take_in` have failed, the last ones are lost."""
    cdef index_t r, count = 0
    cdef bint is_whole = True
    for r in range(old.m):
        if count < kept_rows and not is_deleted_slack(old, old.support[r], heir):
            new.support[count] = heir[old.support[r]]
            new.weight[count] = old.weight[r] if keeps_weights else 1.0
            is_whole &= new.support[count] >= 0
            count += 1
    for r in range(kept_rows, new.m):
        new.support[r] = new.n - new.m + r
    return is_whole
