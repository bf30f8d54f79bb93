"""Habits that have only one meaning, put into the strict syntax. Each line stays where it is."""

import re

from adaptive.core.text import quote
from adaptive.io.lp.typed.products import NAME, NUMBER, expanded
from adaptive.io.text.messages import Fault

_OPERATORS = {"≤⩽≦": "<=", "≥⩾≧": ">=", "×·⋅∗": "*", "÷": " / "}
_SENSE = r"(?:max|min)(?:imi[sz]e|imum)?"
_ROWS = r"subject[ \t]+to|such[ \t]+that|s\.t\.?"
_LISTS = r"gen(?:erals?)?|int(?:egers?)?|bin(?:ary|aries)?|semi(?:s|-continuous|-integers?)?"
_RELATION = r"(?:[<>]=?|=[<>=]?)"
_VALUE = rf"[-+]?[ \t]*+(?:{NUMBER}(?:/\d++)?|inf(?:inity)?\b)"
_ITEM = r"[^\W\d](?:[^\s,;:<=>+\-*\\(\[]|\([^\s()]*+\)|\[[^\s\[\]]*+\])*+"
_LISTED = (
    rf"(?P<label>{NAME}(?=[ \t]*+:))?(?:[ \t]*+:)?[ \t]*+(?P<before>{_VALUE}[ \t]*+{_RELATION})?"
    rf"[ \t]*+(?P<names>{_ITEM}(?:[ \t]*+,[ \t]*+{_ITEM})++)"
    rf"(?P<after>[ \t]*+{_RELATION}[ \t]*+{_VALUE}|[ \t]++free)?(?=[ \t]*+(?:[;\\\0]|$))"
)
_BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|(\Z))"  # one that is never closed stays, to be refused


def restated(data: bytes, has_semicolons: bool, has_tight_comments: bool) -> bytes:
    """A NUL stands for a line end that is put in. Faults have offsets in `data`."""
    text = _without_comments(data.decode(), has_semicolons, has_tight_comments)
    for signs, plain in _OPERATORS.items():
        text = re.sub(f"[{signs}]", plain, text)
    try:
        text = _with_plain_objective(text, has_semicolons)
        text = _without_headers(text) if has_semicolons else _with_plain_sections(text)
        return _with_lists_spelled_out(expanded(text), has_semicolons).encode()
    except Fault as fault:  # so far it counts lines
        lines = data.split(b"\n")[: fault.at]
        raise Fault(sum(map(len, lines)) + len(lines), fault.cause) from None


def _without_comments(text: str, has_semicolons: bool, are_tight: bool) -> str:
    """Those of CPLEX LP stay, since some have a meaning."""
    opening = r"(?:#|//)" if are_tight else r"(?:#++|//++)(?![^\s=*-])"
    own = rf"//.*|{_BLOCK_COMMENT}" if has_semicolons else rf"(\\.*)|(?<!\S){_BLOCK_COMMENT}"
    lines = r"^[ \t]*+#.*" if has_semicolons else rf"^[ \t]*+{opening}.*"
    trailing = r"(?<=[ \t;])#.*" if has_semicolons else rf"(?<=[ \t]){opening}.*"
    return re.sub(
        rf"(?m){own}|{lines}|{trailing}",
        lambda found: (
            found[0] if found.lastindex else " " * bool(found[0][0] == "/") + _ends(found)
        ),
        text,
    )


def _ends(found: re.Match[str]) -> str:
    return "\n" * found[0].count("\n")


def _with_plain_objective(text: str, has_semicolons: bool) -> str:
    """Read `max z = ...`, and in lp_solve's language the sense without its colon."""
    pattern = rf"(?i)(?:\s|\\.*+)*+{_SENSE}(?![\w.\[])(?P<colon>[ \t]*+:)?"
    if not (sense := re.match(pattern, text)):
        return text
    head, rest = sense[0] + ":" * (has_semicolons and not sense["colon"]), text[sense.end() :]
    if named := re.match(rf"(\s*+)({NAME})[ \t]*+=(?![<>=])", rest):
        rest = rest[named.end() :]
        uses = rf"(?m)^[^\\\n]*?(?<![^\s\d+\-*(,;:<=>]){re.escape(named[2])}(?![^\s+\-*),;<=>])"
        if used := re.search(uses, rest):
            raise Fault(
                (head + named[0] + rest[: used.end()]).count("\n"),
                f"{quote(named[2])} names the objective, and cannot be a variable too: "
                "define it by a row of its own",
            )
        head += named[1] + ("" if has_semicolons else f"{named[2]}:")
    return head + rest


def _without_headers(text: str) -> str:
    """lp_solve's language has no sections, and nothing to end a file."""
    text = re.sub(rf"(?im)^[ \t]*+(?:{_ROWS})(?![^\s:;])[ \t]*+:?", "", text.replace("==", "="))
    return re.sub(r"(?im)^[ \t]*+end[ \t]*+;(?=\s*+\Z)", "", text)


def _with_plain_sections(text: str) -> str:
    """Drop the colon of a section's name, the commas of its list, and marks that end a line."""
    text = re.sub(r"(?m)[,;](?=[ \t]*+(?:\\|$))", "", text)
    alone = rf"(?im)^([ \t]*+(?:bounds?|sos|end|{_LISTS}))[ \t]*+:(?=[^<=>:\n]*+$)"
    text = re.sub(alone, r"\1 ", text)
    rows = re.search(rf"(?im)^[ \t]*+(?:{_ROWS}|st\.?)(?![^\s:])([ \t]*+:)?", text)
    if rows and rows[1]:
        text = f"{text[: rows.start(1)]} {text[rows.end() :]}"
    if not (first := re.search(rf"(?im)^[ \t]*+(?:{_LISTS})(?!\S)", text)):
        return text
    before = text[: first.start()]
    known = set(re.findall(NAME, before))

    def split(found: re.Match[str]) -> str:
        names = re.findall(_ITEM, found[0])
        is_list = " " in found[0] or (found[0] not in known and known.issuperset(names))
        return " ".join(names) if is_list else found[0]

    lists = rf"(?<!\S){_ITEM}(?:[ \t]*+,[ \t]*+{_ITEM})++(?!\S)(?![ \t]*+(?:[<=>]|(?i:free)\b))"
    return before + re.sub(lists, split, text[first.start() :])


def _with_lists_spelled_out(text: str, has_semicolons: bool) -> str:
    """`x, y >= 0` and `x >= 0, y >= 0` each become two statements."""
    joint = ";" if has_semicolons else "\0"

    def statements(found: re.Match[str]) -> str:
        is_one_name = not has_semicolons and not re.search(r"\s", found["names"])
        if is_one_name or not (found["before"] or found["after"]):
            return found[0]
        return joint.join(
            f" {found['label']}_{name}:" * bool(found["label"])
            + f" {found['before'] or ''} {name}{found['after'] or ''}"
            for name in re.findall(_ITEM, found["names"])
        )

    if "," not in text:
        return text
    following = r"(?=[^\n\\,;]*?[^\W\d][^\n\\,;]*?[<=>]|[-+\d. ]++[<=>])"
    text = re.sub(
        rf"(?i)(\\.*)|({_RELATION}[ \t]*+{_VALUE})[ \t]*+,[ \t]++{following}",
        lambda found: found[1] or f"{found[2]}{joint} ",
        text,
    )
    return re.sub(rf"(?im)(?:^|(?<=[;\0]))[ \t]*+{_LISTED}", statements, text)
