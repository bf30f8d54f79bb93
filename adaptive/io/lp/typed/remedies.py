"""What to write in place of a refused line that is in the notation of a textbook."""

import re

from adaptive.io.text.messages import Fault

_LONGEST_LINE = 500
# Each habit, and its remedy in CPLEX LP and in lp_solve's language.
_REMEDIES = [
    (
        r"\w[ \t,]++(?:integers?|binary)\b|(?:\bin|∈)[ \t]*+(?:\{|[ZNℤℕ]\b)",
        "list integer variables under a line `Generals` or `Binaries`",
        "declare integer variables by `int x, y;` or `bin x, y;`",
    ),
    (r"!=|<>|≠", *["a linear model cannot say that two things differ"] * 2),
    (r"[<=>≤≥][^;]*?\b(?:and|or)\b", *["each constraint holds, and is a statement of its own"] * 2),
    (
        r"[<=>≤≥][-+\d. \t]*+(?![eE][-+]?\d)[\w(%]",
        "put variables on the left, and a unit or a remark after \\",
        "",
    ),
]


def with_remedy(fault: Fault, text: bytes, has_semicolons: bool) -> Fault:
    """Only a fault that says no more than what was expected needs one."""
    if fault.at is None or not fault.cause.startswith("expected "):
        return fault
    start = text.rfind(b"\n", 0, fault.at) + 1
    line = text[start : start + _LONGEST_LINE].decode(errors="ignore")
    statement = re.split(r"[\n\\]|//", line)[0]
    for habit, *remedies in _REMEDIES:
        if remedies[has_semicolons] and re.search(habit, statement):
            return Fault(fault.at, f"{fault.cause}; {remedies[has_semicolons]}")
    return fault
