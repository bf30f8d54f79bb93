"""lp_solve's LP language: an objective, then constraints and declarations, each ended by `;`."""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from adaptive.io.lp import refuse_lookalikes
from adaptive.io.messages import Fault, Notes, quote
from adaptive.io.sketch import Line, Number, Terms, as_limit, built, number
from adaptive.model import Model
from adaptive.options import Sense

_TOKEN = re.compile(
    rb"""(?xs) \s*+ (?:
      (?P<comment> //[^\n]*+ | /\*.*?\*/ ) | (?P<unclosed> /\* )
    | (?P<number> (?: \d++\.?\d*+ | \.\d++ ) (?: [eE][-+]?\d++ )? )
    | (?P<name> [A-Za-z_\x80-\xff] (?: [\w\[\]{}.&\#$%~'@\x80-\xff] | /(?![/*]) )*+ )
    | (?P<relation> <=|=<|>=|=>|[<>=] ) | (?P<sign> [-+] ) | (?P<other> \S ) )"""
)
_SENSE = re.compile(r"(?i)(max|min)(imi[sz]e|imum)?")
_UNSUPPORTED = {
    "sec": "semi-continuous variables",
    "sin": "semi-continuous variables",
    **dict.fromkeys(("sos", "sos1", "sos2"), "special ordered sets"),
}
_LONGEST_NAME = 10_000


class _Token(NamedTuple):
    kind: str
    text: str
    at: int


class _Side(NamedTuple):
    terms: Terms
    constant: Number
    mentions: int  # of variables, repeats included


def read_lp_solve(text: bytes, notes: Notes) -> Model:
    refuse_lookalikes(re.sub(rb"(?s)//[^\n]*|/\*.*?(?:\*/|\Z)", lambda c: b" " * len(c[0]), text))
    statements = _statements(text)
    reader = _Reader(notes)
    sense, objective = reader.objective(next(statements, []))
    for statement in statements:
        if statement:
            reader.statement(statement)
    return built(reader.columns, list(reader.rows.values()), [objective], sense)


def _statements(text: bytes) -> Iterator[list[_Token]]:
    statement: list[_Token] = []
    at, ended = 0, False
    while found := _TOKEN.match(text, at):
        kind, at = found.lastgroup or "", found.end()
        token = _Token(kind, found[kind].decode(), found.start(kind))
        if kind == "unclosed":
            raise Fault(token.at, "a comment is never closed, so the file may be truncated")
        if token.text == ";":
            yield statement
            statement, ended = [], True
        elif kind != "comment":
            statement.append(token)
    if statement:
        raise Fault(statement[-1].at, "the last statement has no `;`, so the file may be truncated")
    if not ended:
        raise Fault(None, "the file holds only comments")


def _unexpected(token: _Token, expected: str) -> Fault:
    if token.text == "^":
        return Fault(token.at, "quadratic terms are not supported")
    hint = "; a number has a decimal point, and no comma" if token.text == "," else ""
    return Fault(token.at, f"expected {expected}, not {quote(token.text)}{hint}")


class _Reader:
    def __init__(self, notes: Notes) -> None:
        self.columns: list[Line] = []
        self.rows: dict[str, Line] = {}
        self._index: dict[str, int] = {}
        self._notes = notes

    def objective(self, tokens: list[_Token]) -> tuple[Sense, Terms]:
        label, tokens = _split_label(tokens)
        found = _SENSE.fullmatch(label.text) if label else None
        if label and not found:
            raise Fault(
                label.at, f"the objective comes first, after max: or min:, not {quote(label.text)}"
            )
        side = self._side(tokens)
        if math.isinf(side.constant):
            raise Fault(tokens[0].at, "a constant term cannot be infinite")
        sense: Sense = "max" if found and found[1].lower() == "max" else "min"
        return sense, side.terms | {-1: side.constant}

    def statement(self, tokens: list[_Token]) -> None:
        word = tokens[0].text.lower()
        is_list = len(tokens) > 1 and tokens[1].kind == "name"
        if is_list and word in _UNSUPPORTED:
            raise Fault(tokens[0].at, f"{_UNSUPPORTED[word]} (section {word}) are not supported")
        if is_list and word in ("int", "bin", "free"):
            self._declare(word, tokens[1:])
        else:
            self._constraint(*_split_label(tokens), tokens[0].at)

    def _declare(self, kind: str, tokens: list[_Token]) -> None:
        for token in (token for token in tokens if token.text != ","):
            if token.kind != "name":
                raise _unexpected(token, "a variable")
            if token.text not in self._index:
                self._notes.add(token.at, "variable {} is declared but never used", token.text)
                continue
            column = self.columns[self._index[token.text]]
            column.integer |= kind != "free"
            if kind == "bin":
                column.lower, column.upper = 0, 1
            elif kind == "free":
                column.lower = -math.inf

    def _constraint(self, label: _Token | None, tokens: list[_Token], at: int) -> None:
        cuts = [k for k, token in enumerate(tokens) if token.kind == "relation"]
        if len(cuts) not in (1, 2):
            raise Fault(at, "expected one or two of <=, >= and = before the next `;`")
        parts = [tokens[start + 1 : end] for start, end in pairwise([-1, *cuts, len(tokens)])]
        sides = [self._side(part) for part in parts]
        ways = [("<" in tokens[k].text) - (">" in tokens[k].text) for k in cuts]
        if (
            label
            and not parts[0]
            and label.text in self.rows
            and len(cuts) == 1
            and not sides[1].terms
        ):
            _limit(self.rows[label.text], ways[0], sides[1].constant, at)
            return
        if not all(parts):
            raise Fault(at, "one side of the relation is empty")
        middle, limits = _moved(sides, ways, at)
        if label is None and middle.mentions == 1 and all(ways) and all(middle.terms.values()):
            [(j, factor)] = middle.terms.items()
            for way, value in limits:
                limit = as_limit(value)
                limit = (
                    limit * (1 if factor > 0 else -1)
                    if math.isinf(limit)
                    else limit / Fraction(factor)
                )
                _limit(self.columns[j], way if factor > 0 else -way, limit, at)
            return
        row = self._new_row(label)
        row.terms = middle.terms
        for way, value in limits:
            _limit(row, way, value, at)

    def _new_row(self, label: _Token | None) -> Line:
        if label and label.text in self.rows:
            raise Fault(label.at, f"there are two rows named {quote(label.text)}")
        name = label.text if label else f"R{len(self.rows) + 1}"
        while name in self.rows:
            name += "_"
        return self.rows.setdefault(name, Line(name))

    def _side(self, tokens: list[_Token]) -> _Side:
        """Terms with no sign between them are added, as in lp_solve."""
        terms: Terms = {}
        constant: Number = 0
        k, mentions = 0, 0
        while k < len(tokens):
            value, variable, k = self._term(tokens, k)
            if variable is None:
                constant += value
                continue
            j, mentions = self._column(variable), mentions + 1
            terms[j] = terms.get(j, 0) + value
            if not -1e300 < terms[j] < 1e300:
                raise Fault(
                    variable.at, f"column {quote(variable.text)} has an infinite coefficient"
                )
        return _Side(terms, constant, mentions)

    def _term(self, tokens: list[_Token], k: int) -> tuple[Number, _Token | None, int]:
        value: Number = 1
        while tokens[k].kind == "sign" and k + 1 < len(tokens):
            value, k = -value if tokens[k].text == "-" else value, k + 1
        token = tokens[k]
        if token.text.lower() in ("inf", "infinity"):
            return value * math.inf, None, k + 1
        if token.kind == "number":
            value *= number(token.text, token.at)
            k += 2 if k + 2 < len(tokens) and tokens[k + 1].text == "*" else 1
            if tokens[k - 1].text != "*" and (k == len(tokens) or tokens[k].kind != "name"):
                return value, None, k
        if tokens[k].kind != "name" or tokens[k].text.lower() == "nan":
            raise _unexpected(tokens[k], "a number or a variable")
        return value, tokens[k], k + 1

    def _column(self, token: _Token) -> int:
        if token.text not in self._index:
            if len(token.text) > _LONGEST_NAME:
                raise Fault(token.at, f"a name has more than {_LONGEST_NAME:,} characters")
            self._index[token.text] = len(self.columns)
            self.columns.append(Line(token.text, lower=0))
        return self._index[token.text]


def _split_label(tokens: list[_Token]) -> tuple[_Token | None, list[_Token]]:
    if len(tokens) > 1 and tokens[0].kind == "name" and tokens[1].text == ":":
        return tokens[0], tokens[2:]
    return None, tokens


def _moved(sides: list[_Side], ways: list[int], at: int) -> tuple[_Side, list[tuple[int, Number]]]:
    """Return the variables on one side, and their limits: 1 is upper, -1 lower and 0 both."""
    if len(sides) == 3:
        low, middle, high = sides
        if low.terms or high.terms or ways[0] != ways[1] or not ways[0]:
            raise Fault(at, "a double inequality has the form number <= terms <= number")
        ends = (-ways[0], low.constant), (ways[1], high.constant)
    else:
        (left, right), way = (sides, ways[0]) if sides[0].terms else (sides[::-1], -ways[0])
        terms = left.terms | {j: left.terms.get(j, 0) - a for j, a in right.terms.items()}
        middle = _Side(terms, left.constant, left.mentions + right.mentions)
        ends = ((way, right.constant),)  # type: ignore[assignment]
    return middle, [(way, as_limit(value) - middle.constant) for way, value in ends]


def _limit(line: Line, way: int, value: Number, at: int) -> None:
    value = as_limit(value)
    if not ((way > 0 or value < math.inf) and (way < 0 or value > -math.inf) and value == value):
        raise Fault(at, f"{quote(line.name)} cannot have this infinite limit")
    if way <= 0:
        line.lower = value
    if way >= 0:
        line.upper = value
