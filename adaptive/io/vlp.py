"""Bensolve's format for models with several objectives: one record a line."""

import math
import re

from adaptive.core.model import MOST_OBJECTIVE_ENTRIES, Model
from adaptive.core.text import quote
from adaptive.io.text.exact_builder import Line, Number, Terms, as_limit, built, number
from adaptive.io.text.messages import Fault

_VALUES = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}  # that each kind of range takes
_MOST_LINES = 10**7
_UNSEEN, _PER_BYTE = 100_000, 10


def read_vlp(text: bytes) -> Model:
    """A row that no record limits is free, but such a column is fixed at 0."""
    lines = re.finditer(rb"\S.*", text)
    records = ((line[0].decode().split(), line.start()) for line in lines if line[0][:1] != b"c")
    header, at = next(records)
    m, n, count = _sizes(header, at, len(text))
    rows = [Line(f"r{i + 1}") for i in range(m)]
    columns = [Line(f"x{j + 1}", 0, 0) for j in range(n)]
    objectives: list[Terms] = [{} for _ in range(count)]
    for (kind, *words), at in records:
        if kind == "e":
            for _, later in records:
                raise Fault(later, "there is text after the record `e`")
            return built(columns, rows, objectives, "max" if header[2] == "max" else "min")
        if kind in ("a", "o") and len(words) == 3:
            line = _index(words[0], m if kind == "a" else count, at)
            _set_entry(rows[line].terms if kind == "a" else objectives[line], kind, words, n, at)
        elif kind in ("i", "j") and len(words) > 1 and len(words) - 2 == _VALUES.get(words[1]):
            family = rows if kind == "i" else columns
            _set_range(family[_index(words[0], len(family), at)], words[1], words[2:], at)
        elif kind == "k":
            raise _cone(at)
        else:
            raise Fault(at, f"this is no complete a, o, i, j or e record: {quote(kind)}")
    raise Fault(len(text), "the file ends without the record `e`, so it may be truncated")


def _cone(at: int) -> Fault:
    return Fault(at, "an ordering cone other than the usual one is not supported")


def _sizes(header: list[str], at: int, length: int) -> tuple[int, int, int]:
    if "cone" in header or "dualcone" in header:
        raise _cone(at)
    if not re.fullmatch(r"p vlp (min|max)( [0-9]{1,12}){5}", " ".join(header)):
        raise Fault(at, "expected `p vlp min|max ROWS COLUMNS ENTRIES OBJECTIVES ENTRIES`")
    m, n, _, count, _ = map(int, header[3:])
    if not count:
        raise Fault(at, "there is no objective")
    if max(m, n, count) > _MOST_LINES or count * (n + 1) > MOST_OBJECTIVE_ENTRIES:
        raise Fault(at, f"the sizes are too large: the limit is {_MOST_LINES:,} rows or columns")
    # Each declared row and column takes time and memory, whether or not a record mentions it.
    if m + count * (n + 1) > (most := _UNSEEN + _PER_BYTE * length):
        cause = f"a file of {length:,} bytes may declare up to {most:,} rows and objective entries"
        raise Fault(at, f"the sizes are too large: {cause}")
    return m, n, count


def _index(word: str, size: int, at: int, least: int = 1) -> int:
    if not (re.fullmatch("[0-9]{1,12}", word) and least <= int(word) <= size):
        raise Fault(at, f"expected an index from 1 to {size}, not {quote(word)}")
    return int(word) - 1


def _set_entry(terms: Terms, kind: str, words: list[str], n: int, at: int) -> None:
    """Column 0 of an objective is its constant."""
    j, value = _index(words[1], n, at, least=int(kind == "a")), number(words[2], at)
    if math.isinf(value):
        raise Fault(at, "a coefficient cannot be infinite")
    if terms.setdefault(j, value) != value:
        raise Fault(at, "this entry already has another value")


def _set_range(line: Line, kind: str, words: list[str], at: int) -> None:
    values: list[Number] = [as_limit(number(word, at)) for word in words]
    line.lower = values[0] if kind in "lsd" else -math.inf
    line.upper = values[-1] if kind in "usd" else math.inf
    if line.lower == math.inf or line.upper == -math.inf:
        raise Fault(at, f"{quote(line.name)} cannot have this infinite limit")
