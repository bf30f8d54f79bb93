# Disjoint sets (union-find): each element has a parent, and a set's root is its least element.

from adaptive.sparse._types cimport index_t


cdef inline index_t root_of(index_t* parent, index_t v) noexcept:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


cdef inline void join(index_t* parent, index_t u, index_t v) noexcept:
    u, v = root_of(parent, u), root_of(parent, v)
    parent[max(u, v)] = min(u, v)
