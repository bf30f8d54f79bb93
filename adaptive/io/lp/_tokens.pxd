# The tokens of the CPLEX LP format. Inline, so that they are compiled into the scanner.

from adaptive.io.text._scan cimport (
    Entry, Word, begins, ends_line, is_blank, is_digit, scan_number, scan_quotient, skip_blanks,
)

cdef enum Kind:
    END, NAME, LABEL, NUMBER, PLUS, MINUS, AT_MOST, AT_LEAST, EQUAL, TIMES, ARROW, OTHER

cdef struct Token:
    Kind kind
    Word word               # of a label, without the colon
    const char* next        # where the search for the next token starts
    int indent              # -1 unless the token is the first of its line
    Entry number
    const char* marks       # NULL, or the result of `spaced.whole_words`


# Moves to the token that follows.
cdef inline int next_token(const char* text, Token* token) except -1:
    cdef const char* start = skip_space(text, token)
    if is_whole_word(text, start, token):
        _take_whole_word(start, token.marks[start - text] == b":", token)
        return 0
    cdef const char* end = _label_end(start) if token.indent >= 0 else start
    if end > start:
        token.kind = LABEL
    else:
        end = _classify(text, start, token)
    token.word = Word(start, end - start)
    token.next = end
    if (token.kind == NAME or token.kind == LABEL) and skip_blanks(end)[0] == b":":
        token.kind = LABEL
        token.next = skip_blanks(end) + 1
    return 0


cdef inline bint is_whole_word(const char* text, const char* start, Token* token) noexcept:
    return token.marks != NULL and token.marks[start - text] != 0


cdef inline void _take_whole_word(const char* start, bint is_label, Token* token) noexcept:
    token.kind = LABEL if is_label else NAME
    token.next = word_end(start)
    while is_label and (token.next - 1)[0] != b":":
        token.next -= 1
    token.word = Word(start, token.next - start - is_label)


cdef inline const char* word_end(const char* p) noexcept:
    while not (is_blank(p[0]) or ends_line(p[0])):
        p += 1
    return p


cdef inline const char* skip_space(const char* text, Token* token) noexcept:
    cdef const char* p = token.next
    cdef const char* line = text if p == text else NULL
    while True:
        p = skip_blanks(p)
        if p[0] == b"\\":
            while not ends_line(p[0]):
                p += 1
        if p[0] != b"\n":
            token.indent = -1 if line == NULL else p - line
            return p
        p += 1
        line = p


# A label that opens a line may hold what a name may not, as in `1:`, `7(a):` or `co2-cap:`.
cdef inline const char* _label_end(const char* start) noexcept:
    cdef const char* p = start + (start[0] == b"(")
    while not (is_blank(p[0]) or ends_line(p[0]) or p[0] in b":<=>\\[(+"):
        p += 1
    if skip_blanks(p)[0] == b":":
        return p
    while not (is_blank(p[0]) or ends_line(p[0]) or p[0] in b":<=>\\"):
        p += 1
    return p if p[0] == b":" and (is_blank(p[1]) or ends_line(p[1])) else start


cdef inline const char* _classify(const char* text, const char* p, Token* token) except NULL:
    cdef const char* end
    if is_digit(p[0]) or (p[0] == b"." and is_digit(p[1])):
        token.kind = NUMBER
        return p + scan_quotient(text, p, &token.number)
    if _ends_name(p[0]) or p[0] in b"[](),;./":
        return p + _operator(p, token)
    end = name_end(p)
    if end == NULL or (end - 1)[0] in b",;" or (end - p == 3 and begins(p, b"nan")):
        token.kind = OTHER
        return p + 1
    token.kind = NAME
    if begins(p, b"inf") and scan_number(text, p, False, &token.number) == end - p:
        token.kind = LABEL if skip_blanks(end)[0] == b":" else NUMBER
    return end


cdef inline int _operator(const char* p, Token* token) noexcept:
    if p[0] == 0:
        token.kind = END
        return 0
    if p[0] == b"-" and p[1] == b">":
        token.kind = ARROW
        return 2
    if p[0] == b"<" or (p[0] == b"=" and p[1] == b"<"):
        token.kind = AT_MOST
    elif p[0] == b">" or (p[0] == b"=" and p[1] == b">"):
        token.kind = AT_LEAST
    elif p[0] == b"=":
        token.kind = EQUAL
    else:
        token.kind = PLUS if p[0] == b"+" else MINUS if p[0] == b"-" else OTHER
        if p[0] == b"*":
            token.kind = TIMES
        return 1
    return 1 + (p[1] == b"=" or (p[0] == b"=" and token.kind != EQUAL))


cdef inline bint _ends_name(char c) noexcept:
    return is_blank(c) or ends_line(c) or c in b"+-<=>:\\*^"


# Operators between brackets belong to the name, as in x[-1]. NULL if a bracket stays open.
cdef inline const char* name_end(const char* p) noexcept:
    cdef int depth = 0
    while not _ends_name(p[0]) or (depth > 0 and not (is_blank(p[0]) or ends_line(p[0]))):
        depth += (p[0] in b"[(") - (p[0] in b"])")
        p += 1
    if depth > 0:
        return NULL
    return p
