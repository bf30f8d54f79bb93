"""Storage for the kernels' containers."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memset

from adaptive.sparse._types cimport append, length, open_line


cdef int out_of_memory() except -1 with gil:
    raise MemoryError("the model needs more memory than there is")


@cython.final
cdef class Arena:
    def __dealloc__(self):
        cdef Py_ssize_t k
        for k in range(self.count):
            free(self.blocks[k])
        free(self.blocks)

    cdef void* take(self, Py_ssize_t count, size_t size) except NULL nogil:
        cdef void** blocks = self.blocks
        if self.count == self.room:
            blocks = <void**>realloc(blocks, (self.room + 64) * sizeof(void*))
            if blocks == NULL:
                out_of_memory()
            self.blocks, self.room = blocks, self.room + 64
        blocks[self.count] = calloc(count + 1, size)
        if blocks[self.count] == NULL:
            out_of_memory()
        self.count += 1
        return blocks[self.count - 1]

    cdef void* resize(self, void* block, Py_ssize_t count, size_t size) except NULL nogil:
        cdef Py_ssize_t k = 0
        while self.blocks[k] != block:
            k += 1
        block = realloc(block, (count + 1) * size)
        if block == NULL:
            out_of_memory()
        self.blocks[k] = block
        return block

    cdef index_t* indices(self, Py_ssize_t count) except NULL nogil:
        return <index_t*>self.take(count, sizeof(index_t))

    cdef double* doubles(self, Py_ssize_t count) except NULL nogil:
        return <double*>self.take(count, sizeof(double))

    cdef int vector(self, Vector* vector, index_t size) except -1 nogil:
        vector[0] = Vector(0, self.indices(size), self.doubles(size))
        return 0

    cdef int packed(self, Packed* packed, index_t size) except -1 nogil:
        packed[0] = Packed(0, self.indices(size), self.doubles(size))
        return 0

    cdef int index_set(self, IndexSet* members, index_t size) except -1 nogil:
        members[0] = IndexSet(0, self.indices(size), <char*>self.take(size, 1))
        return 0

    cdef int lines(self, Lines* lines, index_t count, index_t capacity) except -1 nogil:
        lines[0] = Lines(self.indices(count), self.indices(count), self.indices(count),
                         self.indices(capacity), self.doubles(capacity), 0, capacity)
        return 0

    cdef int reserve(self, Lines* lines, Py_ssize_t extra) except -1 nogil:
        cdef Py_ssize_t capacity = lines.used + extra
        if capacity <= lines.capacity:
            return 0
        capacity += capacity // 2
        if capacity >= INT_MAX:
            out_of_memory()
        lines.index = <index_t*>self.resize(lines.index, capacity, sizeof(index_t))
        lines.value = <double*>self.resize(lines.value, capacity, sizeof(double))
        lines.capacity = <index_t>capacity
        return 0

    cdef int relocate(self, Lines* lines, index_t k, index_t extra) except -1 nogil:
        cdef index_t old = lines.start[k]
        cdef index_t count = length(lines, k)
        cdef index_t room = 2 * count + extra + 2
        self.reserve(lines, room)
        open_line(lines, k, room)
        memcpy(lines.index + lines.start[k], lines.index + old, count * sizeof(index_t))
        memcpy(lines.value + lines.start[k], lines.value + old, count * sizeof(double))
        lines.end[k] += count
        return 0

    cdef int transpose(self, const Lines* source, index_t source_count, Lines* target,
                       index_t target_count, index_t spare) except -1 nogil:
        cdef index_t k, place
        cdef Py_ssize_t total = <Py_ssize_t>spare * target_count
        cdef index_t* counts = target.limit
        memset(counts, 0, target_count * sizeof(index_t))
        for k in range(source_count):
            total += length(source, k)
            for place in range(source.start[k], source.end[k]):
                counts[source.index[place]] += 1
        target.used = 0
        self.reserve(target, total)
        for k in range(target_count):
            open_line(target, k, counts[k] + spare)
        for k in range(source_count):
            for place in range(source.start[k], source.end[k]):
                append(target, source.index[place], k, source.value[place])
        return 0
