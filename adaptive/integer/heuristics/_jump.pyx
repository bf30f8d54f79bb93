"""Feasibility jump: a local search with weighted rows, which needs no LP.

A move takes one column to where a broken row just holds. When no move pays, the broken rows gain
weight. Once there is a plan, the objective is one more row, which asks for a better plan.
After Luteberget and Sartor (2023), and Lin, Zou and Cai (2024).
"""

cimport cython
from libc.math cimport INFINITY, ceil, fabs, floor
from libc.stdint cimport uint64_t

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport Lines, dot, index_t, larger, length, smaller
from adaptive.integer._lines cimport load_lines

import numpy as np

cdef double TOLERANCE = 1e-7, FARTHEST = 1e9
cdef double ENTRY_WORK = 5.0, MOVE_WORK = 25.0
cdef int SAMPLED_ROWS = 4, SAMPLED_ENTRIES = 25


cdef struct Move:
    index_t column
    double step, score


@cython.final
cdef class Jump:
    cdef Arena arena
    cdef Meter meter
    cdef index_t m, n
    cdef Lines columns, rows
    cdef const double[::1] cost, lower, upper, row_lower, row_upper
    cdef const unsigned char[::1] integer
    cdef double[::1] x
    cdef double* activity
    cdef double* weight
    cdef index_t* broken  # the rows that x breaks
    cdef index_t* place  # of each row among them, or -1
    cdef index_t count
    cdef double* tabu  # until which move a column may not fall (at 2j) or rise (at 2j + 1)
    cdef double moves
    cdef double objective, aim, objective_weight, usual_cost
    cdef uint64_t seed

    def __cinit__(self, model, Meter meter not None):
        self.arena, self.meter = Arena(), meter
        self.m, self.n = model.shape
        load_lines(self.arena, model.matrix, &self.columns, &self.rows)
        self.cost, self.lower, self.upper = model.c, model.lower, model.upper
        self.row_lower, self.row_upper = model.row_lower, model.row_upper
        self.integer = model.integer.view(np.uint8)
        self.activity, self.weight = self.arena.doubles(self.m), self.arena.doubles(self.m)
        self.broken, self.place = self.arena.indices(self.m), self.arena.indices(self.m)
        self.tabu = self.arena.doubles(2 * self.n)
        self.usual_cost = np.abs(model.c).sum() / max(np.count_nonzero(model.c), 1) or 1.0
        self.seed = 1
        self.start_at(np.zeros(self.n))

    def start_at(self, x):
        """Go to the nearest point of the bounds that has whole integers, and forget the weights."""
        cdef index_t i
        self.x = np.clip(np.where(self.integer, np.round(x), x), self.lower, self.upper)
        for i in range(self.m):
            self.weight[i] = 1.0
        self.objective_weight = 1.0
        recount(self)

    def search(self, double cutoff, double work):
        """Go on for so much work. Return the best plan found with c'x below `cutoff`, or None."""
        cdef double end = self.meter.work + work
        best = None
        self.aim = cutoff
        while self.meter.work < end:
            if self.count or self.objective >= self.aim:
                step(self)
                continue
            lift(self)
            recount(self)
            if not self.count and self.objective < self.aim:
                best = np.array(self.x)
                self.aim = self.objective - 1e-4 * self.usual_cost - 1e-6 * fabs(self.objective)
                if cutoff == INFINITY:  # a first plan is soon handed in
                    end = smaller(end, self.meter.work + 0.25 * work)
        return best


cdef inline index_t below(Jump self, index_t bound) noexcept:
    """Return a random number from 0 to `bound` - 1, by Knuth's linear congruence."""
    self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
    return <index_t>((self.seed >> 32) * <uint64_t>bound >> 32)


cdef inline double breach(Jump self, index_t i, double activity) noexcept:
    return larger(self.row_lower[i] - activity, activity - self.row_upper[i])


cdef inline void file_row(Jump self, index_t i) noexcept:
    cdef bint is_broken = breach(self, i, self.activity[i]) > TOLERANCE
    cdef index_t last
    if is_broken and self.place[i] < 0:
        self.broken[self.count], self.place[i] = i, self.count
        self.count += 1
    elif not is_broken and self.place[i] >= 0:
        self.count -= 1
        last = self.broken[self.count]
        self.broken[self.place[i]], self.place[last] = last, self.place[i]
        self.place[i] = -1


cdef int recount(Jump self) except -1:
    """Sum the rows afresh, since the moves leave rounding errors in them."""
    cdef index_t i, j
    self.count, self.objective = 0, 0.0
    for i in range(self.m):
        self.activity[i], self.place[i] = dot(&self.rows, i, &self.x[0]), -1
        file_row(self, i)
    for j in range(self.n):
        self.objective += self.cost[j] * self.x[j]
    return spend(self.meter, ENTRY_WORK * (<double>self.rows.used + self.m + self.n))


cdef void move(Jump self, index_t j, double step) noexcept:
    cdef index_t place, i
    self.x[j] += step
    self.objective += self.cost[j] * step
    for place in range(self.columns.start[j], self.columns.end[j]):
        i = self.columns.index[place]
        self.activity[i] += step * self.columns.value[place]
        file_row(self, i)


cdef double score(Jump self, index_t j, double step) noexcept:
    """A row counts in full if it is mended or broken, and by half if it only comes nearer."""
    cdef index_t place, i
    cdef double before, after, total = 0.0
    for place in range(self.columns.start[j], self.columns.end[j]):
        i = self.columns.index[place]
        before = breach(self, i, self.activity[i])
        after = breach(self, i, self.activity[i] + step * self.columns.value[place])
        if (before > TOLERANCE) != (after > TOLERANCE):
            total += self.weight[i] if after < before else -self.weight[i]
        elif before > TOLERANCE:
            total += 0.5 * self.weight[i] if after < before else -0.5 * self.weight[i]
    if self.aim < INFINITY:
        before = self.objective - self.aim
        after = larger(before + self.cost[j] * step, 0.0) - larger(before, 0.0)
        total -= self.objective_weight * after / self.usual_cost
    return total


cdef inline void consider(Jump self, index_t j, double step, Move* best) noexcept:
    """Weigh the move of column j by `step`, or by a little more if it must be whole."""
    if self.integer[j]:
        step = ceil(step - 1e-9) if step > 0 else floor(step + 1e-9)
    step = smaller(larger(self.x[j] + step, self.lower[j]), self.upper[j]) - self.x[j]
    self.meter.work += MOVE_WORK
    if step == 0 or self.tabu[2 * j + (step > 0)] > self.moves or fabs(self.x[j] + step) > FARTHEST:
        return
    self.meter.work += ENTRY_WORK * length(&self.columns, j)
    cdef double merit = score(self, j, step)
    # Of equal moves, that of the column which has rested longest.
    merit -= 1e-3 * larger(self.tabu[2 * j], self.tabu[2 * j + 1]) / (self.moves + 20)
    if merit > best.score:
        best[0] = Move(j, step, merit)


cdef void sample_row(Jump self, index_t i, Move* best) noexcept:
    cdef index_t k, place, size = length(&self.rows, i)
    cdef double side = smaller(larger(self.activity[i], self.row_lower[i]), self.row_upper[i])
    for k in range(min(size, SAMPLED_ENTRIES)):
        place = self.rows.start[i] + (k if size <= SAMPLED_ENTRIES else below(self, size))
        consider(self, self.rows.index[place], (side - self.activity[i]) / self.rows.value[place],
                 best)


cdef void sample_objective(Jump self, Move* best) noexcept:
    cdef index_t j
    cdef double excess = self.objective - self.aim + 1e-6 * self.usual_cost
    for _ in range(2 * SAMPLED_ENTRIES):
        j = below(self, self.n)
        if self.cost[j]:
            consider(self, j, -excess / self.cost[j], best)


cdef int step(Jump self) except -1:
    """Make the best of a sample of moves. If none pays, weigh the rows and mend one anyway."""
    cdef Move best = Move(-1, 0.0, -INFINITY)
    cdef index_t k
    if self.count:
        sample_row(self, self.broken[below(self, self.count)], &best)
    cdef Move forced = best
    for _ in range(1, min(self.count, SAMPLED_ROWS)):
        sample_row(self, self.broken[below(self, self.count)], &best)
    if self.objective >= self.aim:
        sample_objective(self, &best)
    if best.score <= 0:
        for k in range(self.count):
            self.weight[self.broken[k]] += 1
        self.objective_weight += self.count == 0
        best = forced if self.count else best
    self.moves += 1
    if best.column >= 0:
        move(self, best.column, best.step)
        self.tabu[2 * best.column + (best.step < 0)] = self.moves + 3 + below(self, 10)
    return spend(self.meter, 8 * MOVE_WORK + self.count)


cdef int lift(Jump self) except -1:
    """1-opt: move each column against its cost as far as the rows allow."""
    cdef index_t j, place, i
    cdef double way, room, a, side
    for j in range(self.n):
        if not self.cost[j]:
            continue
        way = -1.0 if self.cost[j] > 0 else 1.0
        room = self.x[j] - self.lower[j] if way < 0 else self.upper[j] - self.x[j]
        for place in range(self.columns.start[j], self.columns.end[j]):
            if room <= 0:
                break
            i, a = self.columns.index[place], way * self.columns.value[place]
            side = self.row_upper[i] if a > 0 else self.row_lower[i]
            room = smaller(room, (side - self.activity[i]) / a)
        room = floor(room + 1e-9) if self.integer[j] else room
        if 0 < room < FARTHEST:
            move(self, j, way * room)
    return spend(self.meter, ENTRY_WORK * self.n)
