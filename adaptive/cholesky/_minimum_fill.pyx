"""A fill-reducing ordering by approximate minimum mean fill (Rothberg and Eisenstat, 1998).

It runs on the quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996): an
eliminated node becomes an element, which stands for the clique of its neighbours, and variables
with the same neighbours are merged.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove, memset

from adaptive.sparse._memory cimport Arena
from adaptive.sparse._meter cimport Meter, spend
from adaptive.sparse._types cimport index_t

import numpy as np

cdef enum:
    GRADES = 3  # buckets for each unit of the square root of the fill


cdef struct Node:
    index_t start, count  # its list: a variable's elements, then its variables; an element's clique
    index_t elements  # how many of the list are elements
    index_t weight  # the variables merged into it; negative in the newest clique; 0 once it is gone
    index_t degree  # a bound on the weight of its neighbours; for an element, that of its clique
    index_t parent  # the variable or the pivot that took it in, or -1
    int64_t outside  # an element's weight outside the newest clique, plus `stamp`; 0 if absorbed


cdef struct Link:
    index_t following, previous  # `previous` of a head is -2 - bucket


@cython.final
cdef class Quotient:
    cdef Arena arena
    cdef Node* nodes
    cdef index_t* pool
    cdef index_t size, used, capacity, left  # `left` is the weight of all variables
    cdef int64_t stamp
    cdef index_t* heads  # of the variables, by their fill
    cdef Link* links
    cdef index_t least  # no earlier bucket holds anything
    cdef index_t* twins  # by hash: the head of a chain of variables in the newest clique
    cdef index_t* hashes
    cdef int64_t* marks
    cdef int64_t mark
    cdef double visits


def minimum_fill(const index_t[::1] start, const index_t[::1] index, double most_flops,
                 Meter meter not None):
    """Return the nodes in their order, or None if the factor would surely need more flops."""
    cdef Quotient g = Quotient()
    cdef index_t pivot, count = 0, size = start.shape[0] - 1
    cdef index_t[::1] turn = np.full(size, size, np.int32)
    cdef double flops = 0.0, clique
    load(g, start, index)
    with nogil:
        while g.left > 0:
            pivot = take_least(g)
            turn[pivot], count = count, count + 1
            flops += eliminate(g, pivot)
            clique = g.nodes[pivot].degree
            if flops + clique * clique * clique / 3 > most_flops:
                break
            spend(meter, 400.0 + 6.0 * g.visits)
            g.visits = 0.0
    if g.left > 0:
        return None
    for pivot in range(size):
        turn[pivot] = turn[ancestor(g.nodes, pivot)]
    return np.argsort(turn, kind="stable").astype(np.int32)


cdef index_t ancestor(Node* nodes, index_t i) noexcept nogil:
    cdef index_t top = i, above
    while nodes[top].parent >= 0:
        top = nodes[top].parent
    while i != top:
        above = nodes[i].parent
        nodes[i].parent, i = top, above
    return top


cdef int load(Quotient g, const index_t[::1] start, const index_t[::1] index) except -1:
    """Nodes with very many neighbours would be met at each step. They are left for the end."""
    cdef index_t i, place, size = start.shape[0] - 1, edges = index.shape[0]
    cdef double dense = 10.0 * max(sqrt(size), edges / (size + 1.0))
    g.arena = Arena()
    g.size, g.capacity, g.stamp = size, edges + edges // 2 + 2 * size, 1
    g.nodes = <Node*>g.arena.take(size, sizeof(Node))
    g.links = <Link*>g.arena.take(size, sizeof(Link))
    g.marks = <int64_t*>g.arena.take(size, sizeof(int64_t))
    g.pool, g.heads = g.arena.indices(g.capacity), g.arena.indices(GRADES * size + 1)
    g.twins, g.hashes = g.arena.indices(size), g.arena.indices(size)
    memset(g.heads, -1, (GRADES * size + 1) * sizeof(index_t))
    memset(g.twins, -1, size * sizeof(index_t))
    if edges:
        memcpy(g.pool, &index[0], edges * sizeof(index_t))
    g.used = edges
    for i in range(size):
        g.nodes[i] = Node(start[i], start[i + 1] - start[i], 0, 1, 0, -1, 1)
        if g.nodes[i].count > dense:
            g.nodes[i].weight = g.nodes[i].count = 0
    for i in range(size - 1, -1, -1):
        if g.nodes[i].weight:
            for place in range(start[i], start[i + 1]):
                g.nodes[i].degree += g.nodes[index[place]].weight
            g.left += 1
            enlist(g, i, 0)
    return 0


cdef inline void enlist(Quotient g, index_t i, double joined) noexcept nogil:
    """The score is (d² - c²) / √weight, if c of the d neighbours are joined already."""
    cdef double degree = g.nodes[i].degree
    cdef double fill = max(degree * degree - joined * joined, 0.0) / sqrt(g.nodes[i].weight)
    cdef index_t bucket = <index_t>(GRADES * sqrt(fill)), head = g.heads[bucket]
    g.links[i] = Link(head, -2 - bucket)
    if head >= 0:
        g.links[head].previous = i
    g.heads[bucket], g.least = i, min(g.least, bucket)


cdef inline void delist(Quotient g, index_t i) noexcept nogil:
    cdef Link link = g.links[i]
    if link.previous >= 0:
        g.links[link.previous].following = link.following
    else:
        g.heads[-2 - link.previous] = link.following
    if link.following >= 0:
        g.links[link.following].previous = link.previous


cdef index_t take_least(Quotient g) noexcept nogil:
    while g.heads[g.least] < 0:
        g.least += 1
    cdef index_t pivot = g.heads[g.least]
    delist(g, pivot)
    return pivot


cdef double eliminate(Quotient g, index_t pivot) noexcept nogil:
    """Turn the pivot into an element; return the flops of its columns."""
    cdef Node* element = g.nodes + pivot
    cdef index_t k, before = g.left
    g.left -= element.weight
    element.weight = 0
    if g.used + g.size > g.capacity:
        compact(g)
    gather_clique(g, pivot)
    weigh_outsides(g, element)
    for k in range(element.start, element.start + element.count):
        update_variable(g, pivot, g.pool[k])
    for k in range(element.start, element.start + element.count):
        if g.nodes[g.pool[k]].weight:
            merge_twins(g, g.hashes[g.pool[k]])
    close_clique(g, element)
    g.stamp += g.size + 1
    cdef double below = element.degree, height = below + before - g.left
    return (height * height * height - below * below * below) / 3


cdef void gather_clique(Quotient g, index_t pivot) noexcept nogil:
    """List the pivot's neighbours at the end of the pool, and absorb its elements."""
    cdef Node* element = g.nodes + pivot
    cdef Node* old
    cdef index_t k, begin = g.used, middle = element.start + element.elements
    element.degree = 0
    for k in range(element.start, middle):
        old = g.nodes + g.pool[k]
        admit(g, element, old.start, old.start + old.count)
        old.outside = old.count = 0
    admit(g, element, middle, element.start + element.count)
    element.start, element.count = begin, g.used - begin


cdef inline void admit(Quotient g, Node* element, index_t begin, index_t end) noexcept nogil:
    cdef index_t k, i
    g.visits += end - begin
    for k in range(begin, end):
        i = g.pool[k]
        if g.nodes[i].weight > 0:
            element.degree += g.nodes[i].weight
            g.nodes[i].weight *= -1
            g.pool[g.used] = i
            g.used += 1
            delist(g, i)


cdef void weigh_outsides(Quotient g, const Node* element) noexcept nogil:
    cdef Node* nodes = g.nodes
    cdef const index_t* pool = g.pool
    cdef Node* other
    cdef Node variable
    cdef index_t k, place
    cdef int64_t stamp = g.stamp
    for k in range(element.start, element.start + element.count):
        variable = nodes[pool[k]]
        g.visits += 8 + variable.elements + 0.5 * variable.count
        for place in range(variable.start, variable.start + variable.elements):
            other = nodes + pool[place]
            if other.outside >= stamp:
                other.outside += variable.weight
            elif other.outside:
                other.outside = stamp + other.degree + variable.weight


cdef void update_variable(Quotient g, index_t pivot, index_t i) noexcept nogil:
    """Drop from i's list what the new element covers, and bound its degree outside that."""
    cdef Node* nodes = g.nodes
    cdef Node* variable = nodes + i
    cdef index_t* listed = g.pool + variable.start
    cdef index_t k, other, elements, count = 0
    cdef int64_t degree = 0, stamp = g.stamp
    cdef unsigned int code = 0
    cdef bint stays
    for k in range(variable.elements):
        other = listed[k]
        if nodes[other].outside > stamp:
            degree += nodes[other].outside - stamp
            listed[count], code, count = other, code + other, count + 1
        else:
            nodes[other].outside = nodes[other].count = 0
    elements = count
    for k in range(variable.elements, variable.count):
        other = listed[k]
        stays = nodes[other].weight > 0
        listed[count] = other
        degree += stays * nodes[other].weight
        code += stays * other
        count += stays
    if count == 0:  # all of its neighbours are the pivot's, so it goes with the pivot
        nodes[pivot].degree += variable.weight
        g.left += variable.weight
        variable.weight, variable.count, variable.parent = 0, 0, pivot
        return
    listed[count] = listed[elements]
    listed[elements] = pivot
    variable.elements, variable.count = elements + 1, count + 1
    variable.degree = <index_t>min(degree, variable.degree)
    g.hashes[i] = code % <unsigned int>g.size
    g.links[i].following = g.twins[g.hashes[i]]
    g.twins[g.hashes[i]] = i


cdef void merge_twins(Quotient g, index_t code) noexcept nogil:
    """Merge the variables of one chain that have the same list."""
    cdef index_t k, before, j, i = g.twins[code]
    g.twins[code] = -1
    while i >= 0 and g.links[i].following >= 0:
        g.mark += 1
        for k in range(g.nodes[i].start, g.nodes[i].start + g.nodes[i].count):
            g.marks[g.pool[k]] = g.mark
        before, j = i, g.links[i].following
        while j >= 0:
            g.visits += 2
            if g.nodes[j].count == g.nodes[i].count and is_all_marked(g, g.nodes + j):
                g.nodes[i].weight += g.nodes[j].weight
                g.nodes[j].weight, g.nodes[j].count, g.nodes[j].parent = 0, 0, i
                g.links[before].following = g.links[j].following
            else:
                before = j
            j = g.links[j].following
        i = g.links[i].following


cdef inline bint is_all_marked(Quotient g, const Node* variable) noexcept nogil:
    cdef index_t k
    for k in range(variable.start, variable.start + variable.count):
        if g.marks[g.pool[k]] != g.mark:
            return False
    return True


cdef void close_clique(Quotient g, Node* element) noexcept nogil:
    """Give the clique's variables their degrees and their buckets."""
    cdef Node* variable
    cdef index_t k, i, joined
    g.used = element.start
    for k in range(element.start, element.start + element.count):
        i = g.pool[k]
        variable = g.nodes + i
        if variable.weight:
            variable.weight *= -1
            joined = element.degree - variable.weight
            variable.degree = min(variable.degree + joined, g.left - variable.weight)
            enlist(g, i, joined)
            g.pool[g.used] = i
            g.used += 1
    element.count, element.outside = g.used - element.start, 1


cdef void compact(Quotient g) noexcept nogil:
    """Close the gaps in the pool. For the while, each list begins with its owner's complement."""
    cdef Node* node
    cdef index_t i, first, place = 0, end = g.used
    for i in range(g.size):
        node = g.nodes + i
        if node.count:
            first = g.pool[node.start]
            g.pool[node.start], node.start = ~i, first
    g.used = 0
    while place < end:
        if g.pool[place] >= 0:
            place += 1
            continue
        node = g.nodes + ~g.pool[place]
        g.pool[place], node.start = node.start, g.used
        memmove(g.pool + g.used, g.pool + place, node.count * sizeof(index_t))
        g.used += node.count
        place += node.count
