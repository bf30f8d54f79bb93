"""The symbolic factorization: the elimination tree, the column counts and the supernodes."""

from adaptive.cholesky._panels cimport WIDEST
from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport index_t

import numpy as np


def elimination_tree(const index_t[::1] start, const index_t[::1] index, const index_t[::1] order,
                     Meter meter not None):
    """Return each node's parent, or `size` for a root (Liu, 1986). Nodes count by their turn."""
    cdef index_t k, i, above, place, size = order.shape[0]
    cdef const index_t[::1] turn = inverse(order)
    cdef index_t[::1] parent = np.full(size, size, np.int32), top = np.full(size, size, np.int32)
    with nogil:
        for k in range(size):
            for place in range(start[order[k]], start[order[k] + 1]):
                i = turn[index[place]]
                while i < k:
                    above, top[i] = top[i], k
                    if above == size:
                        parent[i] = k
                    i = above
            spend(meter, 10.0 + 3.0 * (start[order[k] + 1] - start[order[k]]))
    return np.asarray(parent)


def postordered(const index_t[::1] order, const index_t[::1] parent):
    """Return an order with the same fill in which each subtree is one run, and its tree."""
    cdef index_t k, size = order.shape[0]
    cdef index_t[::1] below = np.zeros(size + 1, np.int32), turn = np.empty(size + 1, np.int32)
    cdef index_t[::1] free = np.empty(size + 1, np.int32)  # the last turn left in each subtree
    for k in range(size):
        below[parent[k]] += below[k] + 1
    turn[size], free[size] = size, size - 1
    for k in range(size - 1, -1, -1):
        turn[k] = free[parent[k]]
        free[parent[k]] -= below[k] + 1
        free[k] = turn[k] - 1
    old = inverse(turn[:size])
    return np.asarray(order)[old], np.asarray(turn)[np.asarray(parent)[old]]


def column_counts(const index_t[::1] start, const index_t[::1] index, const index_t[::1] order,
                  const index_t[::1] parent, Meter meter not None):
    """Return the non-zeros of each column of L, for a postorder (Gilbert, Ng and Peyton, 1994).

    Row i of L is a subtree. It adds 1 at each entry of the matrix, and takes 1 away where the path
    from there meets the path from the entry before; the counts are the sums over the subtrees.
    """
    cdef index_t k, i, place, size = order.shape[0]
    cdef const index_t[::1] turn = inverse(order)
    cdef index_t[::1] count = np.zeros(size + 1, np.int32), last = np.full(size, -1, np.int32)
    cdef index_t[::1] top = np.arange(size + 1, dtype=np.int32)
    with nogil:
        for k in range(size):
            for place in range(start[order[k]], start[order[k] + 1]):
                i = turn[index[place]]
                if i > k:
                    count[k] += 1
                    if last[i] >= 0:
                        count[root(&top[0], last[i])] -= 1
                    last[i] = k
            count[k] += last[k] < 0
            count[parent[k]] += count[k] - 1 if parent[k] < size else 0
            top[k] = parent[k]
            spend(meter, 10.0 + 3.0 * (start[order[k] + 1] - start[order[k]]))
    return np.asarray(count[:size])


cdef inline index_t root(index_t* top, index_t i) noexcept nogil:
    while top[i] != i:
        top[i] = top[top[i]]
        i = top[i]
    return i


def supernodes(const index_t[::1] parent, const index_t[::1] count):
    """Return the last column of each column's supernode. A child joins its parent if that pays."""
    cdef index_t k, size = parent.shape[0]
    cdef index_t[::1] width = np.ones(size, np.int32), last = np.arange(size, dtype=np.int32)
    for k in range(size):
        if parent[k] < size and pays_to_join(
            width[k], count[k] - 1, width[parent[k]] + count[parent[k]] - 1
        ):
            width[parent[k]] += width[k]
            last[k] = parent[k]
    for k in range(size - 1, -1, -1):
        last[k] = last[last[k]]
    return np.asarray(last)


cdef inline bint pays_to_join(double width, double below, double parent_height) noexcept:
    """Weigh the zeros, which are stored, multiplied and solved with, against one scatter less."""
    cdef double zeros = width * (parent_height - below)
    return zeros * (14.0 + 0.02 * parent_height) < 50.0 + below * (8.0 + 0.2 * below)


def panels(const index_t[::1] widths, const index_t[::1] heights):
    """Cut the supernodes into panels; return each one's width, height and offset in the rows."""
    cdef index_t s, parts, left, done, width, count = 0
    cdef Py_ssize_t row_start = 0, room = widths.shape[0] + np.sum(widths) // WIDEST
    cdef Py_ssize_t[:, ::1] found = np.empty((3, room), np.intp)
    for s in range(widths.shape[0]):
        done = 0
        for parts in range((widths[s] + WIDEST - 1) // WIDEST, 0, -1):
            left = widths[s] - done
            width = ((left + parts - 1) // parts + 7) // 8 * 8 if parts > 1 else left
            found[0, count], found[1, count] = width, heights[s] - done
            found[2, count] = row_start + done
            done, count = done + width, count + 1
        row_start += heights[s]
    return np.array(found[:, :count])


def supernode_rows(const index_t[::1] start, const index_t[::1] index, const index_t[::1] order,
                   const index_t[::1] widths, const index_t[::1] heights,
                   const index_t[::1] above, Meter meter not None):
    """Return the rows of all supernodes, each in rising order from its own first column.

    `above` is each one's parent. Row i reaches the supernodes on the way up from its entries.
    """
    cdef index_t i, j, p, own, place, count = above.shape[0]
    cdef const index_t[::1] turn = inverse(order)
    cdef const index_t[::1] supernode_of = np.repeat(np.arange(count, dtype=np.int32), widths)
    cdef index_t[::1] rows = np.empty(np.sum(heights, dtype=np.intp), np.int32)
    cdef index_t[::1] seen = np.full(count, -1, np.int32)
    cdef Py_ssize_t[::1] end = np.cumsum(heights, dtype=np.intp) - heights
    with nogil:
        for i in range(order.shape[0]):
            own = supernode_of[i]
            rows[end[own]], seen[own] = i, i
            end[own] += 1
            for place in range(start[order[i]], start[order[i] + 1]):
                j = turn[index[place]]
                p = supernode_of[j] if j < i else own
                while seen[p] != i:
                    rows[end[p]], seen[p] = i, i
                    end[p] += 1
                    p = above[p]
            spend(meter, 30.0 + 2.0 * (start[order[i] + 1] - start[order[i]]))
    return np.asarray(rows)


cdef object inverse(const index_t[::1] order):
    cdef index_t[::1] turn = np.empty(order.shape[0], np.int32)
    cdef index_t k
    for k in range(order.shape[0]):
        turn[order[k]] = k
    return np.asarray(turn)
