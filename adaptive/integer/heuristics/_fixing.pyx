"""Fix-and-propagate: integer columns are fixed in a given order, each as near its aim as it can.

The domain is left narrowed, for the caller to undo.
"""

cimport cython
from libc.math cimport INFINITY

from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport index_t, larger, smaller
from adaptive.integer._domain cimport Domain

import numpy as np

cdef double FIXING_WORK = 300.0, ENTRY_WORK = 6.0


@cython.final
cdef class Fixer:
    cdef Domain domain
    cdef Meter meter
    cdef const double[::1] lower, upper
    cdef readonly object failures  # by column, how often no value of it was left
    cdef readonly Py_ssize_t runs  # of `fix_all`

    def __cinit__(self, Domain domain not None, Meter meter not None):
        self.domain, self.meter = domain, meter
        self.lower, self.upper = domain.bounds()
        self.failures = np.zeros(domain.n)

    def fix_all(self, const Py_ssize_t[::1] order, const double[::1] aim, Py_ssize_t backtracks):
        """Search depth first for values that propagation accepts; False if it gives up."""
        cdef Py_ssize_t[:, ::1] choices = np.empty((order.shape[0], 2), np.intp)  # place, depth
        cdef Py_ssize_t k = 0, made = 0, depth
        cdef index_t j
        self.runs += 1
        while k < order.shape[0]:
            j, depth = order[k], self.domain.depth
            if self.lower[j] == self.upper[j]:
                k += 1
            elif fix(self, j, aim[j]):
                choices[made, 0], choices[made, 1] = k, depth
                made += 1
            else:
                while not avoid(self, order[k], aim[order[k]]):
                    self.failures[order[k]] += 1
                    backtracks -= 1
                    if not made or backtracks < 0:
                        return False
                    made -= 1
                    k = choices[made, 0]
                    self.domain.undo(choices[made, 1])
                if self.lower[order[k]] < self.upper[order[k]]:  # a wide range may never run out
                    backtracks -= 1
                    if backtracks < 0:
                        return False
        return True

    def fix_some(self, const Py_ssize_t[::1] order, const double[::1] aim, Py_ssize_t left_open):
        """Stop when only so many of the columns are open. One that resists is passed over."""
        cdef Py_ssize_t k, tried = 0, stride = 1 + order.shape[0] // 300
        cdef index_t j
        for k in range(order.shape[0]):
            j = order[k]
            if self.lower[j] == self.upper[j]:
                continue
            if tried % stride == 0 and left_open and count_open(self, order) <= left_open:
                break
            tried += 1
            if not fix(self, j, aim[j]):
                avoid(self, j, aim[j])


cdef Py_ssize_t count_open(Fixer self, const Py_ssize_t[::1] columns) noexcept:
    cdef Py_ssize_t k, count = 0
    for k in range(columns.shape[0]):
        count += self.lower[columns[k]] < self.upper[columns[k]]
    self.meter.work += columns.shape[0]
    return count


cdef inline double nearest(Fixer self, index_t j, double aim) noexcept:
    return smaller(larger(aim, self.lower[j]), self.upper[j])


cdef bint fix(Fixer self, index_t j, double aim) except -1:
    return narrow(self, j, nearest(self, j, aim), nearest(self, j, aim))


cdef bint avoid(Fixer self, index_t j, double aim) except -1:
    """Keep the values on one side of that which `fix` has tried."""
    cdef double value = nearest(self, j, aim)
    return (value < self.upper[j] and narrow(self, j, value + 1, INFINITY)
            or value > self.lower[j] and narrow(self, j, -INFINITY, value - 1))


cdef bint narrow(Fixer self, index_t j, double lower, double upper) except -1:
    """If the rows rule the range out, the domain is left as it was."""
    cdef Py_ssize_t depth = self.domain.depth
    cdef double work = self.domain.work
    cdef bint holds = self.domain.restrict(j, lower, upper) and self.domain.propagate()
    spend(self.meter, FIXING_WORK + ENTRY_WORK * (self.domain.work - work))
    if not holds:
        self.domain.undo(depth)
    return holds
