"""Combinations of rows, and their way to a knapsack and back."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.sparse._types cimport accumulate, clear, larger, length, smaller
from adaptive.integer._knapsack cimport FROM_LOWER, FROM_SWITCH, FROM_UPPER, Term
from adaptive.integer._lines cimport load_lines
from adaptive.sparse._safe cimport is_whole, rounding

import numpy as np

cdef double CANCELLED = 1e-11  # of its terms: what is left of a coefficient that should be 0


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
        self.equation_size = arena.doubles(self.n + self.m)
        self.cut_size = arena.doubles(self.n + self.m)
        self.extent = np.zeros(self.n + self.m)
        measure_extents(self)
        for i in range(self.n):
            self.switch[i] = -1
        for i in range(self.m):
            self.integer[self.n + i] = has_whole_activity(self, i)
            if length(&self.rows, i) == 2:
                note_switch(self, i)

    cdef void add_row(self, index_t i, double times) noexcept:
        add_sized_row(self, i, times, &self.equation, self.equation_size)
        add_sized(&self.equation, self.equation_size, self.n + i, -times)
        self.spread += fabs(times) * self.extent[self.n + i]

    cdef void clear_equation(self) noexcept:
        clear_sized(&self.equation, self.equation_size)
        self.spread = 0.0

    cdef void clear_cut(self) noexcept:
        clear_sized(&self.scratch, self.cut_size)

    cdef bint to_knapsack(self, double sign, bint use_switches) noexcept:
        cdef index_t k, j
        cdef double a, least, largest = 0.0
        cdef bint bounded = True
        self.knapsack.count = 0
        self.knapsack.capacity = rounding(2 * fabs(sign) * self.spread, 8)
        for k in range(self.equation.count):
            largest = larger(largest, fabs(self.equation.value[self.equation.index[k]]))
        # Switches add to the integers' coefficients, so those wait in the scratch vector.
        for k in range(self.equation.count):
            j = self.equation.index[k]
            a = sign * self.equation.value[j]
            if fabs(a) <= 1e-13 * fabs(sign) * largest:
                least = self.least_term(j, a, fabs(sign) * self.equation_size[j])
                if least > -INFINITY:
                    self.knapsack.capacity -= least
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
        cdef double a, right = self.knapsack.capacity, spread = 0.0
        cdef index_t k, j
        cdef const Term* term
        for k in range(self.knapsack.count):
            term = &self.knapsack.terms[k]
            j, a = term.variable, term.coefficient
            if a == 0.0:
                continue
            spread += fabs(a) * self.extent[j]
            if term.origin == FROM_SWITCH:
                add_sized(&self.scratch, self.cut_size, self.switch[j], a * self.switch_size[j])
                spread += fabs(a * self.switch_size[j]) * self.extent[self.switch[j]]
            else:
                right += a * self.lower[j] if term.origin == FROM_LOWER else -a * self.upper[j]
            a = a if term.origin == FROM_LOWER else -a
            if j < self.n:
                add_sized(&self.scratch, self.cut_size, j, a)
            else:
                add_sized_row(self, j - self.n, a, &self.scratch, self.cut_size)
        return right + rounding(spread, 8)

    cdef double least_term(self, index_t j, double a, double size) noexcept:
        cdef double least = smaller(a * self.lower[j], a * self.upper[j])
        if not least > -INFINITY and fabs(a) <= CANCELLED * size:
            return -fabs(a) * self.extent[j]
        return least

    cdef double room(self, index_t j) noexcept:
        cdef double plain = smaller(self.value[j] - self.lower[j], self.upper[j] - self.value[j])
        return smaller(plain, switch_room(self, j))


cdef void measure_extents(Combination self) noexcept:
    """A column is taken to stay within its bounds, and where one is missing, near its value."""
    cdef index_t j, place
    cdef double guess
    for j in range(self.n):
        guess = 100 * larger(1.0, fabs(self.value[j]))
        self.extent[j] = larger(fabs(self.lower[j]) if self.lower[j] > -INFINITY else guess,
                                fabs(self.upper[j]) if self.upper[j] < INFINITY else guess)
        for place in range(self.columns.start[j], self.columns.end[j]):
            self.extent[self.n + self.columns.index[place]] += (
                fabs(self.columns.value[place]) * self.extent[j]
            )


cdef inline void add_sized(Vector* vector, double* size, index_t j, double amount) noexcept:
    accumulate(vector, j, amount)
    size[j] += fabs(amount)


cdef inline void add_sized_row(Combination self, index_t i, double times, Vector* vector,
                               double* size) noexcept:
    cdef index_t place
    for place in range(self.rows.start[i], self.rows.end[i]):
        add_sized(vector, size, self.rows.index[place], times * self.rows.value[place])


cdef inline void clear_sized(Vector* vector, double* size) noexcept:
    cdef index_t k
    for k in range(vector.count):
        size[vector.index[k]] = 0.0
    clear(vector)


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
    cdef double most = fabs(a * self.switch_size[j]) * self.extent[self.switch[j]]
    self.knapsack.capacity += rounding(most, 0)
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
