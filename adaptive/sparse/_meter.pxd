cimport cython


@cython.final
cdef class Meter:
    # Counts a kernel's work, in nanoseconds of a reference machine, and lets Python stop it.
    cdef readonly double work
    cdef double next_check
    cdef object check

    cdef int look_up(self) except -1 nogil


cdef inline int spend(Meter meter, double work) except -1 nogil:
    meter.work += work
    return meter.look_up() if meter.work >= meter.next_check else 0
