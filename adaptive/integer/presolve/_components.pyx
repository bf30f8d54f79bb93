"""The connected components of a graph."""

import numpy as np


def components(index_t count, tails, heads):
    """Return, for each of so many vertices, the least one to which the edges connect it."""
    cdef const index_t[::1] tail = tails.astype(np.int32), head = heads.astype(np.int32)
    cdef index_t[::1] parent = np.arange(count + 1, dtype=np.int32)
    cdef Py_ssize_t k
    for k in range(tail.shape[0]):
        join(&parent[0], tail[k], head[k])
    for k in range(count):
        parent[k] = parent[parent[k]]
    return np.asarray(parent)[:count]
