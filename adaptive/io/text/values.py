"""Read a plan from `name value` lines, such as a `.sol` file."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault

_DECIMAL = re.compile(r"[-+]?(?:\d++\.?\d*+|\.\d++)(?:[ed][-+]?\d++)?", re.ASCII | re.IGNORECASE)
_RATIO = re.compile(r"[-+]?\d+/\d+", re.ASCII)
_COMMENT = re.compile(r"(?<=\s)#")
_LONGEST_NUMBER = 100_000  # characters; the time to convert one grows with their square
_LARGEST_EXPONENT = 4000
_LARGEST = 10**300  # from here on, the model readers see infinity


def parse_values(text: bytes, names: set[str]) -> dict[str, Fraction]:
    """Return the exact values that a file gives to some of `names`.

    A value is a decimal or p/q. A `#` opens a comment, unless it is part of one of the names,
    which may also hold blanks.
    """
    values: dict[str, Fraction] = {}
    marks = 1 + max((name.count("#") for name in names), default=0)
    for line in re.finditer(rb"\S.*", text):
        if entry := _entry(line[0].decode(), names, marks, line.start()):
            name, value = entry
            if name in values:
                raise Fault(line.start(), f"there is a second value for {quote(name)}")
            values[name] = value
    if names and not values:
        raise Fault(None, "the file holds no `name value` line")
    return values


def _entry(line: str, names: set[str], marks: int, at: int) -> tuple[str, Fraction] | None:
    """Return what a line says, or None for a comment."""
    readings = list(_readings(line, marks))
    named = [words for words in readings if len(words) == 2 and words[0] in names]
    for name, word in named:
        if _is_number(word):
            return name, parse_number(word, at)
    if not readings[0] or (line.startswith("#") and (not named or named[0][0] == "#")):
        return None
    if named:
        raise Fault(at, _not_a_number(named[0][1]))
    if len(readings[0]) == 2 and readings[0][0].split()[0] not in names:
        raise Fault(at, f"the model has no column {quote(readings[0][0])}")
    raise Fault(at, f"expected a name, a blank and a value, not {quote(line.strip())}")


def _readings(line: str, marks: int) -> Iterator[list[str]]:
    """Yield the name and the value, for each of the first `marks` where a comment might begin."""
    for end in (*(mark.start() for mark in islice(_COMMENT.finditer(line), marks)), len(line)):
        yield line[:end].rsplit(maxsplit=1)


def _is_number(word: str) -> bool:
    return bool(_DECIMAL.fullmatch(word) or _RATIO.fullmatch(word))


def parse_number(word: str, at: int | None) -> Fraction:
    if not _is_number(word):
        raise Fault(at, _not_a_number(word))
    if len(word) > _LONGEST_NUMBER:
        raise Fault(at, f"a number has more than {_LONGEST_NUMBER:,} characters")
    plain = word.lower().replace("d", "e")
    # The exponent is looked at first, since 1e999999999 would take minutes to expand.
    if Decimal(plain.partition("e")[2] or 0).copy_abs() > _LARGEST_EXPONENT:
        raise Fault(at, f"the exponent of {quote(word)} is out of range")
    # By way of `Decimal`, since `int` and `Fraction` refuse more than 4,300 digits.
    above, _, below = plain.partition("/")
    try:
        value = Fraction(Decimal(above)) / int(Decimal(below or 1))
    except ZeroDivisionError:
        raise Fault(at, f"{quote(word)} divides by zero") from None
    if abs(value) >= _LARGEST:
        raise Fault(at, f"{quote(word)} is too large: a plan has only finite values")
    return value


def _not_a_number(word: str) -> str:
    if re.fullmatch(r"[-+]?[\d.,]*,\d[\d.eE+-]*", word[:_LONGEST_NUMBER]):
        return f"{quote(word)} has a comma: write a decimal point, and no thousands separator"
    return f"expected a decimal or p/q, not {quote(word)}"
