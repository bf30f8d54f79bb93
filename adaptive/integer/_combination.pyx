"""Combinations of rows, and their way to a knapsack and back."""

cimport cython
from libc.math cimport INFINITY, fabs, floor

from adaptive.engine._types cimport accumulate, accumulate_line, clear, larger, length, smaller
from adaptive.integer._knapsack cimport FROM_LOWER, FROM_SWITCH, FROM_UPPER, Term
from adaptive.integer._lines cimport load_lines

import numpy as np


@cython.final
cdef class Combination:
    def __cinit__(self, model, x, activity):
        cdef Arena arena = Arena()
        cdef index_t i
        self.arena = arena
        self.m, self.n = model.shape
        load_lines(arena, model.matrix, &self.columns, &self.rows)
        self.value = np.concatenate([x, activity])
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])
        self.integer = np.concatenate([model.integer, np.zeros(self.m, bool)]).view(np.uint8)
        self.switch, self.switch_size = arena.indices(self.n), arena.doubles(self.n)
        arena.vector(&self.equation, self.n + self.m)
        arena.vector(&self.scratch, self.n + self.m)
        self.knapsack.terms = <Term*>arena.take(self.n + self.m, sizeof(Term))
        for i in range(self.n):
            self.switch[i] = -1
        for i in range(self.m):
            self.integer[self.n + i] = has_whole_activity(self, i)
            if length(&self.rows, i) == 2:
                note_switch(self, i)

    cdef void add_row(self, index_t i, double times) noexcept:
        accumulate_line(&self.rows, i, times, &self.equation)
        accumulate(&self.equation, self.n + i, -times)

    cdef bint to_knapsack(self, double sign, bint use_switches) noexcept:
        cdef index_t k, j
        cdef double a, largest = 0.0
        cdef bint bounded = True
        self.knapsack.count, self.knapsack.capacity = 0, 0.0
        for k in range(self.equation.count):
            largest = larger(largest, fabs(self.equation.value[self.equation.index[k]]))
        # Switches add to the integers' coefficients, so those wait in the scratch vector.
        for k in range(self.equation.count):
            j = self.equation.index[k]
            a = sign * self.equation.value[j]
            if fabs(a) <= 1e-13 * largest:
                continue
            if self.integer[j]:
                accumulate(&self.scratch, j, a)
            elif use_switches and j < self.n and prefers_switch(self, j, a):
                add_switched_term(self, j, a)
            else:
                bounded &= add_term(self, j, a)
        for k in range(self.scratch.count):
            j = self.scratch.index[k]
            bounded &= add_term(self, j, self.scratch.value[j])
        clear(&self.scratch)
        return bounded

    cdef double to_columns(self) noexcept:
        cdef double a, right = self.knapsack.capacity
        cdef index_t k, j
        cdef const Term* term
        for k in range(self.knapsack.count):
            term = &self.knapsack.terms[k]
            j, a = term.variable, term.coefficient
            if a == 0.0:
                continue
            if term.origin == FROM_SWITCH:
                accumulate(&self.scratch, self.switch[j], a * self.switch_size[j])
            else:
                right += a * self.lower[j] if term.origin == FROM_LOWER else -a * self.upper[j]
            a = a if term.origin == FROM_LOWER else -a
            if j < self.n:
                accumulate(&self.scratch, j, a)
            else:
                accumulate_line(&self.rows, j - self.n, a, &self.scratch)
        return right

    cdef double room(self, index_t j) noexcept:
        cdef double plain = smaller(self.value[j] - self.lower[j], self.upper[j] - self.value[j])
        return smaller(plain, switch_room(self, j))


cdef inline bint is_whole(double value) noexcept:
    return value == floor(value)


cdef bint has_whole_activity(Combination self, index_t i) noexcept:
    cdef index_t place
    for place in range(self.rows.start[i], self.rows.end[i]):
        if not (self.integer[self.rows.index[place]] and is_whole(self.rows.value[place])):
            return False
    return is_whole(self.lower[self.n + i]) and is_whole(self.upper[self.n + i])


cdef void note_switch(Combination self, index_t i) noexcept:
    cdef index_t first = self.rows.start[i], second = first + 1
    if self.integer[self.rows.index[first]]:
        first, second = second, first
    cdef index_t x = self.rows.index[first], y = self.rows.index[second]
    cdef double size = -self.rows.value[second] / self.rows.value[first]
    cdef double side = (self.upper if self.rows.value[first] > 0 else self.lower)[self.n + i]
    if side == 0.0 and self.integer[y] and not self.integer[x] and (
        size * self.value[y] - self.value[x] < switch_room(self, x)
    ):
        self.switch[x], self.switch_size[x] = y, size


cdef inline double switch_room(Combination self, index_t j) noexcept:
    if self.switch[j] < 0:
        return INFINITY
    return self.switch_size[j] * self.value[self.switch[j]] - self.value[j]


cdef inline bint prefers_switch(Combination self, index_t j, double a) noexcept:
    """On a tie with the lower bound, take the origin that lets the rounding drop the term."""
    cdef double room = switch_room(self, j)
    return room < INFINITY and room <= self.upper[j] - self.value[j] + 1e-9 and (
        room < self.value[j] - self.lower[j] + (1e-9 if a < 0 else -1e-9)
    )


cdef inline void push(Combination self, Term term) noexcept:
    self.knapsack.terms[self.knapsack.count] = term
    self.knapsack.count += 1


cdef inline void add_switched_term(Combination self, index_t j, double a) noexcept:
    accumulate(&self.scratch, self.switch[j], a * self.switch_size[j])
    push(self, Term(j, FROM_SWITCH, False, -a, switch_room(self, j), INFINITY))


cdef inline bint add_term(Combination self, index_t j, double a) noexcept:
    """Return False if the variable has no bound to be measured from."""
    cdef double above = self.value[j] - self.lower[j], below = self.upper[j] - self.value[j]
    cdef double width = self.upper[j] - self.lower[j]
    self.knapsack.capacity -= a * (self.lower[j] if above <= below else self.upper[j])
    if width > 0 and above <= below:
        push(self, Term(j, FROM_LOWER, self.integer[j], a, above, width))
    elif width > 0:
        push(self, Term(j, FROM_UPPER, self.integer[j], -a, below, width))
    return smaller(above, below) < INFINITY
