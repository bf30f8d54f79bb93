"""The extreme rays of a cone, kept up as it is cut (the double description method).

Sets of rays and of cuts are Python's integers, used as bit sets.
"""

from libc.math cimport fabs

from adaptive.sparse._types cimport larger, lowest_bit

import numpy as np

cdef double ON = 1e-9  # a ray this near to a cut lies on it; both have entries of about 1
cdef object ONE = 1  # which shifts without overflow


cdef class Cone:
    """It starts as the orthant, whose sides are cuts 0 to dimension - 1."""

    cdef readonly object rays  # by slot; a free slot holds zeros
    cdef double[:, ::1] entries  # the same array
    cdef Py_ssize_t dimension
    cdef list cuts_of, rays_on, free
    cdef object alive

    def __init__(self, Py_ssize_t dimension):
        self.dimension = dimension
        self.entries = self.rays = np.eye(dimension)
        self.alive = (ONE << dimension) - 1
        self.cuts_of = [self.alive ^ (ONE << k) for k in range(dimension)]
        self.rays_on = self.cuts_of.copy()
        self.free = []

    def slots(self, cut=None):
        """Return the slots of all the rays, or of those on one cut."""
        return members(self.alive if cut is None else self.rays_on[cut])

    def is_facet(self, cut):
        """It is if no other cut holds all of its rays."""
        cdef object common = -1
        for slot in members(self.rays_on[cut]):
            common &= self.cuts_of[slot]
        return common == ONE << cut

    def cut(self, const double[:] normal):
        """Keep normal'ray >= 0; return the slots of the rays lost, and of the new ones."""
        cdef double[::1] heights = np.empty(self.entries.shape[0])
        cdef Py_ssize_t a, b
        lost, above, on = self.split(normal, heights)
        bit, new = ONE << len(self.rays_on), []
        for a in lost:
            for b in self.neighbours(a, above):
                ray = self.joined(a, heights[b], b, -heights[a])
                new.append((ray, self.cuts_of[a] & self.cuts_of[b] | bit))
        for a in lost:
            self.remove(a)
        self.rays_on.append(on)
        for a in members(on):
            self.cuts_of[a] |= bit
        return lost, [self.add(ray, cuts) for ray, cuts in new]

    cdef tuple split(self, const double[:] normal, double[::1] heights):
        """Fill in normal'ray; return the slots below the cut, and the sets above it and on it."""
        cdef Py_ssize_t k, slot, size = heights.shape[0] // 8 + 1
        cdef bytearray above = bytearray(size), on = bytearray(size)
        cdef unsigned char* above_bits = above
        cdef unsigned char* on_bits = on
        cdef double height
        if normal.shape[0] != self.dimension:
            raise ValueError("the normal must have the cone's dimension")
        lost = []
        for slot in range(heights.shape[0]):
            height = 0.0
            for k in range(self.dimension):
                height += self.entries[slot, k] * normal[k]
            heights[slot] = height
            above_bits[slot >> 3] |= (height > ON) << (slot & 7)
            on_bits[slot >> 3] |= (fabs(height) <= ON) << (slot & 7)
            if height < -ON:
                lost.append(slot)
        return lost, int.from_bytes(above, "little"), int.from_bytes(on, "little") & self.alive

    cdef list neighbours(self, Py_ssize_t slot, among):
        """Two rays span an edge if they share dimension - 2 cuts on which no third ray lies."""
        cdef list cuts = members(self.cuts_of[slot]), found = []
        cdef Py_ssize_t k
        # Entry k holds the rays that have missed at most k of the cuts so far.
        cdef list missing = [among] * (len(cuts) - self.dimension + 3)
        for cut in cuts:
            for k in reversed(range(len(missing))):
                missing[k] = missing[k] & self.rays_on[cut] | (missing[k - 1] if k else 0)
        for other in members(missing.pop() if missing else 0):
            shared = self.alive
            for cut in members(self.cuts_of[slot] & self.cuts_of[other]):
                shared &= self.rays_on[cut]
            if shared.bit_count() == 2:
                found.append(other)
        return found

    cdef list joined(self, Py_ssize_t a, double times_a, Py_ssize_t b, double times_b):
        """Return the sum of multiples of two rays, with a largest entry of 1."""
        cdef double entry, largest = 0.0
        cdef Py_ssize_t k
        ray = []
        for k in range(self.dimension):
            entry = times_a * self.entries[a, k] + times_b * self.entries[b, k]
            largest = larger(largest, fabs(entry))
            ray.append(entry)
        return [entry / largest for entry in ray]

    cdef int remove(self, Py_ssize_t slot) except -1:
        bit = ONE << slot
        for cut in members(self.cuts_of[slot]):
            self.rays_on[cut] ^= bit
        self.alive ^= bit
        self.entries[slot, :] = 0.0
        self.free.append(slot)

    cdef Py_ssize_t add(self, list ray, cuts) except -1:
        cdef Py_ssize_t k, slot, size = self.entries.shape[0]
        if not self.free:
            self.entries = self.rays = np.vstack([self.rays, np.zeros_like(self.rays)])
            self.cuts_of += [0] * size
            self.free = list(range(2 * size - 1, size - 1, -1))
        slot = self.free.pop()
        for k in range(self.dimension):
            self.entries[slot, k] = ray[k]
        bit = ONE << slot
        self.cuts_of[slot] = cuts
        self.alive |= bit
        for cut in members(cuts):
            self.rays_on[cut] |= bit
        return slot


cdef list members(bits):
    """Return the members of a set, the largest first."""
    cdef bytes packed = bits.to_bytes(bits.bit_length() // 8 + 1, "little")
    cdef const unsigned char* data = packed
    cdef unsigned char rest
    cdef Py_ssize_t k
    found = []
    for k in range(len(packed)):
        rest = data[k]
        while rest:
            found.append(8 * k + lowest_bit(rest))
            rest &= rest - 1
    found.reverse()
    return found
