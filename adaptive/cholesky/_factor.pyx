"""The left-looking supernodal Cholesky (L D L') factorization (Ng and Peyton, 1993)."""

cimport cython
from libc.math cimport copysign, fabs
from libc.string cimport memset

from adaptive.cholesky cimport _blas
from adaptive.cholesky._panels cimport WIDEST, factorize_panel, subtract_update
from adaptive.cholesky._solves cimport solve
from adaptive.sparse._meter cimport spend

import numpy as np

# Shares of a diagonal entry. It is raised by the first, which is as large as the rounding of its
# updates. A pivot below the second is lost in that rounding: the row depends on earlier ones.
cdef double RAISED = 2e-15, LOST = 2e-16


@cython.final
cdef class Cholesky:
    def __cinit__(self, analysis, Meter meter not None):
        """Take the memory that an `Analysis` foresees."""
        _blas.load()
        self.arena, self.meter = Arena(), meter
        self.schur = Schur(analysis.matrix, analysis.order, analysis.eliminated)
        widths, heights, offsets = analysis.panels
        self.count, self.solve_work = len(widths), analysis.solve_work
        self.rows = analysis.rows(meter)
        self.panel_of = np.repeat(np.arange(self.count, dtype=np.int32), widths)
        self.values = np.empty(analysis.entries + 1)  # numpy asks for huge pages
        lay_out(self, widths, heights, offsets, &self.values[0])
        allocate(self, heights.max(initial=0))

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
        cdef index_t p, j
        cdef const Panel* panel
        cdef double least[WIDEST]
        self.schur.set_diagonal(diagonal)
        memset(self.waiting, -1, self.count * sizeof(index_t))
        for p in range(self.count):
            panel = self.panels + p
            memset(panel.value, 0, panel.height * sizeof(double) * panel.width)
            for j in range(panel.height):
                self.workspace.place[panel.rows[j]] = j
            spend(self.meter, 1.5 * self.schur.assemble(panel, self.workspace.place))
            for j in range(panel.width):
                least[j] = copysign(LOST * fabs(panel.value[j * (panel.height + 1)]) + 1e-100,
                                    self.schur.diagonal[panel.first + j])
                panel.value[j * (panel.height + 1)] *= 1.0 + RAISED
            apply_updates(self, p)
            factorize_panel(panel, least, self.workspace.scaled)
            pass_on(self, p, panel.width)
            spend(self.meter, 80.0 + (3.0 + 0.04 * panel.width) * panel.width * panel.height)
        return 0

    cdef int solve_in_place(self, double* x) except -1 nogil:
        self.schur.reduce(x, self.kept)
        solve(self.panels, self.count, self.kept, self.workspace.update)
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
    return 0


cdef int allocate(Cholesky self, Py_ssize_t tallest) except -1:
    cdef Arena arena = self.arena
    self.workspace = Workspace(arena.indices(self.schur.size), arena.indices(tallest),
                               arena.doubles(WIDEST * WIDEST), arena.doubles(tallest * WIDEST))
    self.waiting, self.following = arena.indices(self.count), arena.indices(self.count)
    self.reached, self.kept = arena.indices(self.count), arena.doubles(self.schur.size)
    return 0


cdef int apply_updates(Cholesky self, index_t p) except -1 nogil:
    cdef const Panel* target = self.panels + p
    cdef const Panel* source
    cdef index_t begin, end, following, earlier = self.waiting[p]
    while earlier >= 0:
        source, following = self.panels + earlier, self.following[earlier]
        begin = end = self.reached[earlier]
        while end < source.height and source.rows[end] < target.first + target.width:
            end += 1
        subtract_update(source, begin, end, target, &self.workspace)
        pass_on(self, earlier, end)
        spend(self.meter,
              80.0 + (0.8 + 0.04 * source.width) * (end - begin) * (source.height - begin))
        earlier = following
    return 0


cdef inline void pass_on(Cholesky self, index_t p, index_t row) noexcept nogil:
    """Let panel p wait at the panel that its next row belongs to."""
    cdef index_t later
    if row < self.panels[p].height:
        later = self.panel_of[self.panels[p].rows[row]]
        self.reached[p], self.following[p], self.waiting[later] = row, self.waiting[later], p
