"""Which panel updates which, and how threads share them.

Small subtrees are independent tasks. The panels above them overlap as in a pipeline: each takes
its updates as they become ready. So the sums, and the factor, are the same for any number of
threads. BLAS's own threads would meet at every product, which is ruinous on a busy machine.
"""

cimport cython
from cpython.pythread cimport (
    NOWAIT_LOCK, WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock,
    PyThread_release_lock,
)
from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free

import numpy as np

cdef extern from "pythread.h":
    int PyThread_acquire_lock_timed(PyThread_type_lock, long long microseconds, int) nogil

cdef double SUBTREE = 0.02  # of all the work: a smaller subtree is not split
cdef double LEAST_TASK = 2e5  # work; waking a thread must cost little beside it


@cython.final
cdef class Schedule:
    def __dealloc__(self):
        cdef index_t k
        for k in range(self.tasks + 1 if self.locks != NULL else 0):
            if self.locks[k] != NULL:
                PyThread_free_lock(self.locks[k])
        free(self.locks)

    cdef int plan(self, const Panel* panels, index_t count, const index_t* panel_of) except -1:
        cdef index_t k
        self.arena = Arena()
        list_updates(self, panels, count, panel_of)
        cut_tasks(self, panels, count, panel_of)
        self.locks = <PyThread_type_lock*>calloc(self.tasks + 1, sizeof(PyThread_type_lock))
        for k in range(self.tasks + 1):
            if self.locks != NULL:
                self.locks[k] = PyThread_allocate_lock()
            if self.locks == NULL or self.locks[k] == NULL:
                raise MemoryError("the model needs more memory than there is")
        return 0

    cdef void begin(self) noexcept nogil:
        cdef index_t k
        self.handed_out, self.is_abandoned = 0, False
        for k in range(self.tasks):
            PyThread_acquire_lock(self.locks[k], NOWAIT_LOCK)

    cdef index_t take(self) noexcept nogil:
        cdef index_t task = -1
        PyThread_acquire_lock(self.locks[self.tasks], WAIT_LOCK)
        if self.handed_out < self.tasks and not self.is_abandoned:
            task = self.handed_out
            self.handed_out += 1
        PyThread_release_lock(self.locks[self.tasks])
        return task

    cdef void end(self, index_t task, bint has_failed) noexcept nogil:
        if has_failed:
            self.is_abandoned = True
        PyThread_release_lock(self.locks[task])

    cdef bint wait_for(self, index_t task, Meter meter) except -1 nogil:
        while not (is_soon_free(self.locks[task])
                   or PyThread_acquire_lock_timed(self.locks[task], 20_000, 0)):
            meter.look_up()
        PyThread_release_lock(self.locks[task])
        return not self.is_abandoned


cdef bint is_soon_free(PyThread_type_lock lock) noexcept nogil:
    """Most waits are short, and a thread that sleeps may be woken on the core of its waker."""
    for _ in range(50_000):
        if PyThread_acquire_lock(lock, NOWAIT_LOCK):
            return True
    return False


cdef inline Update next_update(const Panel* panels, index_t p, index_t begin,
                               const Panel* target) noexcept:
    cdef index_t end = begin
    while end < panels[p].height and panels[p].rows[end] < target.first + target.width:
        end += 1
    return Update(p, begin, end)


cdef int list_updates(Schedule self, const Panel* panels, index_t count,
                      const index_t* panel_of) except -1:
    """The first pass counts them, two places on, and the second moves the starts into place."""
    cdef Py_ssize_t* first = <Py_ssize_t*>self.arena.take(count + 2, sizeof(Py_ssize_t))
    cdef index_t p, row, target, shift
    cdef Update update
    for shift in range(2, 0, -1):
        for p in range(count):
            row = panels[p].width
            while row < panels[p].height:
                target = panel_of[panels[p].rows[row]]
                update = next_update(panels, p, row, panels + target)
                if shift == 1:
                    self.updates[first[target + 1]] = update
                first[target + shift] += 1
                row = update.end
        if shift == 2:
            for p in range(count):
                first[p + 2] += first[p + 1]
            self.updates = <Update*>self.arena.take(first[count + 1], sizeof(Update))
    self.first_update = first
    return 0


cdef int cut_tasks(Schedule self, const Panel* panels, index_t count,
                   const index_t* panel_of) except -1:
    """First come the small subtrees, several to a task, and then the panels above them."""
    cdef double[::1] own = np.zeros(count), below = np.zeros(count + 1)
    cdef index_t[::1] parent = np.full(count, count, np.int32)
    cdef index_t p, is_high, done = 0
    for p in range(count):
        if panels[p].height > panels[p].width:
            parent[p] = panel_of[panels[p].rows[panels[p].width]]
        own[p] = own_work(self, panels, p)
        below[p] += own[p]
        below[parent[p]] += below[p]
    cdef double most = max(SUBTREE * below[count], LEAST_TASK), work = INFINITY
    below[count] = INFINITY
    self.turns, self.task_of = self.arena.indices(count), self.arena.indices(count)
    self.first_turn = self.arena.indices(count + 1)
    for is_high in range(2):
        for p in range(count):
            if (below[p] > most) != is_high:
                continue
            # A subtree ends with a panel whose parent is high.
            if done == 0 or below[parent[self.turns[done - 1]]] > most and (
                work >= (LEAST_TASK if is_high else most / 2)
            ):
                self.first_turn[self.tasks], work = done, 0.0
                self.tasks += 1
            self.turns[done], self.task_of[p] = p, self.tasks - 1
            done, work = done + 1, work + own[p]
    self.first_turn[self.tasks] = count
    return 0


cdef double own_work(Schedule self, const Panel* panels, index_t p) noexcept:
    cdef double work = panel_work(panels + p)
    cdef Py_ssize_t k
    for k in range(self.first_update[p], self.first_update[p + 1]):
        work += update_work(panels + self.updates[k].source, self.updates[k])
    return work
