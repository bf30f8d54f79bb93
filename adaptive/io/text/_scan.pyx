"""Numbers and names, as both scanners need them."""

import re

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from cpython.conversion cimport PyOS_string_to_double
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcmp, memcpy

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault

cdef enum:
    MAX_NUMBER = 2000   # characters; any float written out in full has fewer
    SAFE_DIGITS = 15    # decimals this short have distinct floats
    SAFE_POWER = 22     # the last power of ten that is a float

cdef double POWERS[SAFE_POWER + 1]
POWERS[:] = [float(10**k) for k in map(int, range(SAFE_POWER + 1))]

# Differs from run to run, so that no file can be made of names that collide.
cdef uint64_t SEED = <uint64_t><int64_t>hash(b"names")

# A number is mantissa * 10^exponent, provided that digits <= SAFE_DIGITS.
cdef struct Decimal:
    uint64_t mantissa
    int64_t exponent
    int digits          # from the first to the last that is not zero


cdef int scan_number(const char* text, const char* start, bint fortran, Entry* entry) except -1:
    cdef Decimal number = Decimal(0, 0, 0)
    cdef const char* end
    entry.at = start - text
    entry.size = 0
    if not (is_digit(start[0]) or (start[0] == b"." and is_digit(start[1]))):
        entry.value = INFINITY
        return 8 if begins(start, b"infinity") else 3 if begins(start, b"inf") else 0
    end = _scan_exponent(_scan_digits(start, &number), fortran, &number)
    if end - start > MAX_NUMBER:
        raise Fault(entry.at, f"a number has more than {<int>MAX_NUMBER} characters")
    if number.digits == 0:
        entry.value = 0.0
    elif number.digits > SAFE_DIGITS or not -SAFE_POWER <= number.exponent <= SAFE_POWER:
        _convert_in_full(Word(start, end - start), number.digits, entry)
    # Clinger's fast path: both operands are exact, so the one operation rounds correctly.
    elif number.exponent < 0:
        entry.value = <double>number.mantissa / POWERS[-number.exponent]
    else:
        entry.value = <double>number.mantissa * POWERS[number.exponent]
    return end - start


cdef int scan_quotient(const char* text, const char* start, Entry* entry) except -1:
    cdef int size = scan_number(text, start, False, entry)
    if start[size] != b"/" or not is_digit(start[size + 1]):
        return size
    cdef Entry divisor
    cdef int whole = size + 1 + scan_number(text, start + size + 1, False, &divisor)
    top, below = start[:size], start[size + 1:whole]
    if not (top.isdigit() and below.isdigit()):
        return size
    if divisor.value == 0:
        raise Fault(entry.at, f"{quote(start[:whole])} divides by zero")
    if entry.value == INFINITY or divisor.value == INFINITY:
        raise Fault(entry.at, f"{quote(start[:whole])} is out of the range of floats")
    entry.value, entry.size = int(top) / int(below), whole
    return whole


cdef inline const char* _scan_digits(const char* p, Decimal* number) noexcept:
    # Zeros wait for a later digit, so that 4.000000000000e+00 has one digit and not thirteen.
    cdef int zeros = 0
    cdef bint after_point = False
    while is_digit(p[0]) or (p[0] == b"." and not after_point):
        number.exponent -= after_point
        if p[0] == b".":
            after_point = True
        elif p[0] == b"0":
            zeros += number.digits > 0
        else:
            number.digits += zeros + 1
            while zeros:
                number.mantissa *= 10
                zeros -= 1
            number.mantissa = 10 * number.mantissa + (p[0] - c"0")
        p += 1
    number.exponent += zeros
    return p


cdef inline const char* _scan_exponent(const char* letter, bint fortran, Decimal* number) noexcept:
    cdef const char* p = letter + 1
    cdef int64_t exponent = 0
    if not (begins(letter, b"e") or (fortran and begins(letter, b"d"))):
        return letter
    if p[0] == b"+" or p[0] == b"-":
        p += 1
    if not is_digit(p[0]):
        return letter
    while is_digit(p[0]):
        exponent = min(10 * exponent + (p[0] - c"0"), 1000000)
        p += 1
    number.exponent += -exponent if letter[1] == b"-" else exponent
    return p


cdef int _convert_in_full(Word word, int digits, Entry* entry) except -1:
    # Python's conversion rounds correctly and, unlike strtod, ignores the locale.
    cdef char copy[MAX_NUMBER + 1]
    cdef int k
    for k in range(word.size):
        copy[k] = c"e" if begins(word.start + k, b"d") else word.start[k]
    copy[word.size] = 0
    entry.value = PyOS_string_to_double(copy, NULL, NULL)
    if entry.value == 0.0:
        raise Fault(entry.at, f"{quote(spelling(word))} is too small for a floating-point number")
    if entry.value >= 1e300:
        entry.value = INFINITY
    elif digits > SAFE_DIGITS or entry.value < 1e-307:  # subnormal floats hold fewer digits
        entry.size = word.size
    return 0


cdef str not_a_number(bytes word):
    if re.match(rb"[-+]?[\d.]*,\d", word):
        return f"{quote(word)} has a comma: write a decimal point, and no thousands separator"
    if re.fullmatch(rb"(?i)[-+]?nan", word):
        return f"{quote(word)} (NaN) is not a number"
    return f"expected a number, not {quote(word)}"


cdef int append(bytearray entries, const Entry* entry) except -1:
    cdef Py_ssize_t used = len(entries)
    PyByteArray_Resize(entries, used + sizeof(Entry))
    memcpy(PyByteArray_AS_STRING(entries) + used, entry, sizeof(Entry))
    return 0


def gather(bytes text, const int[:] at, const int[:] size):
    """Return the given pieces of the text, each followed by a blank."""
    cdef Py_ssize_t k, used = 0
    cdef const char* source = text
    for k in range(at.shape[0]):
        used += size[k] + 1
    cdef bytearray words = bytearray(b" ") * used
    cdef char* target = PyByteArray_AS_STRING(words)
    for k in range(at.shape[0]):
        memcpy(target, source + at[k], size[k])
        target += size[k] + 1
    return bytes(words)


cdef inline unsigned int _hash(Word word) noexcept:
    cdef uint64_t code = SEED
    cdef int k
    for k in range(word.size):
        code = (code ^ <unsigned char>word.start[k]) * 0x9E3779B97F4A7C15ULL
    return ((code ^ (code >> 32)) * 0x9E3779B97F4A7C15ULL) >> 32


cdef class Names:
    """A hash table with linear probing, at most half full, whose keys point into the text."""

    def __cinit__(self, bytes text not None):
        self.owner = text
        self.text = text
        self.mask = 7
        self._grow()

    def __dealloc__(self):
        PyMem_Free(self.words)
        PyMem_Free(self.slots)

    def strings(self):
        """Return the names in order."""
        cdef int k
        return [self.words[k].start[:self.words[k].size].decode() for k in range(self.count)]

    def offset(self, int index):
        """Return where in the text a name was added."""
        if not 0 <= index < self.count:
            raise IndexError(index)
        return self.words[index].start - self.text

    cdef int find(self, Word word) noexcept:
        return self._slot(word, _hash(word)).index - 1

    cdef int add(self, Word word) except -1:
        cdef unsigned int code = _hash(word)
        cdef Slot* slot = self._slot(word, code)
        if slot.index:
            return slot.index - 1
        if word.size > MAX_NAME:
            raise Fault(word.start - self.text, f"a name is longer than {<int>MAX_NAME} bytes")
        self.words[self.count] = word
        self.count += 1
        slot[0] = Slot(code, self.count)
        if 2 * <size_t>self.count > self.mask:
            self._grow()
        return self.count - 1

    cdef Slot* _slot(self, Word word, unsigned int code) noexcept:
        cdef size_t k = code & self.mask
        cdef Word* held
        while self.slots[k].index:
            if self.slots[k].code == code:
                held = &self.words[self.slots[k].index - 1]
                if held.size == word.size and memcmp(held.start, word.start, word.size) == 0:
                    break
            k = (k + 1) & self.mask
        return &self.slots[k]

    cdef int _grow(self) except -1:
        cdef size_t old, k, mask = 2 * self.mask + 1
        cdef Word* words = <Word*>PyMem_Realloc(self.words, (self.mask + 1) * sizeof(Word))
        if words == NULL:
            raise MemoryError
        self.words = words
        cdef Slot* slots = <Slot*>PyMem_Calloc(mask + 1, sizeof(Slot))
        if slots == NULL:
            raise MemoryError
        for old in range(self.mask + 1 if self.count else 0):
            if self.slots[old].index:
                k = self.slots[old].code & mask
                while slots[k].index:
                    k = (k + 1) & mask
                slots[k] = self.slots[old]
        PyMem_Free(self.slots)
        self.slots = slots
        self.mask = mask
        return 0
