cimport cython

from adaptive.sparse._types cimport IndexSet, Lines, Packed, Vector, index_t


@cython.final
cdef class Arena:
    # Owns zeroed blocks of memory, and frees them when it goes. Every array has one spare entry,
    # which branch-free appends write to.
    cdef void** blocks
    cdef Py_ssize_t count, room

    cdef void* take(self, Py_ssize_t count, size_t size) except NULL nogil
    cdef void* resize(self, void* block, Py_ssize_t count, size_t size) except NULL nogil
    cdef index_t* indices(self, Py_ssize_t count) except NULL nogil
    cdef double* doubles(self, Py_ssize_t count) except NULL nogil
    cdef int vector(self, Vector* vector, index_t size) except -1 nogil
    cdef int packed(self, Packed* packed, index_t size) except -1 nogil
    cdef int index_set(self, IndexSet* members, index_t size) except -1 nogil
    cdef int lines(self, Lines* lines, index_t count, index_t capacity) except -1 nogil
    # Make the pool hold `extra` more entries. Pointers into it go stale.
    cdef int reserve(self, Lines* lines, Py_ssize_t extra) except -1 nogil
    # Move line k to the end of the pool, with room for at least `extra` more entries.
    cdef int relocate(self, Lines* lines, index_t k, index_t extra) except -1 nogil
    # Fill `target` with the transpose of `source`, leaving `spare` places after each line.
    cdef int transpose(self, const Lines* source, index_t source_count, Lines* target,
                       index_t target_count, index_t spare) except -1 nogil
