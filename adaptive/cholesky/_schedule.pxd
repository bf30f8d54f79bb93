cimport cython
from cpython.pythread cimport PyThread_type_lock

from adaptive.cholesky._panels cimport Panel
from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter
from adaptive.sparse._types cimport index_t


cdef struct Update:
    # The rows `begin:end` of an earlier panel are columns of this one.
    index_t source, begin, end


@cython.final
cdef class Schedule:
    # Tasks are runs of `turns`. They are handed out in order, and need only earlier ones.
    cdef Arena arena
    cdef Py_ssize_t* first_update  # by panel
    cdef Update* updates  # those of each panel by rising source, whichever thread applies them
    cdef index_t* turns  # the panels
    cdef index_t* first_turn  # by task
    cdef index_t* task_of  # by panel
    cdef index_t tasks, handed_out
    cdef bint is_abandoned
    cdef PyThread_type_lock* locks  # by task, held until it ends; one more guards `handed_out`

    cdef int plan(self, const Panel* panels, index_t count, const index_t* panel_of) except -1
    cdef void begin(self) noexcept nogil
    # Return the next task, or -1 if none is left. `end` must follow, whatever happens.
    cdef index_t take(self) noexcept nogil
    cdef void end(self, index_t task, bint has_failed) noexcept nogil
    # Wait until a task has ended; False if any has failed.
    cdef bint wait_for(self, index_t task, Meter meter) except -1 nogil


cdef inline double update_work(const Panel* source, Update update) noexcept nogil:
    return 80.0 + (0.8 + 0.04 * source.width) * (update.end - update.begin) * (
        source.height - update.begin
    )


cdef inline double panel_work(const Panel* panel) noexcept nogil:
    return 80.0 + (4.0 + 0.04 * panel.width) * panel.width * panel.height
