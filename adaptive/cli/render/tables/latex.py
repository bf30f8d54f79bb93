"""Tables as LaTeX to paste into a document. They need no package, and are all ASCII."""

import textwrap
import unicodedata

from adaptive.cli.render.tables.grid import Cell, Grid
from adaptive.core.text import printable

_PAGE = 66  # digits that fit the 345 pt of a standard article at 10 pt, with a little to spare
_GAP = 2  # between columns, in the same unit: twice the \tabcolsep below
_CAPITAL = 1.6  # the width of a wide letter, likewise

_OPENING = r"""% The marked cells are coloured if the document loads xcolor, and framed if not.
\providecommand{\stepmark}[2]{\ifdefined\colorbox\colorbox{#1}{#2}\else\fbox{#2}\fi}

"""
_SPACING = r"\setlength{\tabcolsep}{4.5pt}\renewcommand{\arraystretch}{1.15}"
_COLOURS = {"theta": "yellow", "sigma": "green"}
_SYMBOLS = {"c_B": "$c_B$", "θ_j": r"$\theta_j$", "new x": "new $x$"}
_CHARACTERS = {
    **{char: "\\" + char for char in "#$%&_{}"},
    # In braces these form no ligature, and are no argument of a preceding \\.
    **{char: f"{{{char}}}" for char in "[]*`"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": "$<$", ">": "$>$", "|": "$|$", '"': r"\texttt{\char34}", "-": "{-}",
    "α": r"$\alpha$", "β": r"$\beta$", "δ": r"$\delta$", "θ": r"$\theta$", "σ": r"$\sigma$",
    "∞": r"$\infty$", "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "æ": r"\ae{}", "ł": r"\l{}",
}  # fmt: skip
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


class LatexStyle:
    opening = _OPENING

    def heading(self, text: str) -> str:
        return rf"\subsubsection*{{{_escaped(text)}}}"

    def note(self, text: str) -> str:
        lines = " \\\\\n".join(" ".join(map(_word, line.split(" "))) for line in text.split("\n"))
        return f"\\begin{{flushleft}}\n{lines}\n\\end{{flushleft}}"

    def tables(self, grid: Grid) -> list[str]:
        widths = [max(map(_width, column)) + _GAP for column in zip(*grid.rows, strict=True)]
        return [_tabular(part) for part in grid.split(widths, _PAGE)]

    def remark(self, text: str) -> str:
        return textwrap.indent(text, "% ")


def _tabular(grid: Grid) -> str:
    dividers = grid.dividers()
    columns = "l" + "".join("|r" if k in dividers else "r" for k in range(1, len(grid.rows[0])))
    lines = [r"\begin{flushleft}" + _SPACING, rf"\begin{{tabular}}{{{columns}}}"]
    for i, row in enumerate(grid.rows):
        if i in grid.rules:
            lines.append(r"\hline")
        lines.append(" & ".join(map(_cell, row)) + r" \\")
    return "\n".join([*lines, r"\end{tabular}", r"\end{flushleft}"])


def _cell(cell: Cell) -> str:
    if cell.kind == "number":
        text = "$" + cell.text.replace("∞", r"\infty") + "$"
        return rf"\stepmark{{{_COLOURS[cell.mark]}}}{{{text}}}" if cell.mark else text
    if cell.kind == "symbol" and len(cell.text) == 1 and cell.text.isascii():
        return f"${cell.text}$"
    if cell.kind == "symbol" and cell.text in _SYMBOLS:
        return _SYMBOLS[cell.text]
    return _escaped(cell.text)


def _word(word: str) -> str:
    """Set the symbols and the minus signs of a sentence as mathematics."""
    if word in ("F", "u", "α0"):
        return "$" + word.replace("α0", r"\alpha_0") + "$"
    return f"${word}$" if "-" in word and not word.strip("(-0123456789/),.:") else _escaped(word)


def _width(cell: Cell) -> int:
    shown = "".join(
        _code_point(char) if _character(char) == _code_point(char) else char
        for char in printable(cell.text)
    )
    letters = sum(_CAPITAL if char.isupper() or char in "mw+-<=>#%&@∞" else 1 for char in shown)
    return round(letters) + bool(cell.mark)


def _escaped(text: str) -> str:
    return "".join(map(_character, printable(text)))


def _character(char: str) -> str:
    """A letter that plain LaTeX lacks becomes its code point, which keeps names distinct."""
    if char in _CHARACTERS or char.isascii():
        return _CHARACTERS.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    base, marks = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{base}}}"
    return _code_point(char)


def _code_point(char: str) -> str:
    return f"(U+{ord(char):04X})"
