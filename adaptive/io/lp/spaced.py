"""The names in files of Gurobi, SCIP and PuLP, which write them as they are, between blanks.

There `Oak-Vale`, `2nd` and `a*b` are names. Such a file may have been edited by hand, so a word
counts as a name only if it stands where these programs put one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import chain

from adaptive.io.lp._scanner import odd_words
from adaptive.io.lp.reader import SECTION
from adaptive.io.text.messages import Notes

_UNSIGNED = rb"(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?+"
_NUMBER = re.compile(_UNSIGNED + rb"|(?i:inf(?:inity)?)")
_WORD = re.compile(rb"\S++")
_VALUE = rb"[-+]?(?:%b)" % _NUMBER.pattern
_TERM = rb"(?:%b\*?)?+\(?([^-+*<=>:\s\d.(][^-+*<=>:\s]*+)(?:\*%b)?" % (_UNSIGNED, _UNSIGNED)
_SUM = re.compile(rb"[-+]?%b(?:[-+]%b)*+" % (_TERM, _TERM))
_LOOK_BACK = 64  # bytes, which hold any number that these programs write

_LISTS = rb"Binaries|Generals|Semi-continuous"
_AFTER_ROWS = re.compile(rb"\n(?:Bounds|%b|SOS|End)[ \t]*+\n" % _LISTS)
_AFTER_BOUNDS = re.compile(rb"\n(?:%b)[ \t]*+\n" % _LISTS)
_BEFORE_TERM = re.compile(rb"(?:\s(?:[-+]|->|(%b))|:|\n)[ \t]++\Z" % _VALUE)
# An operator, SCIP's signed coefficient, or what ends an objective.
_AFTER_TERM = re.compile(
    rb"\s++(?:(?:[-+]|[<>]?=|[-+]%b)\s|Subject [Tt]o\s|\S+: Priority=)" % _UNSIGNED
)
_FIRST_TERM = re.compile(rb"\w++\n  (\w++)(?=%b)" % _AFTER_TERM.pattern)
_BOUND = re.compile(
    rb"\n (?:%b <= (\S++) <= %b|(\S++) (?:free|[<>]?= %b)|%b <= (\S++))[ \t]*+(?=\n)"
    % ((_VALUE,) * 4)
)
_LISTED = re.compile(rb"\n(?!(?:%b|End)(?!\S))[^\n\\][^\n]*+" % _LISTS)


@dataclass
class _Uses:
    """The offsets of odd words, by how surely their places show a name."""

    words: dict[int, bytes]
    labels: list[int] = field(default_factory=list)
    sure: list[int] = field(default_factory=list)  # after a coefficient, in a bound or in a list
    likely: list[int] = field(default_factory=list)  # a term without a coefficient
    others: list[int] = field(default_factory=list)


def whole_words(text: bytes, start: int, notes: Notes) -> bytes | None:
    """Return a byte for each of the text, which is 1 where a name runs to the next blank.

    It is a colon where a name runs to the word's last colon. None if no name needs this.
    """
    found = _AFTER_ROWS.search(text, start)
    rows_end = found.start() if found else len(text)
    uses = _uses(text, start, rows_end)
    names = _names(text, start, uses, notes)
    marks = bytearray(len(text) + 1)
    for at in uses.labels:
        marks[at] = ord(":")
    for at in chain(uses.sure, uses.likely):
        marks[at] = uses.words[at] in names
    for at in uses.others:
        word = uses.words[at]
        if word in names and not _NUMBER.fullmatch(word):
            marks[at] = 1
        elif at > rows_end and word.rpartition(b":")[0] in names:
            marks[at] = ord(":")
    return bytes(marks) if names or uses.labels else None


def _uses(text: bytes, start: int, rows_end: int) -> _Uses:
    uses = _Uses(odd_words(text, start, rows_end))
    if (first := _FIRST_TERM.match(text, start)) and SECTION.fullmatch(first[1]):
        uses.words[first.start(1)] = first[1]
    if not uses.words:
        return uses
    numbers = set(filter(_NUMBER.fullmatch, set(uses.words.values())))
    in_rows = {word for at, word in uses.words.items() if at < rows_end}
    declared = {
        at: word
        for at, word in _declared(text, rows_end)
        if word in in_rows or (at in uses.words and not re.search(rb"[,;]", word))
    }
    settled = set(declared.values()) - numbers  # spares a look at each of their places
    for at, word in uses.words.items():
        if word in settled:
            uses.sure.append(at)
        elif word.endswith(b":") and not word.endswith(b"::"):
            uses.labels.append(at)
        elif at < rows_end and (before := _before_term(text, at, word)):
            (uses.sure if before[1] else uses.likely).append(at)
            if before[1] and word not in numbers:
                settled.add(word)
        else:
            uses.others.append(at)
    uses.words |= declared
    uses.sure += declared
    return uses


def _before_term(text: bytes, at: int, word: bytes) -> re.Match[bytes] | None:
    """Return what comes before the word, if the word stands as a term's variable does."""
    if word in (b"[", b"]", b"*", b"/", b"^2"):  # of a quadratic term
        return None
    if not _AFTER_TERM.match(text, at + len(word)):
        return None
    return _BEFORE_TERM.search(text, max(at - _LOOK_BACK, 0), at)


def _declared(text: bytes, rows_end: int) -> Iterator[tuple[int, bytes]]:
    """Yield the offset and the name of each variable in a bound or a list."""
    lists = _AFTER_BOUNDS.search(text, rows_end)
    bounds_end = lists.start() if lists else len(text)
    for bound in _BOUND.finditer(text, rows_end, bounds_end + 1):
        yield bound.start(bound.lastindex or 0), bound[bound.lastindex or 0]
    sets = text.find(b"\nSOS", bounds_end)
    for line in _LISTED.finditer(text, bounds_end, len(text) if sets < 0 else sets):
        for word in _WORD.finditer(text, *line.span()):
            yield word.start(), word[0]


def _names(text: bytes, start: int, uses: _Uses, notes: Notes) -> set[bytes]:
    """A number is a name only if some number surely is one, and is otherwise a constant."""
    names = {uses.words[at] for at in uses.sure}
    counts = Counter(word for at in uses.likely if (word := uses.words[at]) not in names)
    has_numbers = any(map(_NUMBER.fullmatch, names))
    sums = _sums(text, start, uses, [word for word in counts if _SUM.fullmatch(word)])
    names |= {
        word
        for word in counts.keys() - sums
        if has_numbers or word.isalpha() or not _NUMBER.fullmatch(word)
    }
    # Nobody types the same difference twice without blanks, in a file that has them everywhere.
    names |= {word for word in sums if counts[word] > 1 and re.fullmatch(rb"[^-\d][^+*]*", word)}
    for at in uses.likely:
        if (word := uses.words[at]) in sums:
            reading = "one name" if word in names else "an expression"
            notes.add(at, f"{{}} may be one name or an expression, and is read as {reading}", word)
    return names


def _sums(text: bytes, start: int, uses: _Uses, words: list[bytes]) -> set[bytes]:
    """Return the words that are also expressions in other variables of the file."""
    if not words:
        return set()
    lines = BytesIO(text)
    lines.seek(start)
    known = set(chain.from_iterable(map(bytes.split, lines)))
    for at in uses.others:
        if re.search(rb"[<=>]", uses.words[at]):  # a row that was typed without blanks
            known.update(_variables(uses.words[at]))
    if not any(uses.words[at][:1].isdigit() for at in uses.sure):  # then 2x and 3x show an x
        counts = Counter(_variables(word)[0] for word in words if word[:1].isdigit())
        known.update(name for name, count in counts.items() if count > 1)
    return {w for w in words if _variables(w) != [w] and known.issuperset(_variables(w))}


def _variables(word: bytes) -> list[bytes]:
    """Return those of the word as an expression, which may close a bracket."""
    names = re.findall(_TERM, word)
    return [name if b"(" in name else name.removesuffix(b")") for name in names]
