"""The hash function of _hashing.pxd, on arrays."""

import numpy as np


def hashes(const uint64_t[::1] keys):
    cdef uint64_t[::1] result = np.empty(keys.shape[0], np.uint64)
    cdef Py_ssize_t k
    for k in range(keys.shape[0]):
        result[k] = mixed(mixed(keys[k] + 1))
    return np.asarray(result)
