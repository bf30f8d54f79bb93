"""Variables whose names are legal, but were probably not meant as variables of their own."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from adaptive.core.text import quote

_STRAY = '.,;%$€£¥#!?"&@|•…)]}“”'
_FUNCTIONS = {"abs", "sqrt", "log", "ln", "exp", "sum", "max", "min", "floor", "ceil", "pow"}
# Cyrillic and Greek letters that look like Latin ones.
_LATIN = str.maketrans("аеорсухіοχ", "aeopcyxiox")


class Use(NamedTuple):
    """How often a variable occurs, and where."""

    in_objective: int
    in_rows: int
    elsewhere: int  # in bounds and lists
    rows: set[int]  # an objective's is negative

    @property
    def total(self) -> int:
        return self.in_objective + self.in_rows + self.elsewhere

    @property
    def is_lone(self) -> bool:
        return self.total == 1


class Doubt(NamedTuple):
    name: str
    kind: str
    reason: str  # follows "is read as a variable of its own"


def doubtful_names(uses: dict[str, Use]) -> Iterator[Doubt]:
    """A name may be yielded more than once, with the better reason first."""
    for name, use in uses.items():
        if not name.replace("_", "").isalnum() or name[0] == "_":
            yield from _expression(name, use, uses)
        if not name.isascii():
            yield from _typeset(name)
    yield from _twins(uses)
    for name, use in uses.items():
        if use.is_lone:
            yield from _product(name, uses)
            yield from _misspelling(name, uses)


def _expression(name: str, use: Use, known: dict[str, Use]) -> Iterator[Doubt]:
    top, slash, below = name.partition("/")
    if slash and re.fullmatch(r"\d+\.?\d*", below):
        yield Doubt(name, "quotient", f"; for a share of {quote(top)}, write 1/{below} {top}")
    elif slash and (top in known or below in known):
        yield Doubt(name, "quotient", ", not as a quotient, which would not be linear")
    if not re.search(r"[(\[{]", name) and "," in name and known.keys() & name.split(","):
        yield Doubt(name, "list", "; for a list, put a blank after each comma")
    if call := re.fullmatch(r"(\w+)\((.+)\)", name):
        inner = known.keys() & re.findall(r"[^\W\d]\w*", call[2])
        is_product = call[1] in known and (inner or re.search(r".[-+*/]", call[2]))
        if is_product or (inner and call[1].lower() in _FUNCTIONS):
            yield Doubt(name, "brackets", ", with its brackets, and not as an expression")
    bare = name.strip(_STRAY)
    # What is left of $5x or of 1_000x once the number before it has been read.
    rest = re.sub(r"^(?:[$€£¥][\d.]+|(?:[_']\d{3})+)", "", name)
    if other := next((each for each in (bare, rest) if each != name and each in known), None):
        yield Doubt(name, "stray mark", f", and not as {quote(other)}")
    elif not bare or (not rest.strip("_") and name[0] != "_"):
        yield Doubt(name, "stray mark", ", although it looks like a mark or a number")
    elif name.lower() in ("s.t.", "s.t", "st."):
        yield Doubt(name, "heading", ", since a sign follows it; leave it out")
    elif name[0] in "#%!" and not (use.in_objective and use.in_rows):
        yield Doubt(name, "comment", "; a comment begins with \\ or with # and a blank")


def _typeset(name: str) -> Iterator[Doubt]:
    """To the scanners, most characters beyond ASCII are letters."""
    if "⁄" in unicodedata.normalize("NFKD", name):
        yield Doubt(name, "symbol", "; write a fraction with a slash and a blank, as in 1/2 x")
    elif any(unicodedata.category(sign) == "Sm" for sign in name):
        yield Doubt(name, "symbol", ", and its mathematical sign has no meaning")


def _twins(uses: dict[str, Use]) -> Iterator[Doubt]:
    """Two spellings of one name never meet in a row, whereas two variables usually do."""
    spellings = defaultdict(list)
    for name in uses:
        spellings[_key(name)].append(name)
    for names in spellings.values():
        other = max(reversed(names), key=lambda name: uses[name].total) if names[1:] else names[0]
        for name in names:
            if name != other and uses[name].rows.isdisjoint(uses[other].rows):
                yield Doubt(name, "twin", f", and not as {quote(other)}")


def _key(name: str) -> tuple[str, ...]:
    """x1, X1, x_1, x(1), x₁ and xl are all alike."""
    plain = name.lower()
    if not name.isascii():
        plain = unicodedata.normalize("NFKD", plain).translate(_LATIN)
    if len(plain) == 2 and plain[1] == "l":
        plain = plain[0] + "1"
    words = re.findall(r"-?\d+|[^\W\d_]+|'", plain)
    return tuple(words) if any(word[-1].isdigit() for word in words) else ("".join(words) or name,)


def _product(name: str, known: dict[str, Use]) -> Iterator[Doubt]:
    for k in range(1, min(len(name), 30)):
        if name[:k] in known and (rest := name[k:].lstrip(".0123456789")) in known:
            factors = f"{quote(name[:k])} and {quote(rest)}"
            yield Doubt(name, "product", f", not as a sum or a product of {factors}")


def _misspelling(name: str, known: dict[str, Use]) -> Iterator[Doubt]:
    """Only in a word: flow_a and flowB are members of a family."""
    if len(name) > 40 or not re.search(r"[a-z]{3}", name):
        return
    near = [other for other in known if abs(len(other) - len(name)) < 2 and _is_slip(name, other)]
    if len(near) == 1 and (known[near[0]].in_objective or not known[near[0]].is_lone):
        yield Doubt(name, "misspelling", f", and occurs only here; is it {quote(near[0])}?")


def _is_slip(name: str, other: str) -> bool:
    """Tell if one letter within a word is added, left out, changed or swapped with the next."""
    k = next((k for k, (a, b) in enumerate(zip(name, other, strict=False)) if a != b), None)
    if k is None:
        return name != other and min(len(name), len(other)) > 2 and max(name, other)[-1] in "es"
    if not (k and name[k - 1].isalpha() and name[k].islower() and other[k].islower()):
        return False
    a, b = name[k:], other[k:]
    is_changed = a[1:] == b[1:] and a[1:2].islower() and len(name) > 4
    return is_changed or a[1:] == b or a == b[1:] or a[1::-1] + a[2:] == b
