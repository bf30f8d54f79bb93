"""Bound propagation, whose conflicts are traced back to Farkas rays.

The bounds that it derives serve only that search. In the model they would make supports degenerate.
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

cdef Py_ssize_t SWEEPS = 6  # over the matrix; bounds that chase each other would never rest
cdef double PROGRESS = 0.05  # the share of its range, or of itself, by which a bound must move
cdef Py_ssize_t MOST_RAYS = 3  # one may fail the check on the original model, but seldom all


cdef struct Side:
    # The inequality sign · activity <= limit. The sign is 1 for a row's upper limit, else -1.
    index_t row
    int sign


cdef struct Step:
    # A side, which has this coefficient in the column, has bounded that term from above.
    index_t row
    int sign
    index_t column
    double coefficient


cdef struct Slack:
    # How far a side stays below its limit when each term is at its least.
    double amount  # without the terms that have no least value, and widened by its rounding error
    double widest  # the longest range of the other terms
    index_t missing  # how many terms have no least value; counting stops at 2


def conflict_rays(Workspace w not None):
    """Return multipliers of the workspace's rows that seem to prove that there is no plan."""
    cdef Propagation propagation = Propagation(w)
    propagation.run()
    if w.conflict and propagation.narrow_ray is not None:
        return [*propagation.rays, propagation.narrow_ray]
    return propagation.rays


@cython.final
cdef class Propagation:
    cdef Workspace w
    cdef Arena arena
    cdef Range* bounds
    cdef Py_ssize_t budget  # entries that may still be visited

    cdef index_t* queue  # a ring of rows; first in, first out, which keeps the rays short
    cdef index_t first, queued
    cdef char* is_queued

    cdef Step* trail
    cdef Py_ssize_t steps, room

    cdef list rays
    cdef object narrow_ray  # of the first conflict that the check's tolerance would excuse

    def __cinit__(self, Workspace w not None):
        cdef index_t i
        self.w, self.arena, self.rays = w, Arena(), []
        self.budget = SWEEPS * (w.nonzeros + w.lines_left)
        self.bounds = <Range*>self.arena.take(w.columns.size, sizeof(Range))
        memcpy(self.bounds, w.columns.range, w.columns.size * sizeof(Range))
        self.queue = self.arena.indices(w.rows.size)
        self.is_queued = <char*>self.arena.take(w.rows.size, 1)
        self.trail = <Step*>self.arena.take(0, sizeof(Step))
        # The row at which presolve has stopped must not wait until the budget is spent.
        for i in range(w.rows.size if w.conflict else 0):
            if w.rows.alive[i] and is_out_of_reach(w, i):
                self.enqueue(i)
        for i in range(w.rows.size):
            if w.rows.alive[i]:
                self.enqueue(i)

    cdef int run(self) except -1:
        cdef index_t i
        while self.queued and self.budget > 0 and len(self.rays) < MOST_RAYS:
            i = self.dequeue()
            # A row stays marked while it is used, and for good once it has given a ray.
            self.is_queued[i] = (self.propagate(Side(i, 1), self.w.rows.range[i].upper)
                                 or self.propagate(Side(i, -1), -self.w.rows.range[i].lower))
        return 0

    cdef inline void enqueue(self, index_t i) noexcept:
        cdef index_t place = self.first + self.queued
        if not self.is_queued[i]:
            self.queue[place if place < self.w.rows.size else place - self.w.rows.size] = i
            self.queued += 1
            self.is_queued[i] = True

    cdef inline index_t dequeue(self) noexcept:
        cdef index_t i = self.queue[self.first]
        self.first = self.first + 1 if self.first + 1 < self.w.rows.size else 0
        self.queued -= 1
        return i

    cdef int propagate(self, Side side, double limit) except -1:
        """Tighten the side's columns, or trace its conflict; return whether that was clear."""
        if limit == INFINITY:
            return False
        cdef Slack slack = self.slack(side, limit)
        if slack.missing == 1 or not slack.missing and (
            0 <= slack.amount < (1 - PROGRESS) * slack.widest
        ):
            self.tighten_columns(side, slack)
        elif not slack.missing and slack.amount < -LEEWAY * larger(1.0, fabs(limit)):
            self.rays.append(self.traced(side))
            self.budget //= 8  # further rays are only spares
            return True
        elif not slack.missing and slack.amount < 0 and self.narrow_ray is None:
            self.narrow_ray = self.traced(side)
        return False

    cdef inline Slack slack(self, Side side, double limit) noexcept:
        cdef Span row = span(&self.w.rows, side.row)
        cdef Slack slack = Slack(limit, 0.0, 0)
        cdef double size = fabs(limit)
        cdef Range term
        cdef index_t k = 0
        while k < row.count and slack.missing < 2:
            term = scaled(self.bounds[row.entry[k].index], side.sign * row.entry[k].value)
            if is_finite(term.lower):
                slack.amount -= term.lower
                size += fabs(term.lower)
                slack.widest = larger(slack.widest, term.upper - term.lower)
            else:
                slack.missing += 1
            k += 1
        self.budget -= k
        slack.amount += rounding(size, k) + TIE * self.w.rows.magnitude[side.row]
        return slack

    cdef int tighten_columns(self, Side side, Slack slack) except -1:
        """A term can exceed its least by the slack. If one has no least, only it is bounded."""
        cdef Span row = span(&self.w.rows, side.row)
        cdef Range term
        cdef index_t k, j
        cdef double a
        self.budget -= row.count
        for k in range(row.count):
            j, a = row.entry[k].index, side.sign * row.entry[k].value
            term = scaled(self.bounds[j], a)
            if not is_finite(term.lower):
                if slack.amount + PROGRESS * fabs(slack.amount) < term.upper:
                    self.tighten(side, j, a, slack.amount)
            elif not slack.missing and is_progress(slack.amount, term.upper - term.lower, a):
                self.tighten(side, j, a, term.lower + slack.amount)
        return 0

    cdef int tighten(self, Side side, index_t j, double a, double most) except -1:
        """The side keeps its term a · x_j at or below `most`."""
        cdef Span column = span(&self.w.columns, j)
        cdef index_t k
        if self.steps == self.room:
            self.room = 2 * self.room + 256
            self.trail = <Step*>self.arena.resize(self.trail, self.room, sizeof(Step))
        self.trail[self.steps] = Step(side.row, side.sign, j, a)
        self.steps += 1
        if a > 0:
            self.bounds[j].upper = most / a
        else:
            self.bounds[j].lower = most / a
        self.budget -= column.count
        for k in range(column.count):
            self.enqueue(column.entry[k].index)
        return 0

    cdef object traced(self, Side conflict):
        """Go back along the trail, and swap each bound that the proof rests on for its side."""
        cdef double[::1] y = np.zeros(self.w.rows.size), total = np.zeros(self.w.columns.size)
        cdef Py_ssize_t k
        cdef Step step
        cdef double weight
        self.add_side(conflict, 1.0, y, total)
        for k in range(self.steps - 1, -1, -1):
            step = self.trail[k]
            weight = -total[step.column] / step.coefficient
            if weight > 0:
                self.add_side(Side(step.row, step.sign), weight, y, total)
                total[step.column] = 0.0
        return y.base

    cdef void add_side(self, Side side, double weight, double[::1] y, double[::1] total) noexcept:
        """`total` is the sum of the sides so far; an upper limit has a negative multiplier."""
        cdef Span row = span(&self.w.rows, side.row)
        cdef index_t k
        y[side.row] -= weight * side.sign
        for k in range(row.count):
            total[row.entry[k].index] += weight * side.sign * row.entry[k].value


cdef inline bint is_out_of_reach(Workspace w, index_t i) noexcept:
    cdef const Activity* activity = w.activity(i)
    return not activity.least.missing and activity.least.total > w.rows.range[i].upper or (
        not activity.most.missing and activity.most.total < w.rows.range[i].lower
    )


cdef inline bint is_progress(double slack, double width, double coefficient) noexcept:
    """A column that is all but fixed could shrink for ever, and to no purpose."""
    return slack < (1 - PROGRESS) * width and width > LEEWAY * fabs(coefficient)
