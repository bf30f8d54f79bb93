"""Text in a language that we do not read: its name, and the way to a file that we do."""

import re

from adaptive.io.text.messages import Fault

_LOOKED_AT = 200_000  # bytes
_EXPORT = "a model must be written as LP or MPS text"
# Each pattern is something that the formats which we read never hold at that place.
_LANGUAGES = {
    rb"\A\s*+(?:\{\\rtf|<!doctype html|<html|\\documentclass)": f"a document; {_EXPORT}",
    rb"\A\s*+(?:<\?xml|\{\s*+\")": f"XML or JSON; {_EXPORT}",
    rb"^[ \t]*+(?:import \w+[.\w]*+(?: as \w+)?$|from [\w.]++ import |using JuMP)": (
        "a program; run it, and let it write its model as an LP or MPS file"
    ),
    rb"\s=[leg]=\s|^[ \t]*+solve \w++ .*\busing \w": (
        "GAMS, which we do not read; its solver CONVERT writes an MPS or LP file"
    ),
    rb"^[ \t]*+(?:var|param|set)[ \t]++[a-z_]\w*+[^;]{0,500};": (
        "MathProg or AMPL, which we do not read; "
        "`glpsol --check --math MODEL.mod --wlp MODEL.lp` converts it"
    ),
    rb"^[ \t]*+(?:(?:max|min)[ \t]*+=.*;|model:[ \t]*+$|@(?:gin|bin|free|for|sum)\()": (
        "LINGO, which we do not read; export the model from it as an MPS file"
    ),
    rb"^[ \t]*+end\s++(?:gin|inte?|free|s[lu]b)[ \t]++\w|\A\s*+(?:!|title )"
    rb"|^[ \t]*+(?:subject to|st|s\.t\.)\s++\w++\)": (
        "LINDO, which we do not read; for LP, write a row's name as `name:`, a comment after \\, "
        "and the integer variables under Generals, before End"
    ),
    rb"\A(?:.*\n){0,2}(?:[^\n<=>,;\t]*+[,;\t][^\n<=>]*[,;\t\d][^\n<=>]*+\n){2}": (
        f"a spreadsheet saved as text; {_EXPORT}"
    ),
}


def foreign_language(text: bytes, may_be_table: bool) -> Fault | None:
    """For a text that could not be read."""
    for pattern, what in list(_LANGUAGES.items())[: None if may_be_table else -1]:
        if found := re.search(b"(?im)" + pattern, text[:_LOOKED_AT]):
            return Fault(found.end() - 1, f"this looks like {what}")
    return None
