"""The left-looking supernodal Cholesky (L D L') factorization (Ng and Peyton, 1993)."""

cimport cython
from libc.math cimport copysign, fabs
from libc.string cimport memset

from adaptive.cholesky cimport _blas
from adaptive.cholesky._panels cimport WIDEST, Workspace, factorize_panel, subtract_update
from adaptive.cholesky._schedule cimport Update, panel_work, update_work
from adaptive.cholesky._solves cimport solve
from adaptive.sparse._meter cimport spend

import numpy as np

from adaptive.cholesky.team import run_together

# Shares of a diagonal entry. It is raised by the first, which is as large as the rounding of its
# updates. A pivot below the second is lost in that rounding: the row depends on earlier ones.
cdef double RAISED = 2e-15, LOST = 2e-16
MOST_THREADS = 32  # OpenBLAS has buffers for only so many callers
cdef double THREAD_WORK = 3e6  # the least that pays for one more thread


@cython.final
cdef class Cholesky:
    def __cinit__(self, analysis, Meter meter not None):
        """Take the memory that an `Analysis` foresees."""
        _blas.load()
        self.arena, self.meter = Arena(), meter
        self.schur = Schur(analysis.matrix, analysis.order, analysis.eliminated)
        widths, heights, offsets = analysis.panels
        self.count, self.tallest, self.threads = len(widths), heights.max(initial=0), 1
        self.factor_work, self.solve_work = analysis.factor_work, analysis.solve_work
        self.rows = analysis.rows(meter)
        self.values = np.empty(analysis.entries + 1)  # numpy asks for huge pages
        self.kept = self.arena.doubles(self.schur.size)
        self.local = self.arena.doubles(self.tallest)
        lay_out(self, widths, heights, offsets, &self.values[0])

    def factorize(self, const double[::1] diagonal):
        if diagonal.shape[0] != self.schur.size + self.schur.eliminated_count:
            raise ValueError("one diagonal entry is needed for each node")
        with nogil:
            self.refactorize(&diagonal[0] if diagonal.shape[0] else NULL)

    def solve(self, right_side):
        cdef double[::1] x = np.append(right_side, 0.0)
        if x.shape[0] != self.schur.size + self.schur.eliminated_count + 1:
            raise ValueError("one value is needed for each node")
        self.solve_in_place(&x[0])
        return np.asarray(x[:x.shape[0] - 1])

    cdef int refactorize(self, const double* diagonal) except -1 nogil:
        self.schur.set_diagonal(diagonal)
        self.schedule.begin()
        with gil:
            useful = min(1 + int(self.factor_work / THREAD_WORK), MOST_THREADS)
            run_together(self._take_tasks, min(self.threads, useful))
        return spend(self.meter, self.factor_work)

    def _take_tasks(self):
        """Each thread has a meter of its own, since its share of the work is left to chance."""
        cdef Arena arena = Arena()
        cdef Meter meter = Meter(self.meter.check)
        cdef char* has_ended = <char*>arena.take(self.schedule.tasks, 1)
        cdef Workspace work = Workspace(
            arena.indices(self.schur.size), arena.indices(self.tallest),
            arena.doubles(WIDEST * WIDEST), arena.doubles(<Py_ssize_t>self.tallest * WIDEST),
        )
        cdef bint is_done
        cdef index_t task
        while (task := self.schedule.take()) >= 0:
            is_done, has_ended[task] = False, True
            try:
                with nogil:
                    is_done = run_task(self, task, &work, has_ended, meter)
            finally:
                self.schedule.end(task, not is_done)

    cdef int solve_in_place(self, double* x) except -1 nogil:
        self.schur.reduce(x, self.kept)
        solve(self.panels, self.count, self.kept, self.local)
        self.schur.extend(self.kept, x)
        return spend(self.meter, self.solve_work)


cdef int lay_out(Cholesky self, const Py_ssize_t[:] widths, const Py_ssize_t[:] heights,
                 const Py_ssize_t[:] offsets, double* value) except -1:
    cdef index_t p, first = 0
    self.panels = <Panel*>self.arena.take(self.count, sizeof(Panel))
    for p in range(self.count):
        self.panels[p] = Panel(first, widths[p], heights[p], &self.rows[offsets[p]], value)
        first += widths[p]
        value += widths[p] * heights[p]
    cdef index_t[::1] panel_of = np.arange(self.count + 1, dtype=np.int32).repeat(np.r_[widths, 1])
    self.schedule = Schedule()
    return self.schedule.plan(self.panels, self.count, &panel_of[0])


cdef bint run_task(Cholesky self, index_t task, const Workspace* work, char* has_ended,
                   Meter meter) except -1 nogil:
    """Return False if another thread has failed."""
    cdef double least[WIDEST]
    cdef index_t turn, p
    for turn in range(self.schedule.first_turn[task], self.schedule.first_turn[task + 1]):
        p = self.schedule.turns[turn]
        spend(meter, assemble(self, self.panels + p, work.place, least))
        if self.schedule.is_abandoned or not apply_updates(self, p, work, has_ended, meter):
            return False
        factorize_panel(self.panels + p, least, work.scaled)
    return True


cdef double assemble(Cholesky self, const Panel* panel, index_t* place,
                     double* least) noexcept nogil:
    """Fill the panel from the matrix, and note the least pivots to trust; return the work."""
    cdef index_t j
    cdef double* entry
    memset(panel.value, 0, panel.height * sizeof(double) * panel.width)
    for j in range(panel.height):
        place[panel.rows[j]] = j
    cdef double visits = self.schur.assemble(panel, place)
    for j in range(panel.width):
        entry = panel.value + j * (panel.height + 1)
        least[j] = copysign(LOST * fabs(entry[0]) + 1e-100, self.schur.diagonal[panel.first + j])
        entry[0] *= 1.0 + RAISED
    return 1.5 * visits + panel_work(panel)


cdef bint apply_updates(Cholesky self, index_t p, const Workspace* work, char* has_ended,
                        Meter meter) except -1 nogil:
    cdef Update update
    cdef Py_ssize_t k
    cdef index_t task
    for k in range(self.schedule.first_update[p], self.schedule.first_update[p + 1]):
        update = self.schedule.updates[k]
        task = self.schedule.task_of[update.source]
        if not (has_ended[task] or self.schedule.wait_for(task, meter)):
            return False
        has_ended[task] = True
        subtract_update(self.panels + update.source, update.begin, update.end, self.panels + p,
                        work)
        spend(meter, update_work(self.panels + update.source, update))
    return True
