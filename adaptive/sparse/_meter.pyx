"""Counted work, by which choices are made the same way on every run."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

cdef double BETWEEN_CHECKS = 3e6


@cython.final
cdef class Meter:
    def __cinit__(self, check=None):
        """`check` is called every few milliseconds, and stops the kernel by raising."""
        self.check = check

    cdef int look_up(self) except -1 nogil:
        self.next_check = self.work + BETWEEN_CHECKS
        with gil:
            PyErr_CheckSignals()
            if self.check is not None:
                self.check()
        return 0
