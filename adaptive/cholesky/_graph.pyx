"""The graph of a symmetric matrix after some of its nodes have been eliminated."""

from libc.limits cimport INT_MAX

from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport index_t

import numpy as np


def schur_graph(const index_t[::1] start, const index_t[::1] index, const index_t[::1] kept,
                Py_ssize_t most_edges, Meter meter not None):
    """Return the start and the index of the graph on `kept`, or None if it has too many edges.

    No two of the other nodes may be adjacent. Each joins all of its neighbours.
    """
    cdef index_t size = kept.shape[0], k, j, place, other, beyond, end = 0
    cdef index_t[::1] number = np.full(start.shape[0], size, np.int32)
    cdef index_t[::1] seen = np.full(size + 1, -1, np.int32), first = np.zeros(size + 1, np.int32)
    cdef index_t[::1] edges = np.empty(size + 1, np.int32)
    cdef double visits
    np.asarray(number)[kept] = np.arange(size)
    cdef const index_t[::1] renamed = np.asarray(number)[index]
    most_edges = min(most_edges, INT_MAX // 3)
    with nogil:
        for k in range(size):
            if end + size >= edges.shape[0]:
                with gil:
                    edges = grown(edges, end, 2 * (<Py_ssize_t>end + size))
            seen[k], visits = k, 10.0
            for place in range(start[kept[k]], start[kept[k] + 1]):
                j = index[place]
                if renamed[place] < size:
                    end = join(&edges[0], end, &seen[0], k, renamed[place])
                    continue
                visits += 5 + start[j + 1] - start[j]
                for beyond in range(start[j], start[j + 1]):
                    other = renamed[beyond]
                    end = join(&edges[0], end, &seen[0], k, other)
            first[k + 1] = end
            if end > most_edges:
                break
            spend(meter, visits)
    return None if end > most_edges else (np.asarray(first), np.asarray(edges[:end]))


cdef inline index_t join(index_t* edges, index_t end, index_t* seen, index_t k,
                         index_t other) noexcept nogil:
    edges[end] = other
    end += seen[other] != k
    seen[other] = k
    return end


cdef object grown(index_t[::1] edges, index_t used, Py_ssize_t size):
    longer = np.empty(size, np.int32)
    longer[:used] = edges[:used]
    return longer


def bipartite(index_t m, const index_t[::1] start, const index_t[::1] index,
              const double[::1] value):
    """Return the start, the index and the value of [0 A'; A 0], given the columns of A."""
    cdef index_t j, place, there, n = start.shape[0] - 1, count = index.shape[0]
    if count > INT_MAX // 2:
        raise MemoryError("the model needs more memory than there is")
    starts = np.concatenate([start, count + np.bincount(index, minlength=m).cumsum()], dtype="i")
    cdef index_t[::1] end = starts[n:].copy(), both = np.empty(2 * count, np.int32)
    cdef double[::1] values = np.empty(2 * count)
    with nogil:
        for j in range(n):
            for place in range(start[j], start[j + 1]):
                there = end[index[place]]
                end[index[place]] += 1
                both[place], both[there] = n + index[place], j
                values[place] = values[there] = value[place]
    return starts, np.asarray(both), np.asarray(values)
