"""A band ordering by breadth-first search (Cuthill and McKee, 1969), reversed.

On a long staircase it sweeps once from end to end. Minimum fill starts everywhere at once there,
and its fronts grow as they meet.
"""

from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport index_t

import numpy as np


def band_order(const index_t[::1] start, const index_t[::1] index, Meter meter not None):
    """Return the nodes in their order, and about the flops of the factor."""
    cdef index_t node, end, begin = 0, size = start.shape[0] - 1
    cdef index_t[::1] order = np.empty(size, np.int32)
    cdef char[::1] visits = np.zeros(size, np.int8)
    cdef double unused = 0.0, flops = 0.0
    with nogil:
        for node in range(size):
            if not visits[node]:  # the first search finds a far end of its component
                end = search(start, index, node, order, begin, visits, &unused, meter)
                begin = search(start, index, order[end - 1], order, begin, visits, &flops, meter)
    return np.asarray(order)[::-1].copy(), flops


cdef index_t search(const index_t[::1] start, const index_t[::1] index, index_t root,
                    index_t[::1] order, index_t begin, char[::1] visits, double* flops,
                    Meter meter) except -1 nogil:
    """List the root's component from `begin` on, and return its end. The queue is the front."""
    cdef index_t node, place, head = begin, end = begin + 1
    cdef char visit = visits[root] + 1
    order[begin], visits[root] = root, visit
    while head < end:
        node, head = order[head], head + 1
        for place in range(start[node], start[node + 1]):
            if visits[index[place]] != visit:
                visits[index[place]], order[end] = visit, index[place]
                end += 1
        flops[0] += <double>(end - head) * (end - head)
        spend(meter, 10.0 + start[node + 1] - start[node])
    return end
