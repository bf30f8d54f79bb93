"""Numbers and names as the writers format them, so that the readers give back the same model."""

import re
from collections.abc import Callable, Sequence
from decimal import Context, Decimal, Inexact
from fractions import Fraction

from adaptive.core.conditions import SOS
from adaptive.core.errors import ModelError
from adaptive.core.matrix import Flags
from adaptive.core.model import Model
from adaptive.core.text import quote

INFINITY = "1e30"  # where a format has no other way to say that a limit is missing
_LARGEST = 10**300
_MOST_DIGITS = 1900  # the readers take 2,000 characters
_MOST_ZEROS = 6  # more than these are written as an exponent
_LONGEST_NAME = 2000  # characters; the readers take 10,000 bytes


class Formatter:
    """Spells the parts of one model, and collects `remarks` on what it could not keep."""

    def __init__(self, digits: int) -> None:
        """A fraction such as 1/3, which no decimal equals, gets `digits` significant digits."""
        self.remarks: list[str] = []
        self._digits = min(digits, _MOST_DIGITS)
        self._known: dict[tuple[int, int], str] = {}

    def number(self, value: Fraction, place: str) -> str:
        key = value.as_integer_ratio()
        if key not in self._known:
            if abs(value) >= _LARGEST:
                raise _taken_for_infinite(value, place)
            self._known[key] = _text(self._decimal(value))
        return self._known[key]

    def limit(self, value: Fraction, place: str) -> str:
        """Spell a bound, right side or range, where a large power of ten would mean infinity."""
        text = self.number(value, place)
        if re.fullmatch(r"-?1e([2-9]\d|\d{3})", text):
            raise _taken_for_infinite(value, place)
        return text

    def weights(self, members: SOS) -> list[str]:
        return [
            self.number(Fraction(repr(w)), f"set {quote(members.name)}") for w in members.weights
        ]

    def names(self, kind: str, given: Sequence[str], mend: Callable[[str], str]) -> list[str]:
        """Return the names, with those that `mend` changes kept apart from all the others."""
        mended = [mend(name[:_LONGEST_NAME]) for name in given]
        changed = [k for k, name in enumerate(given) if mended[k] != name]
        taken = {name for name, new in zip(given, mended, strict=True) if name == new}
        for k in changed:
            mended[k] = unused(mended[k], taken)
            taken.add(mended[k])
        if changed:
            others = f" (and {len(changed) - 1:,} more like it)" if changed[1:] else ""
            old, new = quote(given[changed[0]]), quote(mended[changed[0]])
            self.remarks.append(
                f"the format does not allow the {kind} name {old}: it is {new}{others}"
            )
        return mended

    def row_names(self, model: Model, mend: Callable[[str], str]) -> tuple[list[str], list[str]]:
        """Return the names of the rows, and of the objectives, which must differ from them."""
        rows, objectives = self.names("row", model.row_names, mend), []
        given = [objective.name for objective in model.objectives]
        taken = set(rows)
        if not (model.objective_name or model.more_objectives):
            given = ["objective"]
        for name in self.names("objective", given, mend):
            objectives.append(unused(name, taken))
            taken.add(objectives[-1])
        return rows, objectives

    def _decimal(self, value: Fraction) -> Decimal:
        full = Context(prec=_MOST_DIGITS)
        decimal = full.divide(value.numerator, value.denominator)
        if not full.flags[Inexact]:
            return decimal.normalize(full)
        remark = f"fractions that no decimal equals are rounded to {self._digits} digits"
        if remark not in self.remarks:
            self.remarks.append(remark)
        return decimal.normalize(Context(prec=self._digits))


def columns_with_a_gap(model: Model) -> Flags:
    """A semi-continuous column whose bounds include 0 is an ordinary one, and safer as that."""
    return model.semicontinuous & ((model.lower > 0) | (model.upper < 0))


def unused(name: str, taken: set[str]) -> str:
    """Return the name, numbered if it is taken."""
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        candidate = f"{name}_{count}"
    return candidate


def plain_characters(name: str) -> str:
    """Replace blanks, and the characters that the readers turn into others."""
    return "".join(
        char if char.isprintable() and char not in " \u2212\u2010\u2011\u2012\u2013\u2014" else "_"
        for char in name
    )


def _text(decimal: Decimal) -> str:
    exponent = int(decimal.as_tuple().exponent)
    if exponent > _MOST_ZEROS or decimal.adjusted() < -_MOST_ZEROS:
        return f"{decimal:e}".replace("e+", "e")
    return f"{decimal:f}"


def _taken_for_infinite(value: Fraction, place: str) -> ModelError:
    size = Context(prec=17).divide(value.numerator, value.denominator).normalize()
    return ModelError(f"{place} needs the finite number {size:e}, which would be read as infinite")
