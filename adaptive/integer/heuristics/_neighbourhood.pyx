"""Vizvári's method of neighbourhood (1983), with unit steps for integers that are not 0-1.

A point is better if it breaks the rows by less in all, or as little and costs less. The search
takes the first better neighbour, among those that differ in one column and then in two.
"""

cimport cython
from libc.math cimport fabs

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport Lines, add_line, index_t, larger, length
from adaptive.integer._lines cimport load_lines

import numpy as np


@cython.final
cdef class Neighbourhood:
    cdef Arena arena
    cdef Lines columns, rows
    cdef const double[::1] cost, lower, upper, row_lower, row_upper
    cdef const unsigned char[::1] integer
    cdef const index_t[::1] order  # the integer columns, the cheapest first
    cdef double[::1] x, activity
    cdef double* weight  # by row, so that its units do not matter
    cdef double violation
    cdef Py_ssize_t budget

    def __cinit__(self, model):
        cdef index_t i, place
        self.arena = Arena()
        load_lines(self.arena, model.matrix, &self.columns, &self.rows)
        self.cost, self.lower, self.upper = model.c, model.lower, model.upper
        self.row_lower, self.row_upper = model.row_lower, model.row_upper
        self.integer = model.integer.view(np.uint8)
        order = np.argsort(model.c, kind="stable").astype(np.int32)
        self.order = order[model.integer[order]]
        self.weight = self.arena.doubles(model.matrix.rows)
        for i in range(model.matrix.rows):
            for place in range(self.rows.start[i], self.rows.end[i]):
                self.weight[i] = larger(self.weight[i], fabs(self.rows.value[place]))
            self.weight[i] = 1 / self.weight[i] if self.weight[i] else 1.0

    def search(self, start):
        """Return the local optimum that `start` leads to, if it is a plan. Only integers move."""
        cdef index_t i, j
        self.x, self.activity = start.copy(), np.zeros(self.row_lower.shape[0] + 1)
        for j in range(self.x.shape[0]):
            add_line(&self.columns, j, self.x[j], &self.activity[0])
        self.violation, self.budget = 0.0, 20_000 + 30 * <Py_ssize_t>self.rows.used
        for i in range(self.row_lower.shape[0]):
            self.violation += breach(self, i, self.activity[i])
        while self.budget > 0 and (sweep(self, False) or sweep(self, True)):
            pass
        return np.asarray(self.x) if self.violation <= 1e-9 else None


cdef inline double breach(Neighbourhood self, index_t i, double activity) noexcept:
    cdef double excess = larger(self.row_lower[i] - activity, activity - self.row_upper[i])
    return excess * self.weight[i] if excess > 1e-8 else 0.0


cdef double effect(Neighbourhood self, index_t j, double step) noexcept:
    """Return the change of the violation that the step would make."""
    cdef index_t place, i
    cdef double change = 0.0
    self.budget -= length(&self.columns, j) + 1
    for place in range(self.columns.start[j], self.columns.end[j]):
        i = self.columns.index[place]
        change += breach(self, i, self.activity[i] + step * self.columns.value[place])
        change -= breach(self, i, self.activity[i])
    return change


cdef inline bint may_move(Neighbourhood self, index_t j, double step) noexcept:
    return self.integer[j] and self.lower[j] <= self.x[j] + step <= self.upper[j]


cdef inline bint is_better(Neighbourhood self, double violation, double cost) noexcept:
    return violation < -1e-9 or violation <= 1e-12 and cost < -1e-9


cdef inline void move(Neighbourhood self, index_t j, double step, double change) noexcept:
    self.x[j] += step
    self.violation += change
    add_line(&self.columns, j, step, &self.activity[0])


cdef bint sweep(Neighbourhood self, bint in_pairs) noexcept:
    cdef index_t k, j
    cdef double step, change
    cdef bint moved = False
    for k in range(self.order.shape[0]):
        j = self.order[k]
        for step in (1.0, -1.0):
            if self.budget <= 0 or not may_move(self, j, step):
                continue
            if self.violation <= 1e-9 and self.cost[j] * step >= 0:
                continue
            change = effect(self, j, step)
            if is_better(self, change, self.cost[j] * step):
                move(self, j, step, change)
                moved = True
            elif in_pairs:
                move(self, j, step, change)
                if make_up_for(self, j, change, self.cost[j] * step):
                    moved = True
                else:
                    move(self, j, -step, -change)
    return moved


cdef bint make_up_for(Neighbourhood self, index_t first, double change, double cost) noexcept:
    """Look for a second step, in a broken row of the first column, that makes the pair better."""
    cdef index_t place, i = -1, j
    cdef double step, more
    for place in range(self.columns.start[first], self.columns.end[first]):
        j = self.columns.index[place]
        if breach(self, j, self.activity[j]) and (
            i < 0 or length(&self.rows, j) < length(&self.rows, i)
        ):
            i = j
    if i < 0:
        return False
    cdef double way = 1.0 if self.activity[i] < self.row_lower[i] else -1.0
    self.budget -= length(&self.rows, i)
    for place in range(self.rows.start[i], self.rows.end[i]):
        j = self.rows.index[place]
        step = way if self.rows.value[place] > 0 else -way
        if j != first and may_move(self, j, step):
            more = effect(self, j, step)
            if is_better(self, change + more, cost + self.cost[j] * step):
                move(self, j, step, more)
                return True
    return False
