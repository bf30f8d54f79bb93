"""What one integer column implies for others: variable bounds, and the conflict graph."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdlib cimport qsort

from adaptive.integer._lines cimport load_lines
from adaptive.sparse._safe cimport LEEWAY, rounding
from adaptive.sparse._types cimport append, include_if, larger, length, open_line, smaller

import numpy as np

cdef enum:
    MORE_CLIQUES = 200000  # than the rows give
    MOST_BOUNDS = 500000


cdef struct Item:
    index_t literal
    double weight


@cython.final
cdef class Implications:
    def __cinit__(self, model):
        cdef Arena arena = Arena()
        cdef index_t m = model.shape[0]
        self.arena, self.domain, self.n = arena, Domain(model), model.shape[1]
        self.lower, self.upper = model.lower, model.upper
        self.integer, self.column_start = model.integer.view(np.uint8), model.matrix.start
        self.bounds = <VariableBound*>arena.take(0, sizeof(VariableBound))
        self.most_cliques = 2 * m + min(MORE_CLIQUES, 20 * model.matrix.nonzeros)
        arena.lines(&self.cliques, self.most_cliques, 0)
        arena.lines(&self.memberships, 2 * self.n, 0)
        arena.index_set(&self.neighbours, 2 * self.n)
        self.is_probed = <char*>arena.take(self.n, 1)
        read_rows(self, model)
        index_cliques(self)
        self.domain.propagate()
        self.domain.commit()

    def probe(self, const index_t[::1] columns, double most_work):
        """Try both values of each binary that is new to this, until `work` reaches the most."""
        cdef index_t k, j, before = self.clique_count
        for k in range(columns.shape[0]):
            j = columns[k]
            if self.work < most_work and is_binary(self, j) and not self.is_probed[j]:
                self.is_probed[j] = True
                follow(self, 2 * j)
                follow(self, 2 * j + 1)
        if self.clique_count > before:
            index_cliques(self)

    cdef void find_neighbours(self, index_t literal) noexcept:
        cdef IndexSet* found = &self.neighbours
        cdef index_t k, place, clique, other
        for k in range(found.count):
            found.member[found.index[k]] = False
        found.count = 0
        for k in range(self.memberships.start[literal], self.memberships.end[literal]):
            clique = self.memberships.index[k]
            self.work += length(&self.cliques, clique)
            for place in range(self.cliques.start[clique], self.cliques.end[clique]):
                other = self.cliques.index[place]
                include_if(found, other, other >> 1 != literal >> 1)


cdef inline bint is_binary(Implications self, index_t j) noexcept:
    return self.integer[j] and self.lower[j] == 0 and self.upper[j] == 1


cdef int index_cliques(Implications self) except -1:
    return self.arena.transpose(&self.cliques, self.clique_count, &self.memberships, 2 * self.n, 0)


cdef int read_rows(Implications self, model) except -1:
    cdef Arena arena = Arena()
    cdef Lines columns, rows
    cdef const double[::1] row_lower = model.row_lower, row_upper = model.row_upper
    cdef Item* items = <Item*>arena.take(self.n, sizeof(Item))
    cdef index_t i
    cdef double sign, most
    load_lines(arena, model.matrix, &columns, &rows)
    for i in range(row_lower.shape[0]):
        for sign in (1.0, -1.0):
            most = row_upper[i] if sign > 0 else -row_lower[i]
            if most < INFINITY:
                read_cliques(self, &rows, i, sign, most, items)
                if length(&rows, i) == 2:
                    read_variable_bound(self, &rows, i, sign, most)
    return 0


cdef int read_variable_bound(Implications self, const Lines* rows, index_t i, double sign,
                             double most) except -1:
    cdef index_t first = rows.start[i], second = first + 1
    if self.integer[rows.index[first]]:
        first, second = second, first
    cdef index_t x = rows.index[first], y = rows.index[second]
    cdef double a = sign * rows.value[first], size = fabs(a)
    if self.integer[x] or not self.integer[y]:
        return 0
    cdef double slope = -sign * rows.value[second] / size
    return add_bound(self, VariableBound(x, y, a / size, most / size, slope))


cdef int add_bound(Implications self, VariableBound bound) except -1:
    """Its numbers may be a rounding off, which whoever uses them allows for."""
    if self.bound_count == self.bound_room:
        self.bound_room = 2 * self.bound_room + 256
        self.bounds = <VariableBound*>self.arena.resize(
            self.bounds, self.bound_room, sizeof(VariableBound)
        )
    self.bounds[self.bound_count] = bound
    self.bound_count += 1
    return 0


cdef int by_weight(const void* first, const void* second) noexcept nogil:
    cdef const Item* a = <const Item*>first
    cdef const Item* b = <const Item*>second
    return (a.weight < b.weight) - (a.weight > b.weight) or a.literal - b.literal


cdef int read_cliques(Implications self, const Lines* rows, index_t i, double sign, double most,
                      Item* items) except -1:
    """The heaviest binaries of a row conflict, as far as no two of them fit in its slack."""
    cdef index_t place, j, count = 0, size = 2
    cdef double a, least, slack = most, magnitude = fabs(most), heaviest = 0.0
    for place in range(rows.start[i], rows.end[i]):
        j, a = rows.index[place], sign * rows.value[place]
        least = smaller(a * self.lower[j], a * self.upper[j])
        slack -= least
        magnitude += fabs(least)
        if is_binary(self, j):
            items[count] = Item(2 * j + (a < 0), fabs(a))
            heaviest = larger(heaviest, fabs(a))
            count += 1
    slack += LEEWAY * larger(1.0, fabs(most)) + rounding(magnitude + heaviest, length(rows, i))
    if count < 2 or not 2 * heaviest > slack:
        return 0
    qsort(items, count, sizeof(Item), by_weight)
    if not items[0].weight + items[1].weight > slack:
        return 0
    while size < count and items[size - 1].weight + items[size].weight > slack:
        size += 1
    return add_clique(self, items, size)


cdef int add_clique(Implications self, const Item* items, index_t size) except -1:
    cdef index_t k
    if self.clique_count < self.most_cliques:
        self.arena.reserve(&self.cliques, size)
        open_line(&self.cliques, self.clique_count, size)
        for k in range(size):
            append(&self.cliques, self.clique_count, items[k].literal, 1.0)
        self.clique_count += 1
    return 0


cdef int follow(Implications self, index_t literal) except -1:
    """Propagate a literal, and note each bound that this moves."""
    cdef Domain domain = self.domain
    cdef index_t j, y = literal >> 1
    cdef Py_ssize_t k
    cdef double value = 1 - (literal & 1)
    cdef bint holds = domain.restrict(y, value, value) and domain.propagate()
    if not holds:  # then the column is a bound on itself
        add_bound(self, VariableBound(y, y, 2 * value - 1, value - 1, 0.0))
    self.find_neighbours(literal)
    for k in range(domain.depth):
        j = domain.trail[k].column
        self.work += 10 * (1 + self.column_start[j + 1] - self.column_start[j])
        if holds and j != y and is_binary(self, j):
            note_conflict(self, literal, 2 * j + (domain.lower[j] == 1))
        elif holds and j != y:
            note_bound(self, literal, j, 1.0, domain.upper[j], self.upper[j])
            note_bound(self, literal, j, -1.0, -domain.lower[j], -self.lower[j])
    domain.undo(0)
    return 0


cdef int note_conflict(Implications self, index_t literal, index_t other) except -1:
    cdef Item[2] pair = [Item(literal, 1.0), Item(other, 1.0)]
    return 0 if self.neighbours.member[other] else add_clique(self, pair, 2)


cdef int note_bound(Implications self, index_t literal, index_t j, double sign, double implied,
                    double usual) except -1:
    """sign · x is at most `implied` if the literal holds, and at most `usual` in any case."""
    cdef double gain = usual - implied
    if not (1e-3 * (1 + fabs(implied)) < gain < 1e7 and self.bound_count < MOST_BOUNDS):
        return 0
    if literal & 1:
        return add_bound(self, VariableBound(j, literal >> 1, sign, implied, gain))
    return add_bound(self, VariableBound(j, literal >> 1, sign, usual, -gain))
