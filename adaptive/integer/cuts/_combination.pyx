"""Combinations of rows, and their way to a knapsack and back."""

cimport cython
from libc.math cimport INFINITY, fabs

from adaptive.integer._lines cimport load_lines
from adaptive.integer.cuts._implications cimport Implications, VariableBound, room_under
from adaptive.integer.cuts._knapsack cimport (
    FROM_LOWER, FROM_UPPER, FROM_VARIABLE_LOWER, FROM_VARIABLE_UPPER, INSIDE, Term,
)
from adaptive.sparse._safe cimport is_whole, rounding
from adaptive.sparse._types cimport accumulate, clear, larger, length, smaller

import numpy as np

cdef double CANCELLED = 1e-11  # of its terms: what is left of a coefficient that should be 0


@cython.final
cdef class Combination:
    def __cinit__(self, model, x, activity, Implications implications not None):
        cdef Arena arena = Arena()
        cdef index_t i
        self.arena = arena
        self.m, self.n = model.shape
        cdef index_t variables = self.n + self.m
        load_lines(arena, model.matrix, &self.columns, &self.rows)
        self.value = np.concatenate([x, activity])
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])
        self.integer = np.concatenate([model.integer, np.zeros(self.m, bool)]).view(np.uint8)
        self.below = <Side*>arena.take(variables, sizeof(Side))
        self.above = <Side*>arena.take(variables, sizeof(Side))
        arena.vector(&self.equation, variables)
        arena.vector(&self.cut, variables)
        self.knapsack.terms = <Term*>arena.take(variables, sizeof(Term))
        self.equation_size, self.cut_size = arena.doubles(variables), arena.doubles(variables)
        self.extent = arena.doubles(variables)
        self.work = self.rows.used + 2 * variables + implications.bound_count
        measure_extents(self)
        choose_bounds(self, implications)
        for i in range(self.m):
            self.integer[self.n + i] = has_whole_activity(self, i)

    cdef void add_row(self, index_t i, double times) noexcept:
        add_sized_row(self, i, times, &self.equation, self.equation_size)
        add_sized(&self.equation, self.equation_size, self.n + i, -times)
        self.spread += fabs(times) * self.extent[self.n + i]
        self.rows_added += 1

    cdef void clear_equation(self) noexcept:
        clear_sized(&self.equation, self.equation_size)
        self.spread, self.rows_added = 0.0, 0

    cdef void clear_cut(self) noexcept:
        clear_sized(&self.cut, self.cut_size)

    cdef bint to_knapsack(self, double sign, bint use_variable_bounds) noexcept:
        cdef index_t k, j
        cdef double a, least, largest = 0.0, spread = 2 * fabs(sign) * self.spread
        cdef bint bounded = True
        cdef int origin
        self.knapsack.count, self.knapsack.capacity = 0, 0.0
        self.work += 4 * self.equation.count
        for k in range(self.equation.count):
            largest = larger(largest, fabs(self.equation.value[self.equation.index[k]]))
        # Variable bounds add to the integers' coefficients, so those wait in `cut`.
        for k in range(self.equation.count):
            j = self.equation.index[k]
            a = sign * self.equation.value[j]
            if fabs(a) <= 1e-13 * fabs(sign) * largest:
                least = self.least_term(j, a, fabs(sign) * self.equation_size[j])
                if least > -INFINITY:
                    self.knapsack.capacity -= least
                    continue
            if self.integer[j]:
                accumulate(&self.cut, j, a)
                continue
            origin = nearest_bound(self, j, a) if use_variable_bounds else FROM_LOWER
            if origin >= FROM_VARIABLE_LOWER:
                spread += add_switched_term(self, j, a, origin)
            else:
                bounded &= add_term(self, j, a)
        for k in range(self.cut.count):
            j = self.cut.index[k]
            bounded &= add_term(self, j, self.cut.value[j])
        clear(&self.cut)
        self.knapsack.capacity += rounding(spread, self.rows_added + self.equation.count)
        return bounded

    cdef double to_columns(self, const Knapsack* knapsack) noexcept:
        cdef double a, right = knapsack.capacity, spread = fabs(right)
        cdef index_t k, j, count = 0
        cdef const Term* term
        cdef const VariableBound* bound
        for k in range(knapsack.count):
            term = &knapsack.terms[k]
            j, a = term.variable, term.coefficient
            if a == 0.0:
                continue
            count += 1
            spread += 2 * (fabs(a) + (1.0 if term.is_integer and a > 0 else 0.0)) * self.extent[j]
            if term.origin >= FROM_VARIABLE_LOWER:
                bound = variable_bound(self, j, term.origin)
                add_sized(&self.cut, self.cut_size, bound.switch, a * bound.slope)
                right -= a * bound.constant
                spread += fabs(a) * reach(self, bound)
                a *= -bound.sign
            elif term.origin == FROM_LOWER:
                right += a * self.lower[j]
            else:
                right -= a * self.upper[j]
                a = -a
            if j < self.n:
                add_sized(&self.cut, self.cut_size, j, a)
            else:
                add_sized_row(self, j - self.n, a, &self.cut, self.cut_size)
        return right + rounding(spread, count)

    cdef double least_term(self, index_t j, double a, double size) noexcept:
        cdef double least = smaller(a * self.lower[j], a * self.upper[j])
        if not least > -INFINITY and fabs(a) <= CANCELLED * size:
            return -fabs(a) * self.extent[j]
        return least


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


cdef void choose_bounds(Combination self, Implications implications) noexcept:
    """On a tie, a variable bound is better than a plain one, and a row's than one from probing."""
    cdef index_t j, k
    cdef const VariableBound* bound
    cdef Side* side
    cdef double distance, lead
    for j in range(self.n + self.m):
        self.below[j].room = self.value[j] - self.lower[j]
        self.above[j].room = self.upper[j] - self.value[j]
        self.below[j].bound.switch = self.above[j].bound.switch = -1
    for k in range(implications.bound_count):
        bound = &implications.bounds[k]
        side = (self.above if bound.sign > 0 else self.below) + bound.column
        distance = larger(0.0, room_under(bound, &self.value[0]))
        lead = side.room - distance
        if not self.integer[bound.column] and lead > (-INSIDE if side.bound.switch < 0 else INSIDE):
            side.room, side.bound = distance, bound[0]


cdef inline void add_sized(Vector* vector, double* size, index_t j, double amount) noexcept:
    accumulate(vector, j, amount)
    size[j] += fabs(amount)


cdef inline void add_sized_row(Combination self, index_t i, double times, Vector* vector,
                               double* size) noexcept:
    cdef index_t place
    self.work += length(&self.rows, i)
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


cdef inline int nearest_bound(Combination self, index_t j, double a) noexcept:
    """On a tie, take the origin that lets the rounding drop the term."""
    cdef double lead = self.above[j].room - self.below[j].room
    cdef bint is_lower = lead > INSIDE or (lead >= -INSIDE and a > 0)
    cdef const Side* side = &self.below[j] if is_lower else &self.above[j]
    cdef bint is_nearer = side.room < plain_room(self, j) - INSIDE
    if side.bound.switch >= 0 and (is_nearer or is_lower == (a > 0)):
        return FROM_VARIABLE_LOWER if is_lower else FROM_VARIABLE_UPPER
    return FROM_LOWER if is_lower else FROM_UPPER


cdef inline const VariableBound* variable_bound(Combination self, index_t j, int origin) noexcept:
    return &self.below[j].bound if origin == FROM_VARIABLE_LOWER else &self.above[j].bound


cdef inline double reach(Combination self, const VariableBound* bound) noexcept:
    return fabs(bound.constant) + fabs(bound.slope) * self.extent[bound.switch]


cdef inline void push(Combination self, Term term) noexcept:
    self.knapsack.terms[self.knapsack.count] = term
    self.knapsack.count += 1


cdef inline double add_switched_term(Combination self, index_t j, double a, int origin) noexcept:
    """Return the magnitude of what this adds, for the rounding error."""
    cdef const VariableBound* bound = variable_bound(self, j, origin)
    a *= bound.sign
    accumulate(&self.cut, bound.switch, a * bound.slope)
    self.knapsack.capacity -= a * bound.constant
    push(self, Term(j, origin, False, -a, room_under(bound, &self.value[0]), INFINITY))
    return 2 * fabs(a) * reach(self, bound)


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
