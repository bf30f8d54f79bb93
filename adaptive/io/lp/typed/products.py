"""Terms such as `x*3`, `x / 2` and `2(x + y)`, multiplied out exactly."""

import re
from fractions import Fraction
from typing import NamedTuple

from adaptive.core.text import quote
from adaptive.io.text.messages import Fault

NUMBER = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
_INNER = r"[^\s\0+\-<=>:\\*^()\[\],;]"
NAME = rf"(?![\d./]){_INNER}(?:{_INNER}|,(?={_INNER})|\([^\s()]*+\)|\[[^\s\[\]]*+\])*+"
_LABEL = r"^[ \t]*+[^\s:<=>\\+]++[ \t]*+:"
_TOKEN = rf"(?m)(?P<skip>\\.*|{_LABEL})|(?P<number>{NUMBER})|(?P<name>{NAME})|\S"
_SIGN_OF_ONE = r"\*|(?<![\w\])])\(|\d\(|(?<!\w)/|/(?!\w)|\d/[\d.]*[.eE]|\.\d+/"

LARGEST_FILE = 5_000_000  # characters; nobody types more, and Python would take long over them
_DEEPEST, _LONGEST_NUMBER, _MOST_BITS = 20, 100, 3000

_Sum = list[tuple[Fraction, str]]  # a constant has the name ""


class _Token(NamedTuple):
    kind: str  # "number", "name", "skip" or the character itself
    text: str
    start: int
    end: int


class _Unclear(Exception):
    """The scanner is to say what is wrong here."""


def expanded(text: str) -> str:
    """A fault's place is the number of the lines before it."""
    if len(text) > LARGEST_FILE or not re.search(_SIGN_OF_ONE, text):
        return text
    return _Expander(text).text()


class _Expander:
    def __init__(self, text: str) -> None:
        self._text = text
        found = re.finditer(_TOKEN, text)
        self._tokens = [_Token(t.lastgroup or t[0], t[0], *t.span()) for t in found]
        self._tokens += [_Token("end", "", len(text), len(text))] * 3
        names = (token.text for token in self._tokens if token.kind == "name")
        # The lengths, up to 2, of the names that look like exponents.
        self._exponents = {len(name[:2]) for name in names if re.fullmatch(r"[eE]\d*", name)}
        self._at = 0

    def text(self) -> str:
        pieces: list[str] = []
        copied = 0
        while (first := self._token).kind != "end":
            began = self._at
            try:
                terms = self._term(0)
            except _Unclear:
                self._at = max(self._at, began + 1)
                continue
            tokens = self._tokens[began : self._at]
            if not _is_plain([token.kind for token in tokens]):
                self._refuse_doubtful_numbers(tokens)
                ends = "\n" * self._text.count("\n", first.start, tokens[-1].end)
                pieces += self._text[copied : first.start], _spelled(terms, first.kind, ends)
                copied = tokens[-1].end
        return "".join([*pieces, self._text[copied:]])

    def _refuse_doubtful_numbers(self, tokens: list[_Token]) -> None:
        """Once multiplied out, they could no longer be warned of."""
        for number in (token.text for token in tokens if token.kind == "number"):
            if number.endswith("."):
                raise self._fault(f"{quote(number)} may number its row: write a colon for that")
            if (tail := re.search(r"[eE]\d?", number)) and len(tail[0]) in self._exponents:
                raise self._fault(f"{quote(number)} may end in a variable: put a blank before that")

    @property
    def _token(self) -> _Token:
        return self._tokens[self._at]

    def _take(self) -> _Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _term(self, depth: int) -> _Sum:
        terms = self._times([(self._sign(), "")], self._factor(depth))
        while (kind := self._token.kind) in "*/" or self._is_implied_product(terms):
            self._at += kind in "*/"
            factor = self._times([(self._sign(), "")], self._factor(depth))
            terms = self._times(terms, self._inverse(factor) if kind == "/" else factor)
        return terms

    def _sign(self) -> Fraction:
        sign = Fraction(1)
        while self._token.kind in "+-":
            sign = -sign if self._take().kind == "-" else sign
        return sign

    def _factor(self, depth: int) -> _Sum:
        kind, text, _, _ = self._token
        if kind == "name" and text.lower() not in ("inf", "infinity", "nan"):
            return [(Fraction(1), self._take().text)]
        if kind == "number" and len(text) <= _LONGEST_NUMBER and not re.search(r"[eE].{5}", text):
            return [(Fraction(self._take().text), "")]
        if kind != "(" or depth == _DEEPEST:
            raise _Unclear
        self._at += 1
        terms = self._term(depth + 1)
        while self._token.kind in "+-":
            terms += self._term(depth + 1)
        if self._token.kind != ")":
            raise _Unclear
        self._at += 1
        return terms

    def _is_implied_product(self, terms: _Sum) -> bool:
        """`(2) x + y <= 4` and `x + y <= 4 (2)` are numbered rows, and `4 (wood)` is a remark."""
        last, token = self._tokens[self._at - 1], self._token
        between = self._text[last.end : token.start]
        if "\n" in between or last.kind not in ("number", ")") or token.kind not in ("name", "("):
            return False
        if last.kind == ")" and self._is_mere_word(self._at - 3):
            raise _Unclear
        if token.kind == "name":
            return last.kind == ")" or not any(name for _, name in terms)
        is_limit = between and self._tokens[self._at - 2].kind in "<=>"
        if is_limit or self._is_mere_word(self._at):
            raise _Unclear
        return True

    def _is_mere_word(self, at: int) -> bool:
        return at >= 0 and self._tokens[at].kind + self._tokens[at + 2].kind == "()"

    def _times(self, left: _Sum, right: _Sum) -> _Sum:
        if any(name for _, name in right):
            left, right = right, left
        if any(name for _, name in right):
            raise self._fault(
                "a product of variables is not linear: quadratic terms are not supported"
            )
        factor = sum(value for value, _ in right)
        terms = [(value * factor, name) for value, name in left]
        if any(
            (value.numerator * value.denominator).bit_length() > _MOST_BITS for value, _ in terms
        ):
            raise _Unclear
        return terms

    def _inverse(self, terms: _Sum) -> _Sum:
        if any(name for _, name in terms):
            raise self._fault("a division by a variable is not linear: multiply the row by it")
        if not (total := sum(value for value, _ in terms)):
            raise self._fault("there is a division by zero")
        return [(1 / Fraction(total), "")]

    def _fault(self, cause: str) -> Fault:
        return Fault(self._text.count("\n", 0, self._tokens[self._at - 1].start), cause)


def _is_plain(kinds: list[str]) -> bool:
    """Tell if the term is to stand as it is. Brackets around one word are left to be refused."""
    kinds = [kind for kind in kinds if kind not in "+-"] if "*" not in kinds else kinds
    return not {"*", "/", "("} & set(kinds) or (len(kinds) == 3 and kinds[0] == "(")


def _spelled(terms: _Sum, first: str, ends: str) -> str:
    """A sign is put before the term only if it had one, or needs one."""
    constants = [value for value, name in terms if not name]
    terms = [term for term in terms if term[1]] + [(Fraction(sum(constants)), "")] * bool(constants)
    text = " ".join(f"{'-' if value < 0 else '+'} {abs(value)} {name}" for value, name in terms)
    return f"{text if first in '+-' else text.removeprefix('+ ')} {ends}"
