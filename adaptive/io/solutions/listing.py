"""What the readers of plans without evidence have in common."""

import re
from fractions import Fraction
from typing import NamedTuple

from adaptive.core.model import Model
from adaptive.core.text import quote
from adaptive.io.text.messages import Fault, Notes
from adaptive.io.text.values import parse_number

NO_PLAN = "the file says that there is no plan"

_SIX_DIGITS = 10**6


class Word(NamedTuple):
    """A piece of a file, and its offset."""

    text: str
    at: int

    def number(self) -> Fraction:
        return parse_number(self.text, self.at)


class Listing(NamedTuple):
    """The values that a file gives to columns, and the objective if it states one."""

    values: dict[str, Fraction]
    objective: Word | None = None


def word(found: re.Match[bytes] | None) -> Word | None:
    """Return the first group of a match."""
    return Word(found[1].decode(), found.start(1)) if found else None


def add_value(values: dict[str, Fraction], name: str, value: Word, names: set[str]) -> None:
    if name not in names:
        raise Fault(value.at, f"the model has no column {quote(name)}")
    if name in values:
        raise Fault(value.at, f"there is a second value for {quote(name)}")
    values[name] = value.number()


def note_rounded_integers(values: dict[str, Fraction], model: Model, at: int, notes: Notes) -> None:
    """An integer that was cut to six digits looks exact, and no tolerance makes up for it."""
    for name, is_integer in zip(model.column_names, model.integer.tolist(), strict=True):
        if is_integer and abs(values.get(name, Fraction())) >= _SIX_DIGITS:
            notes.add(at, "this report has six digits, so integer column {} may be rounded", name)
