"""The statements of a CPLEX LP file, turned into entries."""

import re

cimport cython
from libc.math cimport INFINITY

from adaptive.io.lp._tokens cimport (
    ARROW, AT_LEAST, AT_MOST, END, EQUAL, LABEL, MINUS, NAME, NUMBER, PLUS, TIMES, Kind, Token,
    is_whole_word, name_end, next_token, skip_space, word_end,
)
from adaptive.io.text._scan cimport (
    MAX_NAME, Entry, Names, Word, append, begins, ends_line, not_a_number, scan_number, skip_blanks,
    spelling,
)

from adaptive.core.text import quote
from adaptive.io.text.entries import as_entries
from adaptive.io.text.messages import Fault


cdef inline bint _is_relation(Kind kind) noexcept:
    return kind == AT_MOST or kind == AT_LEAST or kind == EQUAL


cdef inline bint _is_sign(Kind kind) noexcept:
    return kind == PLUS or kind == MINUS


cdef inline Kind _mirrored(Kind relation) noexcept:
    return AT_LEAST if relation == AT_MOST else AT_MOST if relation == AT_LEAST else EQUAL


cdef inline bint _is_free(Token* token) noexcept:
    return token.kind == NAME and token.word.size == 4 and begins(token.word.start, b"free")


cdef inline bint _is_set_kind(Token* token) noexcept:
    return token.kind == LABEL and skip_blanks(token.next)[0] == b":"


cdef inline bint _is_letter(char c) noexcept:
    return b"a" <= (c | 32) <= b"z" or c == b"_"


cdef bint _is_plain_name(Word word) noexcept:
    """Tell if the tokens give the word as one name, and no habit of typing changes it."""
    cdef const char* end = word.start + word.size
    cdef int k
    if not _is_letter(word.start[0]) or name_end(word.start) != end or (end - 1)[0] in b",;":
        return False
    for k in range(word.size):
        if <unsigned char>word.start[k] >= 128 or word.start[k] == b"/":
            return False
    return word.size != 3 or not begins(word.start, b"nan")


cdef bint _is_operator(Word word) noexcept:
    if word.size == 1:
        return word.start[0] in b"+-<=>"
    return word.size == 2 and word.start[0] in b"<>-" and word.start[1] in b"=>"


def odd_words(bytes text not None, int start, int rows_end):
    """Return, by offset, the words between blanks that are not one name, label or operator.

    A number counts only before `rows_end`, where it is neither a coefficient nor a right side.
    """
    cdef const char* base = text
    cdef Token token
    cdef Word word = Word(base + start, 0)
    cdef int sign
    cdef bint is_odd, follows_relation
    words = {}
    while True:
        follows_relation = word.size and word.start[0] in b"<=>" and _is_operator(word)
        token.next = word.start + word.size
        word.start = skip_space(base, &token)
        word.size = word_end(word.start) - word.start
        if word.size == 0:
            return words
        if _is_operator(word):
            continue
        sign = word.start[0] in b"+-"
        if scan_number(base, word.start + sign, False, &token.number) == word.size - sign:
            is_odd = not (sign or follows_relation) and word.start < base + rows_end
            is_odd &= not _is_letter(skip_blanks(word.start + word.size)[0])
        else:
            is_odd = not _is_plain_name(
                Word(word.start, word.size - (word.start[word.size - 1] == b":"))
            )
        if is_odd:
            words[word.start - base] = spelling(word)


@cython.final
cdef class LpScanner:
    """Each `read_` method takes statements up to the next section; `at` is where it stopped."""

    cdef readonly Names columns
    cdef readonly list labels           # the name, the row and the offset of each
    cdef readonly int row_count
    cdef readonly bytearray terms, constants, row_lower, row_upper, lower, upper    # entries
    cdef readonly bytearray free, members, indicators, thresholds     # entries
    cdef readonly list sets             # the kind and the name of each
    cdef bytes owner, marks
    cdef const char* text
    cdef object keyword, notes
    cdef Token token
    cdef int header_indent
    cdef bint in_objective

    def __init__(self, bytes text not None, keyword, notes, bytes marks):
        """`keyword(text, offset)` matches the words that open a section."""
        self.owner, self.marks = text, marks
        if marks is not None:
            self.token.marks = marks
        self.text = text
        self.keyword = keyword
        self.notes = notes
        self.columns = Names(text)
        self.labels, self.thresholds = [], bytearray()
        self.terms, self.constants = bytearray(), bytearray()
        self.row_lower, self.row_upper = bytearray(), bytearray()
        self.lower, self.upper, self.free = bytearray(), bytearray(), bytearray()
        self.members, self.indicators, self.sets = bytearray(), bytearray(), []
        self.seek(0)

    @property
    def at(self):
        return self.token.word.start - self.text

    def seek(self, int at):
        """Go to the first token from offset `at` on."""
        self.token.next = self.text + at
        self._advance()

    def open_section(self, int end):
        """Pass the header that runs from the current token to offset `end`."""
        self.header_indent = max(self.token.indent, 0)
        self.in_objective = False
        self.seek(end)

    def at_section(self):
        return bool(self._at_section())

    def read_objective(self, int row):
        """Read one objective, as the given row. It also ends at the label of another."""
        self.in_objective = True
        self._expression(row)
        if self.token.kind != LABEL and not self._at_section():
            self._unexpected("+, - or Subject To")

    def read_rows(self):
        while not self._at_section():
            self._row()

    def read_bounds(self):
        while not self._at_section():
            self._bound()

    def read_variables(self, bytearray entries not None, bint are_semi):
        """Read a list of names into entries of value 1. Xpress writes a semi as `x > 2`."""
        cdef Entry entry, threshold
        while not self._at_section():
            entry = Entry(1.0, 0, 0, self._offset(), 0)
            entry.column = self._variable()
            append(entries, &entry)
            if are_semi and self.token.kind == AT_LEAST:
                self._advance()
                self._value(&threshold)
                threshold.row, threshold.column = 0, entry.column
                append(self.thresholds, &threshold)

    def read_sets(self):
        """Read sets of the form `name: S1:: x:1 y:2`, whose name may be left out."""
        while not self._at_section():
            self._set_header()
            while self.token.kind == LABEL and not self._opens_set():
                self._member()

    cdef bint _opens_set(self) except -1:
        cdef Token ahead = self.token
        next_token(self.text, &ahead)
        return _is_set_kind(&self.token) or _is_set_kind(&ahead)

    cdef int _set_header(self) except -1:
        name = ""
        if self.token.kind == LABEL and not _is_set_kind(&self.token):
            name = spelling(self.token.word).decode()
            self._advance()
        kind = spelling(self.token.word).upper()
        if not _is_set_kind(&self.token) or kind not in (b"S1", b"S2"):
            self._unexpected("a set such as `name: S1:: x:1 y:2`, of the kind S1 or S2")
        self.sets.append((int(kind[1:]), name))
        self.token.next = skip_blanks(self.token.next) + 1
        return self._advance()

    cdef int _member(self) except -1:
        cdef Entry entry
        cdef int column = self.columns.add(self.token.word)
        self._advance()
        self._value(&entry)
        entry.row, entry.column = len(self.sets) - 1, column
        return append(self.members, &entry)

    cdef int _indicator(self) except -1:
        """Read `b = 1 ->`, if the row opens so."""
        cdef Token ahead = self.token
        cdef Entry entry
        cdef Kind kind
        for kind in (NAME, EQUAL, NUMBER):
            if ahead.kind != kind:
                return 0
            next_token(self.text, &ahead)
        if ahead.kind != ARROW:
            return 0
        cdef int column = self._variable()
        self._advance()
        self._value(&entry)
        entry.row, entry.column = self.row_count, column
        append(self.indicators, &entry)
        return self._advance()

    cdef inline int _advance(self) except -1:
        return next_token(self.text, &self.token)

    cdef inline int _offset(self) noexcept:
        return self.token.word.start - self.text

    cdef int _unexpected(self, str expected) except -1:
        at = self._offset()
        if self.token.kind == END:
            raise Fault(at, f"the file ends without End, so it may be truncated: {expected} is due")
        word = self.owner[at:at + 200].split()[0]
        if self.token.kind == ARROW:
            raise Fault(at, "an indicator row has the form `b = 1 -> terms <= number`, and no <->")
        if word.startswith((b"[", b"^", b"*")):
            raise Fault(at, f"quadratic terms ({quote(word)}) are not supported")
        if re.match(rb"(?i),\d|nan\b", word):
            before = re.search(rb"[\d.]*\Z", self.owner[max(at - 40, 0):at])[0]
            raise Fault(at, not_a_number(before + word))
        raise Fault(at, f"expected {expected}, not {quote(word)}")

    cdef int _at_section(self) except -1:
        """Return whether the token opens a section, or is the end of the text.

        No keyword is reserved. One that opens a line is a variable where the rest of the line
        goes on with it, or where it is known as one and indented further than the last header.
        """
        cdef Token after = self.token
        if self.token.kind != NAME or self.token.indent < 0:
            return self.token.kind == END
        if is_whole_word(self.text, self.token.word.start, &self.token):
            return False
        if skip_blanks(self.token.next)[0] in b"<=>":
            return False
        match = self.keyword(self.owner, self._offset())
        if match is None:
            return False
        if match.end() > self.token.next - self.text:
            return True
        next_token(self.text, &after)
        if after.indent < 0 and (_is_sign(after.kind) or _is_free(&after)):
            return self.in_objective and match.lastgroup == "rows"
        return self.token.indent <= self.header_indent or self.columns.find(self.token.word) < 0

    cdef int _variable(self) except -1:
        if self.token.kind != NAME:
            self._unexpected("a variable")
        cdef int column = self.columns.add(self.token.word)
        self._advance()
        return column

    cdef double _signs(self) except 0.0:
        cdef double sign = 1.0
        while _is_sign(self.token.kind):
            if self.token.kind == MINUS:
                sign = -sign
            self._advance()
        return sign

    cdef int _value(self, Entry* entry) except -1:
        cdef double sign = self._signs()
        if self.token.kind != NUMBER:
            self._unexpected("a number")
        entry[0] = self.token.number
        entry.value *= sign
        return self._advance()

    cdef Kind _relation(self) except END:
        cdef Kind kind = self.token.kind
        if not _is_relation(kind):
            self._unexpected("an operator (<=, >= or =)")
        self._advance()
        return kind

    cdef int _expression(self, int row) except -1:
        if self.token.kind == NUMBER or (self.token.kind == NAME and not self._at_section()):
            self._term(row)
        while _is_sign(self.token.kind):
            self._term(row)
        return 0

    cdef int _term(self, int row) except -1:
        cdef double sign = self._signs()
        cdef Entry entry = Entry(sign, row, 0, self._offset(), 0)
        if self.token.kind == NUMBER:
            entry.value *= self.token.number.value
            entry.size = self.token.number.size
            self._advance()
            if self.token.kind == TIMES:
                self._advance()
            elif self.token.kind != NAME or self._at_section():
                return append(self.constants, &entry)
        elif self.token.indent == 0 and self._at_section():
            self._unexpected("a term")
        entry.column = self._variable()
        return append(self.terms, &entry)

    cdef int _label(self) except -1:
        if self.token.word.size > MAX_NAME:
            raise Fault(self._offset(), f"a name is longer than {<int>MAX_NAME} bytes")
        name = spelling(self.token.word).decode()
        self.labels.append((name, self.row_count, self._offset()))
        if ends_line(skip_blanks(self.token.next)[0]) and self.keyword(spelling(self.token.word)):
            kind = "{} is read as the name of a row; as a section it must have no colon"
            self.notes.add(self._offset(), kind, name)
        return self._advance()

    cdef int _row(self) except -1:
        cdef Entry limit
        cdef Kind opening = END
        cdef Py_ssize_t first = len(self.terms)
        if self.token.kind == LABEL:
            self._label()
        self._indicator()
        if self._opens_range():
            self._value(&limit)
            opening = self._relation()
            self._limit_row(_mirrored(opening), &limit)
        self._expression(self.row_count)
        if opening != END and (self.token.kind != opening or opening == EQUAL):
            self._unexpected("the rest of `lower <= terms <= upper` (a single limit goes right)")
        cdef Kind relation = self._relation()
        if self.token.kind == NAME and relation == EQUAL and self._row_as_set(first):
            return self._end_statement()
        self._value(&limit)
        self._limit_row(relation, &limit)
        self.row_count += 1
        return self._end_statement()

    cdef int _row_as_set(self, Py_ssize_t first) except -1:
        """Xpress writes a set as `name: x + 2 y = S2`. Its terms begin at the byte `first`."""
        kind = spelling(self.token.word)
        if kind not in (b"S1", b"S2") or self.columns.find(self.token.word) >= 0:
            return False
        members = as_entries(self.terms[first:])
        members["row"] = len(self.sets)
        self.members += members.tobytes()
        del self.terms[first:]
        is_named = self.labels and self.labels[len(self.labels) - 1][1] == self.row_count
        self.sets.append((int(kind[1:]), self.labels.pop()[0] if is_named else ""))
        if self._has_entry(self.constants) or self._has_entry(self.indicators):
            raise Fault(self._offset(), "a set has only variables and their weights")
        self._advance()
        return True

    cdef bint _has_entry(self, bytearray entries) except -1:
        """Tell if the last of the entries belongs to the row being read."""
        cdef Py_ssize_t count = len(entries) // sizeof(Entry)
        return count > 0 and as_entries(entries)["row"][count - 1] == self.row_count

    cdef int _opens_range(self) except -1:
        """Tell `2 <= x + y <= 5` from `2 x <= 5` and from `0 <= 5`, which has no variable."""
        cdef Token ahead = self.token
        self._pass_signs(&ahead)
        if ahead.kind != NUMBER:
            return False
        next_token(self.text, &ahead)
        if not _is_relation(ahead.kind):
            return False
        next_token(self.text, &ahead)
        self._pass_signs(&ahead)
        if ahead.kind != NUMBER:
            return True
        next_token(self.text, &ahead)
        return ahead.indent < 0 and ahead.kind != LABEL and ahead.kind != END

    cdef int _pass_signs(self, Token* token) except -1:
        while _is_sign(token.kind):
            next_token(self.text, token)
        return 0

    cdef int _end_statement(self) except -1:
        # Otherwise the y of `x <= 2 y` would silently begin the next statement.
        if self.token.indent < 0 and self.token.kind != LABEL and self.token.kind != END:
            self._unexpected("the end of the line after the right side, which is one number")
        return 0

    cdef int _limit_row(self, Kind relation, Entry* limit) except -1:
        limit.row, limit.column = self.row_count, 0
        return _limit(self.row_lower, self.row_upper, relation, limit)

    cdef int _bound(self) except -1:
        cdef Entry limit
        cdef int column
        cdef Kind opening = END
        if self.token.kind != NAME:
            self._value(&limit)
            opening = self._relation()
        column = self._variable()
        if opening != END:
            self._limit_column(column, _mirrored(opening), &limit)
            if self.token.kind != opening or opening == EQUAL:
                return self._end_statement()
        elif _is_free(&self.token):
            return self._free(column)
        cdef Kind relation = self._relation()
        self._value(&limit)
        self._limit_column(column, relation, &limit)
        return self._end_statement()

    cdef int _free(self, int column) except -1:
        cdef Entry limit = Entry(-INFINITY, 0, column, self._offset(), 0)
        append(self.lower, &limit)
        append(self.free, &limit)
        return self._advance()

    cdef int _limit_column(self, int column, Kind relation, Entry* limit) except -1:
        limit.row, limit.column = 0, column
        return _limit(self.lower, self.upper, relation, limit)


cdef int _limit(bytearray lower, bytearray upper, Kind relation, Entry* limit) except -1:
    if relation != AT_MOST:
        append(lower, limit)
    if relation != AT_LEAST:
        append(upper, limit)
    return 0
