"""Zero-half cuts: half the sum of whole rows with even coefficients and an odd side, rounded.

The sums are found by elimination modulo 2, after Koster, Zymolka and Kutschka.
"""

cimport cython
from libc.stdint cimport uint64_t

from adaptive.integer.cuts._combination cimport Combination, plain_room
from adaptive.integer.cuts._knapsack cimport INSIDE
from adaptive.integer.cuts._separator cimport GOMORY, Separator, is_spent
from adaptive.sparse._types cimport index_t, lowest_bit

import numpy as np

cdef double MOST_LOSS = 0.95  # the cut is violated by half of what the loss lacks of 1
cdef enum:
    MOST_LINES = 2000  # rows, and likewise columns
    MOST_CUTS = 200
    MOST_EFFORT = 20000000


def cut_zero_half(Separator separator not None):
    cdef Parities parities = Parities(separator.base)
    if parities.rows.shape[0] and parities.columns.shape[0]:
        parities.fill()
        parities.eliminate()
        parities.cut(separator)
        separator.base.work += parities.effort / 10


@cython.final
cdef class Parities:
    # Each line of `bits` is a sum of rows. It has a bit for each column with an odd coefficient,
    # then one for each row in the sum, and last a word that says if the side is odd.
    cdef Combination base
    cdef index_t[::1] rows, columns  # the tightest first, and the farthest from a bound first
    cdef index_t[::1] bit_of  # by column, or -1
    cdef double[::1] loss  # by bit
    cdef uint64_t[:, ::1] bits
    cdef index_t first_row_bit, side_word
    cdef double effort  # words visited

    def __cinit__(self, Combination base):
        cdef index_t j, n = base.n
        cdef double[::1] rooms = np.zeros(n + base.m)
        self.base = base
        for j in range(n + base.m):
            if base.integer[j] and (j < n or has_odd_inner_column(base, j - n)):
                rooms[j] = max(plain_room(base, j), 1e-99)
        slacks, distances = np.asarray(rooms[n:]), np.asarray(rooms[:n])
        rows = np.flatnonzero((slacks > 0) & (slacks < MOST_LOSS))
        rows = rows[np.argsort(slacks[rows].round(6), kind="stable")[:MOST_LINES]]
        columns = np.flatnonzero(distances > INSIDE)
        columns = columns[np.argsort(-distances[columns], kind="stable")[:MOST_LINES]]
        self.rows, self.columns = rows.astype(np.int32), columns.astype(np.int32)
        self.loss = np.concatenate([distances[columns], slacks[rows]])
        self.first_row_bit, self.side_word = len(columns), self.loss.shape[0] // 64 + 1

    cdef int fill(self) except -1:
        """Each variable is measured from its nearest bound, which goes into the side."""
        cdef Combination base = self.base
        cdef index_t k, i, j, place
        self.bits = np.zeros((self.rows.shape[0], self.side_word + 1), np.uint64)
        self.bit_of = np.full(base.n, -1, np.int32)
        for k in range(self.columns.shape[0]):
            self.bit_of[self.columns[k]] = k
        for k in range(self.rows.shape[0]):
            i = self.rows[k]
            self.set_bit(k, self.first_row_bit + k)
            self.bits[k, self.side_word] = has_odd_origin(base, base.n + i)
            for place in range(base.rows.start[i], base.rows.end[i]):
                j = base.rows.index[place]
                if is_odd(base.rows.value[place]):
                    self.bits[k, self.side_word] ^= has_odd_origin(base, j)
                    if self.bit_of[j] >= 0:
                        self.set_bit(k, self.bit_of[j])
        return 0

    cdef inline void set_bit(self, index_t line, index_t bit) noexcept:
        self.bits[line, bit >> 6] |= 1ULL << (bit & 63)

    cdef inline bint has_bit(self, index_t line, index_t bit) noexcept:
        return self.bits[line, bit >> 6] >> (bit & 63) & 1

    cdef int eliminate(self) except -1:
        """Clear each column from all lines but one, by adding a tight line, which loses nothing."""
        cdef index_t bit, pivot, count = self.rows.shape[0]
        cdef unsigned char[::1] is_free = (
            np.asarray(self.loss[self.first_row_bit:]) < INSIDE
        ).view(np.uint8)
        for bit in range(self.first_row_bit):
            for pivot in range(count):
                if is_free[pivot] and self.has_bit(pivot, bit):
                    is_free[pivot] = False
                    self.clear_column(bit, pivot)
                    break
            if self.effort > MOST_EFFORT:
                break
        return 0

    cdef void clear_column(self, index_t bit, index_t pivot) noexcept:
        cdef index_t line, word, words = self.side_word + 1
        cdef uint64_t* target
        cdef const uint64_t* source = &self.bits[pivot, 0]
        self.effort += self.rows.shape[0]
        for line in range(self.rows.shape[0]):
            if line != pivot and self.has_bit(line, bit):
                target = &self.bits[line, 0]
                self.effort += words
                for word in range(words):
                    target[word] ^= source[word]

    cdef double total_loss(self, index_t line) noexcept:
        """A small charge for each row makes short sums come first."""
        cdef index_t word
        cdef uint64_t left
        cdef double total = 0.0 if self.bits[line, self.side_word] else 1.0
        for word in range(self.side_word):
            left = self.bits[line, word]
            while left and total < MOST_LOSS:
                total += self.loss[64 * word + lowest_bit(left)] + 1e-4
                left &= left - 1
        return total

    cdef int cut(self, Separator separator) except -1:
        cdef index_t line, k
        cdef double[::1] losses = np.empty(self.rows.shape[0])
        for line in range(self.rows.shape[0]):
            losses[line] = self.total_loss(line)
        for line in np.argsort(losses, kind="stable")[:MOST_CUTS].tolist():
            if losses[line] >= MOST_LOSS or is_spent(separator):
                break
            for k in range(self.rows.shape[0]):
                if self.has_bit(line, self.first_row_bit + k):
                    self.base.add_row(self.rows[k], 0.5)
            separator.cut_equation(1.0, GOMORY)
            self.base.clear_equation()
        return 0


cdef inline bint is_odd(double whole) noexcept:
    return -9e15 < whole < 9e15 and <long long>whole & 1


cdef inline bint has_odd_origin(Combination base, index_t j) noexcept:
    cdef bint is_lower = base.value[j] - base.lower[j] <= base.upper[j] - base.value[j]
    return is_odd(base.lower[j] if is_lower else base.upper[j])


cdef bint has_odd_inner_column(Combination base, index_t i) noexcept:
    cdef index_t place
    for place in range(base.rows.start[i], base.rows.end[i]):
        if is_odd(base.rows.value[place]) and plain_room(base, base.rows.index[place]) > INSIDE:
            return True
    return False
