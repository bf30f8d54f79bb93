"""The records of an MPS file, split into fields and turned into entries."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcmp

from adaptive.io.text._scan cimport (
    Entry, Names, Word, append, ends_line, is_blank, not_a_number, scan_number, skip_blanks,
    spelling,
)

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault

cdef enum:
    MAX_FIELDS = 7  # one more than any record has, so that a surplus shows

cdef enum Section:
    ROWS, COLUMNS, SIDES, BOUNDS, CONDITIONS

# The fields of fixed format, as columns from 0. A number may run a little past its field.
cdef int FIELD_START[6]
cdef int FIELD_END[6]
FIELD_START[:] = [1, 4, 14, 24, 39, 49]
FIELD_END[:] = [3, 12, 22, 37, 47, 72]

cdef enum:
    LOWER = 1       # sets the lower bound
    UPPER = 2       # sets the upper bound
    VALUE = 4       # to the record's value
    BINARY = 8      # to 0 and 1; with neither, to infinity
    INTEGER = 16
    SEMI = 32       # with a value that may be left out

cdef dict BOUND_TYPES = {
    b"LO": LOWER | VALUE,
    b"UP": UPPER | VALUE,
    b"FX": LOWER | UPPER | VALUE,
    b"LI": LOWER | VALUE | INTEGER,
    b"UI": UPPER | VALUE | INTEGER,
    b"MI": LOWER,
    b"PL": UPPER,
    b"FR": LOWER | UPPER,
    b"BV": LOWER | UPPER | BINARY | INTEGER,
    b"SC": UPPER | SEMI,
    b"SI": UPPER | SEMI | INTEGER,
}


cdef inline bint _same(Word a, Word b) noexcept:
    return a.size == b.size and memcmp(a.start, b.start, a.size) == 0


cdef inline const char* _line_end(const char* p) noexcept:
    while not ends_line(p[0]):
        p += 1
    return p


cdef inline const char* _next_character(const char* p) noexcept:
    p += 1
    while (p[0] & 0xC0) == 0x80:
        p += 1
    return p


@cython.final
cdef class MpsScanner:
    """Each `read_` method takes the records from offset `at` on and returns where they end."""

    cdef readonly Names rows, columns
    cdef readonly bytearray row_types, integer              # a byte for each row, each column
    cdef readonly bytearray coefficients, lower, upper, semis   # entries
    cdef bytes owner
    cdef const char* text
    cdef bint fixed, omits_empty_columns
    cdef object is_header, notes

    cdef Section section
    cdef const char* line
    cdef const char* next_line
    cdef Word fields[MAX_FIELDS]
    cdef int count

    cdef Word column                # the name of the column being read
    cdef bint between_markers
    cdef int[::1] last_column       # by row, 1 + the last column with an entry in it
    cdef Word first_set             # of this section; `start` is NULL until one is seen
    cdef bint in_first_set

    def __init__(self, bytes text not None, bint fixed, bint omits_empty_columns, is_header, notes):
        self.owner = text
        self.text = text
        self.fixed, self.omits_empty_columns = fixed, omits_empty_columns
        self.is_header = is_header
        self.notes = notes
        self.rows, self.columns = Names(text), Names(text)
        self.row_types, self.integer = bytearray(), bytearray()
        self.semis = bytearray()
        self.coefficients, self.lower, self.upper = bytearray(), bytearray(), bytearray()

    def read_rows(self, int at):
        self._open(ROWS, at)
        while self._next_record():
            self._row()
        return self.line - self.text

    def read_columns(self, int at):
        self.last_column = memoryview(bytearray(sizeof(int) * (self.rows.count + 1))).cast("i")
        self._open(COLUMNS, at)
        while self._next_record():
            if self.count == 3 and self._is_marker():
                self._marker()
            else:
                self._coefficients()
        return self.line - self.text

    def read_sides(self, int at, bytearray entries not None):
        """Read RHS or RANGES, whose records are alike, into `entries`."""
        self._open(SIDES, at)
        while self._next_record():
            self._sides(entries)
        return self.line - self.text

    def read_bounds(self, int at):
        self._open(BOUNDS, at)
        while self._next_record():
            self._bound()
        return self.line - self.text

    def read_fields(self, int at, list records not None):
        """Add the offset and the fields of each record to `records`."""
        cdef int k
        self._open(CONDITIONS, at)
        while self._next_record():
            if self.omits_empty_columns and self.count == 3 and self._is_member():
                self._declared_column(self.fields[1])
            fields = [spelling(self.fields[k]).decode() for k in range(self.count)]
            records.append((self.line - self.text, fields))
        return self.line - self.text

    cdef bint _is_member(self) noexcept:
        """lp_solve begins the record of a set's member with SOS."""
        return _same(self.fields[0], Word(b"SOS", 3))

    cdef int _declared_column(self, Word name) except -1:
        cdef int column = self.columns.find(name)
        if column >= 0:
            return column
        if not self.omits_empty_columns:
            self._fail(f"column {quote(spelling(name))} is not declared in COLUMNS")
        kind = "column {} is not in COLUMNS, and is added without entries"
        self.notes.add(name.start - self.text, kind, spelling(name))
        self.integer.append(False)
        return self.columns.add(name)

    cdef void _open(self, Section section, int at) noexcept:
        self.section = section
        self.next_line = self.text + at
        self.first_set.start = NULL

    cdef int _fail(self, str cause) except -1:
        raise Fault(self.line - self.text, cause)

    cdef int _fail_shape(self, str expected) except -1:
        record = b" ".join(self.line[:_line_end(self.line) - self.line][:1000].split())
        return self._fail(f"expected {expected}, not {quote(record)}")

    cdef int _next_record(self) except -1:
        """Split the next record into fields. Return 0 at a section header or the end."""
        cdef const char* end
        self.count = 0
        while self.count == 0:
            self.line = end = self.next_line
            if end[0] == 0:
                return 0
            if end[0] != b"*" and end[0] != b"\n":
                if not is_blank(end[0]) and self.is_header(end[:_line_end(end) - end]):
                    return 0
                end = self._split_fixed() if self.fixed else self._split_free()
            end = _line_end(end)
            self.next_line = end + (end[0] != 0)
        return 1

    cdef const char* _split_free(self) noexcept:
        cdef const char* p = skip_blanks(self.line)
        cdef const char* start
        while not ends_line(p[0]) and self.count < MAX_FIELDS:
            start = p
            while <unsigned char>p[0] > 32 or not (is_blank(p[0]) or ends_line(p[0])):
                p += 1
            if not self._take_field(Word(start, p - start)):
                break
            p = skip_blanks(p)
        return p

    cdef const char* _split_fixed(self) except NULL:
        cdef const char* p = self.line
        cdef Word word
        cdef int k, position = 0
        for k in range(6):
            while position < FIELD_START[k] and p[0] == b" ":
                p += 1
                position += 1
            if position < FIELD_START[k]:
                break
            word = Word(NULL, 0)
            while position < FIELD_END[k] and not ends_line(p[0]):
                if not is_blank(p[0]):
                    word.start = word.start if word.size else p
                    word.size = _next_character(p) - word.start
                p = _next_character(p)
                position += 1
            if word.size and not self._take_field(word):
                return p
        if not ends_line(skip_blanks(p)[0]):
            self._fail("names with blanks need fixed format, but this record is out of its columns")
        return p

    cdef inline bint _take_field(self, Word word) noexcept:
        if word.start[0] == b"$" and self._opens_comment(word):
            return False
        self.fields[self.count] = word
        self.count += 1
        return True

    cdef bint _opens_comment(self, Word word) noexcept:
        """A $ opens a comment, unless it begins a name that is or is being declared."""
        if self.section == ROWS:
            return self.count >= 2
        if self.section == BOUNDS:
            return self.count >= 2 and self.columns.find(word) < 0
        if self.section == CONDITIONS and self.columns.find(word) >= 0:
            return False
        return self.count >= 1 and self.rows.find(word) < 0

    cdef int _number(self, Word word, Entry* entry) except -1:
        cdef bint negative = word.start[0] == b"-"
        cdef int sign = negative or word.start[0] == b"+"
        cdef int size = scan_number(self.text, word.start + sign, True, entry)
        if size == 0 or sign + size != word.size:
            self._fail(not_a_number(spelling(word)))
        if negative:
            entry.value = -entry.value
        return 0

    cdef int _pair(self, int field, Entry* entry) except -1:
        entry.row = self.rows.find(self.fields[field])
        if entry.row < 0:
            self._fail(f"row {quote(spelling(self.fields[field]))} is not declared in ROWS")
        return self._number(self.fields[field + 1], entry)

    cdef int _row(self) except -1:
        cdef char kind = self.fields[0].start[0] & ~32
        cdef int k, known = self.rows.count
        cdef Entry unused
        if self.fields[0].size != 1 or kind not in b"NLGE":
            self._fail_shape("a row type (N, L, G or E) and a name")
        if kind == b"N" and self.count == 6:  # with priority, weight and two tolerances
            for k in range(2, 6):
                self._number(self.fields[k], &unused)
        elif self.count != 2:
            self._fail_shape("a row type and a name")
        if self.rows.add(self.fields[1]) < known:
            name = quote(spelling(self.fields[1]))
            self._fail(f"row {name} is declared twice, so it is unclear which one an entry is in")
        self.row_types.append(kind)
        return 0

    cdef bint _is_marker(self) noexcept:
        cdef Word word = self.fields[1]
        if _same(word, Word(b"'MARKER'", 8)):
            return True
        return _same(word, Word(b"MARKER", 6)) and self.rows.find(word) < 0

    cdef int _marker(self) except -1:
        kind = spelling(self.fields[2]).strip(b"'").upper()
        if kind.startswith(b"SOS"):
            self._fail("special ordered sets as markers are not supported: use an SOS section")
        if kind not in (b"INTORG", b"INTEND"):
            self._fail(f"a marker is INTORG or INTEND, not {quote(kind)}")
        self.between_markers = kind == b"INTORG"
        return 0

    cdef int _coefficients(self) except -1:
        cdef Entry entry
        cdef int field
        if self.count != 3 and self.count != 5:
            if self.count > 2 and b"'MARKER'" in self.line[:self.next_line - self.line]:
                self.fields[2] = self.fields[self.count - 1]
                return self._marker()
            self._fail_shape("a column and one or two pairs of row and value")
        if self.columns.count == 0 or not _same(self.fields[0], self.column):
            self._start_column()
        entry.column = self.columns.count - 1
        for field in range(1, self.count, 2):
            self._pair(field, &entry)
            if self.last_column[entry.row] == self.columns.count:
                kind = "column {} has two entries in one row; the first is kept"
                self.notes.add(entry.at, kind, spelling(self.column))
            else:
                self.last_column[entry.row] = self.columns.count
                append(self.coefficients, &entry)
        return 0

    cdef int _start_column(self) except -1:
        cdef int known = self.columns.count
        self.column = self.fields[0]
        if self.columns.add(self.column) < known:
            name = quote(spelling(self.column))
            self._fail(f"column {name} returns after another column; keep its records together")
        self.integer.append(self.between_markers)
        return 0

    cdef int _counts(self, bint named, int field) except -1:
        """Return whether the record is of the first set. One without a name continues a set."""
        cdef Word name = self.fields[field] if named else Word(self.line, 0)
        if self.first_set.start == NULL:
            self.first_set = name
            self.in_first_set = True
        elif named:
            self.in_first_set = _same(name, self.first_set)
        if not self.in_first_set:
            kind = "a record of set {} is ignored: only the first set of a section is used"
            self.notes.add(self.line - self.text, kind, spelling(name))
        return self.in_first_set

    cdef int _sides(self, bytearray entries) except -1:
        cdef Entry entry
        cdef int field, named = self.count % 2
        if not 2 <= self.count <= 5:
            self._fail_shape("a set name and one or two pairs of row and value")
        # A set named like a row and followed by a number is a record that lost its last value.
        if named and self.rows.find(self.fields[1]) < 0 <= self.rows.find(self.fields[0]):
            self._fail_shape("a set name and one or two pairs of a declared row and a value")
        cdef bint counts = self._counts(named, 0)
        entry.column = 0
        for field in range(named, self.count, 2):
            self._pair(field, &entry)
            if counts:
                append(entries, &entry)
        return 0

    cdef int _bound_type(self) except -1:
        name = spelling(self.fields[0])
        kind = BOUND_TYPES.get(name) or BOUND_TYPES.get(name.upper())
        if kind is not None:
            return kind
        return self._fail(f"{quote(name)} is not a bound type")

    cdef bint _bound_names_set(self, int kind) noexcept:
        if self.count != 3:
            return self.count == 4
        if kind & VALUE:
            return False
        # Either a set and a column, or a column and a value that the type does not need.
        if self.columns.find(self.fields[1]) < 0:
            return True
        if self.first_set.start != NULL and self.first_set.size == 0:
            return False
        return self.columns.find(self.fields[2]) >= 0

    cdef int _bound(self) except -1:
        cdef int kind = self._bound_type()
        cdef Entry entry = Entry(0.0, 0, 0, self.line - self.text, 0)
        if not (3 if kind & VALUE else 2) <= self.count <= 4:
            self._fail_shape("a bound type, a set name, a column and a value")
        cdef bint named = self._bound_names_set(kind)
        cdef Word name = self.fields[1 + named]
        if self.count > 2 + named:
            self._number(self.fields[2 + named], &entry)
        entry.column = self._declared_column(name)
        if self._counts(named, 1):
            self._set_bounds(kind, entry)
        return 0

    cdef int _set_bounds(self, int kind, Entry entry) except -1:
        if kind & INTEGER:
            self.integer[entry.column] = True
        if kind & SEMI:
            return self._set_semi(entry)
        if not kind & VALUE:
            entry.size = 0
            entry.value = 0.0 if kind & BINARY else -INFINITY
        if kind & LOWER:
            append(self.lower, &entry)
        if not kind & VALUE:
            entry.value = 1.0 if kind & BINARY else INFINITY
        if kind & UPPER:
            append(self.upper, &entry)
        return 0

    cdef int _set_semi(self, Entry entry) except -1:
        if entry.value == 0:
            kind = "the SC or SI bound of column {} is 0 or missing, and is read as no upper bound"
            self.notes.add(entry.at, kind, spelling(self.columns.words[entry.column]))
            entry.value = INFINITY
        append(self.semis, &entry)
        return append(self.upper, &entry)
