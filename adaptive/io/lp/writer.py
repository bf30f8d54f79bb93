"""A model as CPLEX LP text."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import compress

from adaptive.core.decimals import ExactNumbers, exact_numbers, exact_objectives
from adaptive.core.model import Model
from adaptive.core.text import printable, quote
from adaptive.io.lp.ranges import JOINT, PLACEHOLDER
from adaptive.io.lp.reader import LOOKALIKES, NAME_COMMENT, SECTION
from adaptive.io.text.formatting import (
    INFINITY,
    Formatter,
    columns_with_a_gap,
    plain_characters,
    unused,
)
from adaptive.io.text.goals import RANK_KEYS, ranks_to_write

_WIDTH = 100
_OPERATORS = re.compile(rf"[-+<=>:\\*^{LOOKALIKES}]")
_BRACKETED = re.compile(r"[^()]*(?:\([^()]*\)[^()]*)*")
_MISTAKABLE = re.compile(r"(?i)[\d.(,;/]|(?:inf|infinity|nan|free|subject|such|lazy|user|)\Z")


def lp_text(model: Model, formatter: Formatter) -> str:
    """The objective lists every column, if need be with a 0, which keeps their order."""
    numbers = exact_numbers(model)
    rows, objectives = formatter.row_names(model, _mended)
    columns = formatter.names("column", model.column_names, _mended)
    listed = [f" {name}" for name in columns]
    lines = [
        *([f"{NAME_COMMENT} {printable(model.name)}"] if model.name else []),
        *_objectives(model, objectives, columns, formatter),
        "Subject To",
        *_rows(model, numbers, rows, columns, formatter),
        *_section("Bounds", _bounds(numbers, columns, formatter)),
        *_section("Generals", compress(listed, model.integer)),
        *_section("Semi-Continuous", compress(listed, columns_with_a_gap(model))),
        *_section("SOS", _sets(model, columns, formatter)),
        "End",
    ]
    return "\n".join(lines) + "\n"


def _objectives(
    model: Model, names: list[str], columns: list[str], formatter: Formatter
) -> Iterator[str]:
    several = bool(model.more_objectives)
    yield ("Maximize" if model.sense == "max" else "Minimize") + " multi-objectives" * several
    lines = zip(names, exact_objectives(model), ranks_to_write(model), strict=True)
    for k, (name, (*costs, constant), rank) in enumerate(lines):
        pairs = zip(costs, columns, strict=True)
        terms = [_term(cost, column, formatter) for cost, column in pairs if cost or k == 0]
        if constant or (several and not terms):
            terms.append(_signed(formatter.number(constant, "the objective")))
        if several:
            yield " ".join([f" {name}:", *map("{}={}".format, RANK_KEYS, rank)])
        yield from _folded(["" if several else f"{name}:", *_opening(terms)])


def _rows(
    model: Model, numbers: ExactNumbers, rows: list[str], columns: list[str], formatter: Formatter
) -> Iterator[str]:
    terms: list[list[str]] = [[] for _ in rows]
    places = zip(model.matrix.index.tolist(), model.matrix.entry_columns().tolist(), strict=True)
    for (i, j), value in zip(places, numbers.A, strict=True):
        terms[i].append(_term(value, columns[j], formatter))
    taken = set(rows)
    switches = {i: [f"{columns[j]} = {value} ->"] for i, j, value in model.indicators}
    nothing = [" ".join(["0", *columns[:1]])]
    if not rows:
        yield from (f" {PLACEHOLDER}", f" placeholder: {nothing[0]} >= 0")
    for i, name in enumerate(rows):
        lower, upper = _limits(numbers.row_lower[i], numbers.row_upper[i], "row", name, formatter)
        *words, last = switches.get(i, []) + _opening(terms[i] or nothing)
        yield from _folded([f"{name}:", *words, f"{last} {_relation(lower, upper)}"])
        if lower is not None and upper is not None and lower != upper:
            taken.add(second := unused(f"{name}_upper", taken))
            yield f" {JOINT}"
            yield from _folded([f"{second}:", *words, f"{last} <= {upper}"])


def _sets(model: Model, columns: list[str], formatter: Formatter) -> Iterator[str]:
    names = formatter.names("set", [each.name for each in model.sos], _mended)
    for name, each in zip(names, model.sos, strict=True):
        pairs = zip(each.columns, formatter.weights(each), strict=True)
        yield from _folded([f"{name}: S{each.kind}::", *(f"{columns[j]}:{w}" for j, w in pairs)])


def _relation(lower: str | None, upper: str | None) -> str:
    if lower is None and upper is not None:
        return f"<= {upper}"
    return f"= {upper}" if lower and lower == upper else f">= {lower or '-' + INFINITY}"


def _bounds(numbers: ExactNumbers, columns: list[str], formatter: Formatter) -> Iterator[str]:
    for j, name in enumerate(columns):
        lower, upper = _limits(numbers.lower[j], numbers.upper[j], "column", name, formatter)
        if lower == upper:
            yield f" {name} free" if lower is None else f" {name} = {lower}"
        elif upper is not None:
            yield f" {lower or '-inf'} <= {name} <= {upper}"
        elif lower != "0":
            yield f" {name} >= {lower}"


def _limits(
    lower: Fraction | None, upper: Fraction | None, kind: str, name: str, formatter: Formatter
) -> list[str | None]:
    place = f"{kind} {quote(name)}"
    return [None if limit is None else formatter.limit(limit, place) for limit in (lower, upper)]


def _term(value: Fraction, column: str, formatter: Formatter) -> str:
    factor = _signed(formatter.number(value, f"column '{column}'"))
    return f"{factor[0] if factor[2:] == '1' else factor} {column}"


def _signed(number: str) -> str:
    return f"- {number[1:]}" if number.startswith("-") else f"+ {number}"


def _opening(terms: list[str]) -> list[str]:
    return [terms[0].removeprefix("+ "), *terms[1:]] if terms else []


def _folded(words: list[str]) -> Iterator[str]:
    """Some readers limit the length of a line."""
    line = " " + words[0]
    for word in words[1:]:
        if len(line) + len(word) >= _WIDTH:
            yield line
            line = "  "
        line += " " + word
    yield line


def _section(title: str, lines: Iterable[str]) -> list[str]:
    body = list(lines)
    return [title, *body] if body else []


def _mended(name: str) -> str:
    """Return a name that cannot pass for an operator, a number or a keyword."""
    name = re.sub(r"[,;]\Z", "_", _OPERATORS.sub("_", plain_characters(name)))
    # Most solvers take a square bracket for the start of quadratic terms.
    name = name.replace("[", "(").replace("]", ")")
    if not _BRACKETED.fullmatch(name):
        name = re.sub(r"[()]", "_", name)
    return "_" + name if _MISTAKABLE.match(name) or SECTION.fullmatch(name.encode()) else name
