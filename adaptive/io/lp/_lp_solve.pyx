"""The statements of lp_solve's LP language, turned into entries."""

import re

cimport cython
from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.string cimport strstr

from adaptive.io.text._scan cimport (
    MAX_NAME, Entry, Names, Word, append, begins, ends_line, is_blank, is_digit, not_a_number,
    scan_number, scan_quotient, spelling,
)

from adaptive.core.text import quote
from adaptive.io.text.conditions import HIGHER_ORDER
from adaptive.io.text.messages import Fault

cdef enum Kind:
    END, NAME, NUMBER, PLUS, MINUS, TIMES, COLON, COMMA, SEMICOLON, AT_MOST, AT_LEAST, EQUAL, OTHER

cdef struct Token:
    Kind kind
    Word word
    Entry number

# What stands on one side of a relation: a run of the statement's entries.
cdef struct Side:
    int first
    int end
    int variables

cdef enum:
    OBJECTIVE = -1  # as a row
    CONSTANT = -1   # as a column
    HAS_LOWER = 1
    HAS_UPPER = 2

cdef dict SET_KINDS = {b"sos": 0, b"sos1": 1, b"sos2": 2}  # with 0, each set states its own
cdef str NO_SET = "expected a set such as `name: x:1, y:2;`: bounds and rows come before the sets"


cdef inline bint _is_relation(Kind kind) noexcept:
    return kind == AT_MOST or kind == AT_LEAST or kind == EQUAL


cdef inline int _limits_set(Kind relation, bint mirrored) noexcept:
    if relation == EQUAL:
        return HAS_LOWER | HAS_UPPER
    return HAS_UPPER if (relation == AT_MOST) != mirrored else HAS_LOWER


cdef inline bint _opens_name(char c) noexcept:
    return b"a" <= (c | 32) <= b"z" or c == b"_" or <unsigned char>c >= 128


cdef inline bint _opens_comment(const char* p) noexcept:
    return p[0] == b"/" and p[1] in b"/*"


cdef const char* _name_end(const char* p) noexcept:
    cdef int depth = 0
    while not _opens_comment(p) and (
        _opens_name(p[0]) or is_digit(p[0]) or p[0] in b"[]{}/.&#$%~'@^"
        or (depth > 0 and p[0] == b",")
    ):
        depth += (p[0] == b"[") - (p[0] == b"]")
        p += 1
    return p


# A name may end in a part between angle brackets, as in q<a>.
cdef inline const char* _suffix_end(const char* p) noexcept:
    if p[0] != b"<":
        return p
    cdef const char* end = _name_end(p + 1)
    return end + 1 if end > p + 1 and end[0] == b">" else p


cdef int _operator(const char* p, Token* token) noexcept:
    if p[0] in b"<>":
        token.kind = AT_MOST if p[0] == b"<" else AT_LEAST
        return 1 + (p[1] == b"=")
    if p[0] == b"=":
        token.kind = AT_MOST if p[1] == b"<" else AT_LEAST if p[1] == b">" else EQUAL
        return 1 + (token.kind != EQUAL)
    token.kind = (
        PLUS if p[0] == b"+" else MINUS if p[0] == b"-" else TIMES if p[0] == b"*"
        else COLON if p[0] == b":" else COMMA if p[0] == b"," else SEMICOLON if p[0] == b";"
        else END if p[0] == 0 else OTHER
    )
    return token.kind != END


@cython.final
cdef class LpSolveScanner:
    """A limit is the sum of its entries. A bound's `row` is its place among the `factors`."""

    cdef readonly Names columns
    cdef readonly list labels           # the name, the row and the offset of each
    cdef readonly bytearray terms, constant, row_lower, row_upper, lower, upper, factors  # entries
    cdef readonly bytearray integers, binaries, free                                      # entries
    cdef readonly bytearray semis, semi_integers, members                                 # entries
    cdef readonly list sets             # the kind and the name of each
    cdef readonly bytearray limited     # for each row, which of its limits are set
    cdef bytearray statement            # its entries, before they are given a meaning
    cdef readonly bint is_signed        # by lp_solve, as a file that it wrote
    cdef dict lists, first_rows         # by keyword, and by label
    cdef bytes owner
    cdef const char* text
    cdef object notes
    cdef Token token

    def __init__(self, bytes text not None, notes, bint is_signed):
        self.is_signed = is_signed
        self.owner = text
        self.text = text
        self.notes = notes
        self.columns, self.labels, self.first_rows = Names(text), [], {}
        self.terms, self.constant, self.statement = bytearray(), bytearray(), bytearray()
        self.row_lower, self.row_upper, self.limited = bytearray(), bytearray(), bytearray()
        self.lower, self.upper, self.factors = bytearray(), bytearray(), bytearray()
        self.integers, self.binaries, self.free = bytearray(), bytearray(), bytearray()
        self.semis, self.semi_integers, self.members = bytearray(), bytearray(), bytearray()
        self.sets = []
        self.lists = {
            b"int": self.integers, b"integer": self.integers,
            b"bin": self.binaries, b"binary": self.binaries,
            b"free": self.free, b"sin": self.semi_integers,
            **dict.fromkeys((b"sec", b"semi", b"semis", b"semi-continuous"), self.semis),
        }

    def open(self, int at):
        """Return the offset of the objective, from `at` on, and its label, which may be empty."""
        self.token.word = Word(self.text + at, 0)
        self._advance()
        at = self._offset()
        if self.token.kind == END:
            raise Fault(None, "the file holds only comments")
        return at, spelling(self._label())

    def read(self):
        """Read the objective's terms, and all that follows."""
        self._objective()
        while self.token.kind != END:
            if self.token.kind == SEMICOLON:
                self._advance()
            elif not self._declaration():
                self._constraint()

    cdef int _next(self, Token* token) except -1:
        cdef const char* p = self._skip_space(token.word.start + token.word.size)
        cdef int size
        if is_digit(p[0]) or (p[0] == b"." and is_digit(p[1])):
            token.kind = NUMBER
            size = scan_quotient(self.text, p, &token.number)
            # Otherwise 1.000.000 would be a sum.
            if p[size] == b".":
                raise Fault(p - self.text, not_a_number(p[:min(_name_end(p + size) - p, 200)]))
        elif _opens_name(p[0]):
            size = _suffix_end(_name_end(p)) - p
            if size == 4 and begins(p, b"semi") and begins(p + 4, b"-continuous"):
                size = 15 if _name_end(p + 5) == p + 15 else 4
            token.kind = OTHER if size == 3 and begins(p, b"nan") else NAME
            if begins(p, b"inf") and scan_number(self.text, p, False, &token.number) == size:
                token.kind = NUMBER
        else:
            size = _operator(p, token)
        token.word = Word(p, size)
        return 0

    cdef const char* _skip_space(self, const char* p) except NULL:
        cdef const char* end
        while True:
            while is_blank(p[0]) or p[0] == b"\n":
                p += 1
            if not _opens_comment(p):
                return p
            if p[1] == b"/":
                while not ends_line(p[0]):
                    p += 1
            else:
                end = strstr(p + 2, b"*/")
                if end == NULL:
                    raise Fault(p - self.text, "a comment is never closed: is the file truncated?")
                p = end + 2

    cdef inline int _advance(self) except -1:
        return self._next(&self.token)

    cdef inline int _offset(self) noexcept:
        return self.token.word.start - self.text

    cdef Kind _following(self) except *:
        cdef Token ahead = self.token
        self._next(&ahead)
        return ahead.kind

    cdef int _unexpected(self, str expected) except -1:
        at = self._offset()
        if self.token.kind == END:
            raise Fault(at, f"the file ends early, so it may be truncated: {expected} is due")
        word = re.match(rb"(?s).[^\s;]*", self.owner[at:at + 200])[0]
        if word.startswith((b"*", b"^")):
            raise Fault(at, "quadratic terms are not supported: * is for a number and a variable")
        if re.match(rb"(?i),\d|nan\b", word):
            before = re.search(rb"[\d.]*\Z", self.owner[max(at - 40, 0):at])[0]
            raise Fault(at, not_a_number(before + word))
        raise Fault(at, f"expected {expected}, not {quote(word)}")

    cdef int _end_statement(self) except -1:
        if self.token.kind != SEMICOLON:
            self._unexpected("a semicolon")
        PyByteArray_Resize(self.statement, 0)
        return self._advance()

    cdef Word _label(self) except *:
        """Pass a label and return it; without one, return an empty word."""
        cdef Word word = self.token.word
        if self.token.kind != NAME or self._following() != COLON:
            return Word(word.start, 0)
        self._advance()
        self._advance()
        return word

    cdef inline Entry* _entries(self) noexcept:
        return <Entry*>PyByteArray_AS_STRING(self.statement)

    cdef Side _side(self) except *:
        cdef int first = len(self.statement) // sizeof(Entry)
        cdef Side side = Side(first, first, 0)
        while self.token.kind in (PLUS, MINUS, NUMBER, NAME):
            if side.end > first and self.token.kind in (NUMBER, NAME):
                kind = "there is no sign before {}, so it is added"
                self.notes.add(self._offset(), kind, spelling(self.token.word))
            side.variables += self._term()
            side.end += 1
        return side

    cdef int _term(self) except -1:
        """Return whether the term has a variable."""
        cdef Entry entry = Entry(1.0, 0, CONSTANT, 0, 0)
        while self.token.kind in (PLUS, MINUS):
            entry.value *= -1.0 if self.token.kind == MINUS else 1.0
            self._advance()
        entry.at = self._offset()
        if self.token.kind == NUMBER:
            entry.value *= self.token.number.value
            entry.size = self.token.number.size
            self._advance()
            if self.token.kind == TIMES and self._following() == NAME:
                self._advance()
        elif self.token.kind != NAME:
            self._unexpected("a number or a variable")
        if self.token.kind == NAME:
            entry.column = self.columns.add(self.token.word)
            self._advance()
        append(self.statement, &entry)
        return entry.column != CONSTANT

    cdef Side _needed_side(self) except *:
        cdef Side side = self._side()
        if side.end == side.first:
            self._unexpected("a number or a variable")
        return side

    cdef Kind _relation(self) except END:
        cdef Kind kind = self.token.kind
        if not _is_relation(kind):
            self._unexpected("an operator (<=, >= or =)")
        self._advance()
        return kind

    cdef int _copy(self, Side side, bint variables, double sign, int row, bytearray to) except -1:
        """Copy the terms of a side, or its constants."""
        cdef Entry entry
        cdef int k
        for k in range(side.first, side.end):
            entry = self._entries()[k]
            if (entry.column != CONSTANT) == variables:
                entry.value, entry.row, entry.column = sign * entry.value, row, max(entry.column, 0)
                append(to, &entry)
        return 0

    cdef int _objective(self) except -1:
        cdef Side side = self._side()
        self._copy(side, True, 1.0, OBJECTIVE, self.terms)
        self._copy(side, False, 1.0, OBJECTIVE, self.constant)
        return self._end_statement()

    cdef int _declaration(self) except -1:
        """Return whether there was one. No keyword is reserved: `int + y >= 2` is a row."""
        if self.token.kind != NAME or self._following() not in (NAME, SEMICOLON):
            return False
        keyword = spelling(self.token.word).lower()
        if keyword in SET_KINDS:
            self._advance()
            while self.token.kind == NAME and not self._opens_declaration():
                self._set(SET_KINDS[keyword])
            return True
        if keyword.startswith(b"sos") and keyword[3:].isdigit():
            raise Fault(self._offset(), HIGHER_ORDER)
        if keyword not in self.lists:
            return False
        cdef Entry entry
        self._advance()
        while self.token.kind in (NAME, COMMA):
            if self.token.kind == NAME:
                entry = Entry(1.0, 0, self.columns.add(self.token.word), self._offset(), 0)
                append(self.lists[keyword], &entry)
            self._advance()
        self._end_statement()
        return True

    cdef bint _opens_declaration(self) except -1:
        keyword = spelling(self.token.word).lower()
        is_keyword = keyword in self.lists or keyword in SET_KINDS
        return is_keyword and self._following() in (NAME, SEMICOLON)

    cdef int _set(self, int kind) except -1:
        """Read `name: x:5, y:9 <= 2;`, whose last number is the kind. The name may be left out."""
        cdef int at = self._offset(), size = 0
        cdef double weight = 0.0
        name = self._set_name()
        while self.token.kind in (NAME, COMMA):
            if self.token.kind == COMMA:
                self._advance()
            else:
                size += 1
                weight = self._member(size, weight)
        if size == 0 or self.token.kind not in (AT_MOST, SEMICOLON):
            raise Fault(at, NO_SET)
        if size == 1 and self.token.kind == AT_MOST:
            if kind:
                raise Fault(at, NO_SET)
            if not name:
                self.notes.add(at, "after sos this is a set with one member, and not a bound")
        self.sets.append((self._set_kind(kind, at), name))
        return self._end_statement()

    cdef str _set_name(self):
        """Pass `name:` or `name::`. With a number after its colon, the word is a member."""
        cdef Token first = self.token
        name = spelling(self._label()).decode()
        if self.token.kind == COLON:
            self._advance()
        elif self.token.kind != NAME:
            self.token = first
            return ""
        return name

    cdef double _member(self, int place, double previous) except? -1:
        """Return its weight. lp_solve omits one that follows the previous, but reads the place."""
        cdef Entry entry = Entry(place, len(self.sets), 0, self._offset(), 0)
        name = spelling(self.token.word)
        entry.column = self.columns.add(self.token.word)
        self._advance()
        if self.token.kind == COLON:
            entry.value = self._number_after()
        elif self.is_signed and previous + 1 != place:
            entry.value = previous + 1
            kind = "{} gets the previous weight plus 1, as lp_solve writes but does not read it"
            self.notes.add(entry.at, kind, name)
        append(self.members, &entry)
        return entry.value

    cdef int _set_kind(self, int kind, int at) except -1:
        cdef double stated = kind
        if self.token.kind == AT_MOST:
            stated = self._number_after()
            if self.token.kind == COLON:  # a priority, which we do not use
                self._number_after()
        if stated > 2 and kind == 0:
            raise Fault(at, HIGHER_ORDER)
        if stated not in (1, 2) or kind not in (0, stated):
            cause = "a set may end in `<= 1` under sos1 and `<= 2` under sos2"
            raise Fault(at, cause + ", and must end in one of them under sos")
        return <int>stated

    cdef double _number_after(self) except? -1:
        """Pass a token, and return the number that follows it."""
        self._advance()
        cdef double sign = -1.0 if self.token.kind == MINUS else 1.0
        if self.token.kind in (PLUS, MINUS):
            self._advance()
        if self.token.kind != NUMBER:
            self._unexpected("a number")
        cdef double value = sign * self.token.number.value
        self._advance()
        return value

    cdef int _constraint(self) except -1:
        """State it as `main - other`, with one or two limits."""
        cdef Word label = self._label()
        if label.size and _is_relation(self.token.kind):
            return self._range(label)
        cdef int at = self._offset()
        cdef Side left = self._needed_side()
        cdef Kind relation = self._relation()
        cdef Side middle = self._needed_side()
        cdef bint mirrored = left.variables == 0 and middle.variables > 0
        cdef Side right = Side(0, 0, 0)
        if _is_relation(self.token.kind):
            mirrored = True
            if self._relation() != relation or relation == EQUAL:
                raise Fault(at, "a double inequality has <= twice, or >= twice")
            right = self._needed_side()
            if left.variables or right.variables:
                raise Fault(at, "a double inequality has all its variables in the middle")
        cdef Side main = middle if mirrored else left
        cdef Side other = left if mirrored else middle
        cdef Entry* factor = NULL if label.size or other.variables else self._only_term(main)
        cdef int row = self._new_bound(factor) if factor else self._new_row(label, main, other)
        mirrored ^= factor != NULL and factor.value < 0
        self._limit(row, factor != NULL, _limits_set(relation, mirrored), main, other)
        if right.end:
            self._limit(row, factor != NULL, _limits_set(relation, not mirrored), main, right)
        return self._end_statement()

    cdef Entry* _only_term(self, Side side) noexcept:
        """Return the term that makes an unnamed relation a bound, or NULL."""
        cdef Entry* entry = self._entries() + side.first
        if side.variables != 1:
            return NULL
        while entry.column == CONSTANT:
            entry += 1
        return entry if entry.value else NULL

    cdef int _new_bound(self, Entry* factor) except -1:
        append(self.factors, factor)
        return len(self.factors) // sizeof(Entry) - 1

    cdef int _new_row(self, Word label, Side main, Side other) except -1:
        cdef int row = len(self.limited)
        if label.size:
            if label.size > MAX_NAME:
                raise Fault(label.start - self.text, f"a name is longer than {<int>MAX_NAME} bytes")
            name = spelling(label).decode()
            self.labels.append((name, row, label.start - self.text))
            self.first_rows.setdefault(name, row)
        self.limited.append(0)
        self._copy(main, True, 1.0, row, self.terms)
        self._copy(other, True, -1.0, row, self.terms)
        return row

    cdef int _limit(self, int row, bint bound, int limits, Side main, Side other) except -1:
        if not bound:
            self.limited[row] |= limits
        if limits & HAS_LOWER:
            self._difference(row, main, other, self.lower if bound else self.row_lower)
        if limits & HAS_UPPER:
            self._difference(row, main, other, self.upper if bound else self.row_upper)
        return 0

    cdef int _difference(self, int row, Side main, Side other, bytearray to) except -1:
        cdef Py_ssize_t before = len(to)
        cdef Entry zero = Entry(0.0, row, 0, self._entries()[other.first].at, 0)
        self._copy(other, False, 1.0, row, to)
        self._copy(main, False, -1.0, row, to)
        return append(to, &zero) if len(to) == before else 0

    cdef int _range(self, Word label) except -1:
        """Read `row: <= 8`, which gives an earlier row its other limit."""
        cdef int at = label.start - self.text
        cdef int row = self._earlier_row(label)
        cdef int limits = _limits_set(self._relation(), False)
        cdef Side side = self._needed_side()
        if side.variables:
            raise Fault(at, "expected a number or a variable before the operator")
        if self.limited[row] & limits:
            raise Fault(at, f"row {quote(spelling(label))} has a limit on that side already")
        self._limit(row, False, limits, Side(0, 0, 0), side)
        return self._end_statement()

    cdef int _earlier_row(self, Word label) except -1:
        name = spelling(label).decode()
        if name in self.first_rows:
            return self.first_rows[name]
        if re.fullmatch(r"R[1-9]\d{0,9}", name) and int(name[1:]) <= len(self.limited):
            return int(name[1:]) - 1
        raise Fault(label.start - self.text, f"there is no earlier row {quote(name)} to limit")
