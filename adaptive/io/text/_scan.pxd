# What the MPS and LP scanners share. Their text is UTF-8 and ends at its only NUL.

cdef enum:
    MAX_NAME = 10000    # bytes

cdef struct Word:
    const char* start
    int size

# A number and its place in the model. `entries.ENTRY` is the same record for numpy.
cdef struct Entry:
    double value
    int row
    int column
    int at      # offset of the digits in the text, after any sign
    int size    # their length if `value` does not determine them, otherwise 0

cdef struct Slot:
    unsigned int code
    int index   # of the name, plus 1; 0 marks a free slot


# Numbers the distinct words of a text in the order in which they are added.
cdef class Names:
    cdef readonly int count
    cdef const char* text
    cdef bytes owner
    cdef Word* words
    cdef Slot* slots
    cdef size_t mask

    # The index of a word, or -1.
    cdef int find(self, Word word) noexcept
    # The index of a word, which is `count - 1` if it is new.
    cdef int add(self, Word word) except -1
    cdef Slot* _slot(self, Word word, unsigned int code) noexcept
    cdef int _grow(self) except -1


# Reads the unsigned number or infinity at `start` into `value`, `at` and `size` of the entry.
# Returns its length, or 0 if there is none. With `fortran`, D is an exponent letter too.
cdef int scan_number(const char* text, const char* start, bint fortran, Entry* entry) except -1

# Likewise without `fortran`, but p/q of two whole numbers is one number too.
cdef int scan_quotient(const char* text, const char* start, Entry* entry) except -1

cdef int append(bytearray entries, const Entry* entry) except -1

cdef str not_a_number(bytes word)


cdef inline bint is_blank(char c) noexcept:
    return c == b" " or c == b"\t" or c == b"\f" or c == b"\v"


cdef inline bint ends_line(char c) noexcept:
    return c == b"\n" or c == 0


cdef inline bint is_digit(char c) noexcept:
    return b"0" <= c <= b"9"


cdef inline const char* skip_blanks(const char* p) noexcept:
    while is_blank(p[0]):
        p += 1
    return p


cdef inline bytes spelling(Word word):
    return word.start[:word.size]


# Whether the text at `p` begins with `letters`, which are given in lower case, in either case.
cdef inline bint begins(const char* p, const char* letters) noexcept:
    while letters[0] and (p[0] | 32) == letters[0]:
        p += 1
        letters += 1
    return letters[0] == 0
