# The hash function of the searches for like lines.

from libc.stdint cimport uint64_t


cdef inline uint64_t mixed(uint64_t key) noexcept nogil:
    key = (key ^ (key >> 31)) * 0x9E3779B97F4A7C15ULL
    return key ^ (key >> 29)
