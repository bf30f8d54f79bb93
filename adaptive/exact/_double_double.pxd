# Numbers of about 31 digits, each the sum of two floats, with their residues modulo a prime.
# The floats give the sign, and the residue tells a true zero from what cancellation has left.

from libc.math cimport fma
from libc.stdint cimport uint64_t

cdef extern from *:
    """
    #define PRIME 4294967291ULL
    """
    const uint64_t PRIME  # a product of two residues fits in 64 bits


cdef struct Number:
    double high, low
    uint64_t residue


cdef inline Number normalized(double high, double low, uint64_t residue) noexcept nogil:
    cdef Number made
    made.high = high + low if residue else 0.0
    made.low = low - (made.high - high) if residue else 0.0
    made.residue = residue
    return made


cdef inline Number negated(Number a) noexcept nogil:
    return normalized(-a.high, -a.low, (PRIME - a.residue) % PRIME)


cdef inline Number plus(Number a, Number b) noexcept nogil:
    cdef double high = a.high + b.high, part = high - a.high
    cdef double lost = (a.high - (high - part)) + (b.high - part)
    return normalized(high, lost + a.low + b.low, (a.residue + b.residue) % PRIME)


cdef inline Number minus(Number a, Number b) noexcept nogil:
    return plus(a, negated(b))


cdef inline Number times(Number a, Number b) noexcept nogil:
    cdef double high = a.high * b.high
    cdef double low = fma(a.high, b.high, -high) + a.high * b.low + a.low * b.high
    return normalized(high, low, a.residue * b.residue % PRIME)


cdef inline Number inverse(Number a) noexcept nogil:
    """One Newton step from the float's inverse; the residue's is a^(p - 2), after Fermat."""
    cdef double high = 1.0 / a.high
    cdef uint64_t residue = 1, square = a.residue, exponent = PRIME - 2
    while exponent:
        if exponent & 1:
            residue = residue * square % PRIME
        square, exponent = square * square % PRIME, exponent >> 1
    return normalized(high, high * (fma(-a.high, high, 1.0) - a.low * high), residue)
