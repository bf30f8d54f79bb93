"""Bound propagation, whose conflicts are traced back to Farkas rays.

The bounds that it derives serve only that search. In the model they would make supports degenerate.
Each row is taken as two sides, sign · activity <= limit: side 2i is row i's upper limit, with the
sign 1, and side 2i + 1 its lower limit, with the sign -1.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._types cimport index_t, larger
from adaptive.presolve._postsolve_stack cimport Range, Span, is_finite, scaled
from adaptive.presolve._workspace cimport Activity, Workspace, span
from adaptive.sparse._safe cimport LEEWAY, TIE, rounding

import numpy as np

cdef Py_ssize_t SWEEPS = 4  # over the matrix; bounds that chase each other would never rest
cdef double PROGRESS = 0.05  # the share of its range, or of itself, by which a bound must move
cdef Py_ssize_t MOST_RAYS = 3  # one may fail the check on the original model, but seldom all


cdef struct Step:
    # The side, which has this coefficient in the column, has bounded that term from above.
    index_t side, column
    double coefficient


cdef struct Slack:
    # How far a side stays below its limit when each term is at its least.
    double amount  # without the terms that have no least value, and widened by its rounding error
    double widest  # the longest range of the other terms
    index_t missing  # how many terms have no least value; counting stops at 2


def conflict_rays(Workspace w not None):
    """Return vectors of row multipliers that seem to prove that the workspace has no plan."""
    cdef Propagation propagation = Propagation(w)
    propagation.run()
    if propagation.narrow_ray is None:
        return propagation.rays
    return [*propagation.rays, propagation.narrow_ray]


@cython.final
cdef class Propagation:
    cdef Workspace w
    cdef Arena arena
    cdef Range* bounds
    cdef Py_ssize_t budget  # entries that may still be visited

    cdef index_t* queue  # a ring of sides; first in, first out, which keeps the rays short
    cdef index_t sides, first, queued
    cdef char* is_barred  # from the queue: it is there, has no limit, or has given a ray

    cdef Step* trail
    cdef Py_ssize_t steps, room

    cdef list rays
    # Of the first conflict within the tolerance, if presolve has stopped: it may serve an IIS.
    cdef object narrow_ray

    def __cinit__(self, Workspace w not None):
        self.w, self.arena, self.rays = w, Arena(), []
        self.budget, self.sides = SWEEPS * (w.nonzeros + w.lines_left), 2 * w.rows.size
        self.bounds = <Range*>self.arena.take(w.columns.size, sizeof(Range))
        memcpy(self.bounds, w.columns.range, w.columns.size * sizeof(Range))
        self.queue = self.arena.indices(self.sides)
        self.is_barred = <char*>self.arena.take(self.sides, 1)
        self.trail = <Step*>self.arena.take(0, sizeof(Step))
        self.fill_queue()

    cdef void fill_queue(self) noexcept:
        """The side at which presolve has stopped must not wait until the budget is spent."""
        cdef index_t side
        for side in range(self.sides):
            if not self.w.rows.alive[side >> 1] or limit_of(self.w, side) == INFINITY:
                self.is_barred[side] = True
            elif self.w.conflict and is_out_of_reach(self.w, side):
                self.enqueue(side)
        for side in range(self.sides):
            self.enqueue(side)

    cdef inline void enqueue(self, index_t side) noexcept:
        cdef Py_ssize_t place = <Py_ssize_t>self.first + self.queued
        if not self.is_barred[side]:
            self.queue[place if place < self.sides else place - self.sides] = side
            self.queued += 1
            self.is_barred[side] = True

    cdef inline index_t dequeue(self) noexcept:
        cdef index_t side = self.queue[self.first]
        self.first = self.first + 1 if self.first + 1 < self.sides else 0
        self.queued -= 1
        self.is_barred[side] = False
        return side

    cdef int run(self) except -1:
        cdef index_t side
        cdef Slack slack
        while self.queued and self.budget > 0 and len(self.rays) < MOST_RAYS:
            side = self.dequeue()
            slack = self.slack(side)
            if slack.missing == 0 and slack.amount < 0:
                self.note_conflict(side, -slack.amount)
            elif slack.missing == 1 or slack.missing == 0 and falls(slack.widest, slack.amount):
                self.tighten_columns(side, slack)
        return 0

    cdef inline Slack slack(self, index_t side) noexcept:
        cdef Span row = span(&self.w.rows, side >> 1)
        cdef Slack slack = Slack(limit_of(self.w, side), 0.0, 0)
        cdef double size = fabs(slack.amount), sign = sign_of(side)
        cdef Range term
        cdef index_t k = 0
        while k < row.count and slack.missing < 2:
            term = scaled(self.bounds[row.entry[k].index], sign * row.entry[k].value)
            if is_finite(term.lower):
                slack.amount -= term.lower
                size += fabs(term.lower)
                slack.widest = larger(slack.widest, term.upper - term.lower)
            else:
                slack.missing += 1
            k += 1
        self.budget -= k
        slack.amount += rounding(size, k) + TIE * self.w.rows.magnitude[side >> 1]
        return slack

    cdef int tighten_columns(self, index_t side, Slack slack) except -1:
        """A term can exceed its least by the slack. If one has no least, only it is bounded."""
        cdef Span row = span(&self.w.rows, side >> 1)
        cdef Range term
        cdef index_t k, j
        cdef double a, width
        self.budget -= row.count
        for k in range(row.count):
            j, a = row.entry[k].index, sign_of(side) * row.entry[k].value
            term = scaled(self.bounds[j], a)
            width = term.upper - term.lower
            if not is_finite(term.lower):
                if falls(term.upper, slack.amount):
                    self.tighten(side, j, a, slack.amount)
            # A column that is all but fixed could shrink for ever, and to no purpose.
            elif slack.missing == 0 and falls(width, slack.amount) and width > LEEWAY * fabs(a):
                self.tighten(side, j, a, term.lower + slack.amount)
        return 0

    cdef int tighten(self, index_t side, index_t j, double a, double most) except -1:
        """The side keeps its term a · x_j at or below `most`. Wake the sides that this tightens."""
        cdef Span column = span(&self.w.columns, j)
        cdef index_t k
        self.record(side, j, a)
        if a > 0:
            self.bounds[j].upper = most / a
        else:
            self.bounds[j].lower = most / a
        self.budget -= column.count
        for k in range(column.count):
            if column.entry[k].index != side >> 1:
                self.enqueue(2 * column.entry[k].index + ((column.entry[k].value > 0) == (a > 0)))
        return 0

    cdef inline int record(self, index_t side, index_t j, double a) except -1:
        if self.steps == self.room:
            self.room = 2 * self.room + 256
            self.trail = <Step*>self.arena.resize(self.trail, self.room, sizeof(Step))
        self.trail[self.steps] = Step(side, j, a)
        self.steps += 1
        return 0

    cdef int note_conflict(self, index_t side, double miss) except -1:
        if miss > LEEWAY * larger(1.0, fabs(limit_of(self.w, side))):
            self.rays.append(self.traced(side))
            self.is_barred[side] = True
            self.budget //= 2  # further rays are only spares
        elif self.w.conflict and self.narrow_ray is None:
            self.narrow_ray = self.traced(side)
        return 0

    cdef object traced(self, index_t conflict):
        """Go back along the trail, and swap each bound that the proof rests on for its side."""
        ray = np.zeros(self.w.rows.size)
        cdef double[::1] y = ray, total = np.zeros(self.w.columns.size)
        cdef Py_ssize_t k
        cdef Step step
        cdef double weight
        self.add_side(conflict, 1.0, y, total)
        for k in range(self.steps - 1, -1, -1):
            step = self.trail[k]
            weight = -total[step.column] / step.coefficient
            if weight > 0:
                self.add_side(step.side, weight, y, total)
                total[step.column] = 0.0
        return ray

    cdef void add_side(self, index_t side, double weight, double[::1] y,
                       double[::1] total) noexcept:
        """`total` is the sum of the sides so far. An upper limit has a negative multiplier."""
        cdef Span row = span(&self.w.rows, side >> 1)
        cdef index_t k
        weight *= sign_of(side)
        y[side >> 1] -= weight
        for k in range(row.count):
            total[row.entry[k].index] += weight * row.entry[k].value


cdef inline double sign_of(index_t side) noexcept:
    return -1.0 if side & 1 else 1.0


cdef inline double limit_of(Workspace w, index_t side) noexcept:
    return -w.rows.range[side >> 1].lower if side & 1 else w.rows.range[side >> 1].upper


cdef inline bint is_out_of_reach(Workspace w, index_t side) noexcept:
    cdef const Activity* activity = w.activity(side >> 1)
    if side & 1:
        return not activity.most.missing and -activity.most.total > limit_of(w, side)
    return not activity.least.missing and activity.least.total > limit_of(w, side)


cdef inline bint falls(double old, double new) noexcept:
    return new + PROGRESS * fabs(new) < old
