"""The open nodes, and the paths that lead to them."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport INFINITY

from adaptive.integer._domain cimport DECIDED, UNEXPLAINED, Change
from adaptive.sparse._types cimport index_t

from heapq import heapify, heappop, heappush

cdef double NODE_BYTES = 600  # with its entries in the heaps and its share of the paths


cdef struct Step:
    index_t bound, reason
    double value


@cython.final
@cython.no_gc
cdef class Node:
    pass


@cython.final
cdef class OpenNodes:
    def __cinit__(self, Py_ssize_t lap_length):
        self.by_bound, self.by_estimate, self.lap_length = [], [], lap_length

    cdef int push(self, Node node) except -1:
        """Among equals the newest comes first.

        But columns with no bounds can lead on for ever, so one that is a whole lap deeper waits.
        """
        self.pushed += 1
        rank = ((node.level // self.lap_length) << 40) - self.pushed
        heappush(self.by_bound, (node.bound, rank, node))
        heappush(self.by_estimate, (node.estimate, rank, node))
        self.count += 1
        self.size += size_of(node)
        return 0

    cdef Node pop(self, bint by_estimate):
        cdef list heap = self.by_estimate if by_estimate else self.by_bound
        drop_taken(heap)
        cdef Node node = heappop(heap)[2]
        node.is_taken = True
        self.count -= 1
        self.size -= size_of(node)
        if len(self.by_bound) + len(self.by_estimate) > 3 * self.count + 1000:
            self.prune(INFINITY)
        return node

    cdef double least_bound(self) except? -1:
        drop_taken(self.by_bound)
        return self.by_bound[0][0] if self.by_bound else INFINITY

    cdef int prune(self, double cutoff) except -1:
        self.by_bound = still_open(self.by_bound, cutoff)
        self.by_estimate = still_open(self.by_estimate, cutoff)
        self.count = len(self.by_bound)
        self.size = sum([size_of(entry[2]) for entry in self.by_bound])
        return 0


cdef double size_of(Node node) except -1:
    return NODE_BYTES + (0 if node.support is None else len(node.support.packed))


cdef int drop_taken(list heap) except -1:
    while heap and (<Node>heap[0][2]).is_taken:
        heappop(heap)
    return 0


cdef list still_open(list heap, double cutoff):
    kept = [entry for entry in heap
            if not (<Node>entry[2]).is_taken and (<Node>entry[2]).bound < cutoff]
    heapify(kept)
    return kept


cdef inline bint is_step(const Change* change) noexcept:
    return change.reason == DECIDED or change.reason == UNEXPLAINED


cdef bytes changes(Domain domain, Py_ssize_t depth):
    cdef Py_ssize_t k, count = 0
    for k in range(depth, domain.depth):
        count += is_step(domain.trail + k)
    packed = PyBytes_FromStringAndSize(NULL, count * sizeof(Step))
    cdef Step* step = <Step*>PyBytes_AS_STRING(packed)
    for k in range(depth, domain.depth):
        if is_step(domain.trail + k):
            step[0] = Step(domain.trail[k].bound, domain.trail[k].reason, domain.trail[k].new)
            step += 1
    return packed


cdef bint replay(Domain domain, tuple path) except -1:
    cdef const Step* steps
    cdef bytes packed
    cdef size_t k
    while path is not None:
        packed, path = path
        steps = <const Step*>PyBytes_AS_STRING(packed)
        for k in range(len(packed) // sizeof(Step)):
            if not domain.tighten(steps[k].bound, steps[k].value, steps[k].reason):
                return False
    return True
