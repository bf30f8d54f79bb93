"""The words by which a table tells the senses and the weights of its criteria."""

import re
import unicodedata
from typing import Literal, NamedTuple

# These say nothing else, wherever they stand.
_PLAIN = {
    "min": r"minimi[sz](?:ed?|ing|ation)|[↓▼⬇]"
    r"|(?:the )?(?:low|lower|less|smaller|shorter|fewer)(?: is | the | ?= ?| )better",
    "max": r"maximi[sz](?:ed?|ing|ation)|[↑▲⬆]"
    r"|(?:the )?(?:high|higher|more|larger|bigger|longer)(?: is | the | ?= ?| )better",
}
_SHORT = {"min": r"min\.?|minimum", "max": r"max\.?|maximum"}
_VAGUE = {
    "min": r"cost|non-?beneficial|low|lower|less|-",
    "max": r"benefit|beneficial|high|higher|more|\+",
}
_IN_A_LABELLED_ROW = {"min": _VAGUE["min"] + "|-1", "max": _VAGUE["max"] + r"|\+?1"}
_SENSES_LABEL = (
    r"(?:(?:criteri(?:a|on)|optimi[sz]ation) )?(?:sense|direction|goal|objective|impact|type)s?"
    r"|polarity|better|beneficial|min ?/ ?max|max ?/ ?min|(?:min|max|opt)imi[sz]e"
)
_WEIGHTS_LABEL = (
    r"(?:(?:criteri(?:a|on)|relative|normali[sz]ed) )?"
    r"(?:weight(?:ing|age)?s?|importance|priorities|wts?|gewicht(?:e|ung)?|poids|pesos?|pesi"
    r"|pond[eé]ra(?:tion|ci[oó]n))(?: (?:factors?|of (?:the )?criteria))?"
    r"(?: ?[(\[].{0,12}[)\]]| %)?"
)
_ARROWS = "[↓▼⬇↑▲⬆]"
_LONGEST_NAME = 200  # characters, of a name that is searched for such words


class Mark(NamedTuple):
    """A word for a sense in a criterion's name.

    Its kind is "plain" if it can mean nothing else, "short" for `(min)`, "vague" for `(cost)` or
    `(-)`, and "loose" for `min` as a mere first or last word.
    """

    sense: str
    kind: Literal["plain", "short", "vague", "loose"]
    name: str  # without the mark


def mark_in(name: str) -> Mark | None:
    if len(name) > _LONGEST_NAME:
        return None
    name = unicodedata.normalize("NFKC", name)  # for full-width brackets
    for words, rest in _parts_set_apart(name):
        if sense := _sense(words, _PLAIN):
            return Mark(sense, "plain", rest)
        if sense := _sense(words, _SHORT):
            return Mark(sense, "short", rest)
        if name.endswith((")", "]")) and (sense := _sense(words, _VAGUE)):
            return Mark(sense, "vague", rest)
    for words, rest in _ends(name, rf"[ _]|(?<=\w)-(?=\w)|(?={_ARROWS})|(?<={_ARROWS})"):
        if sense := _sense(words, _PLAIN):
            return Mark(sense, "plain", rest)
        if (sense := _sense(words, _SHORT)) and not re.search(r"(?i)(?:/|\bper)\Z", rest):
            return Mark(sense, "loose", rest)
    return None


def senses_in_row(cells: list[str]) -> list[str | None] | None:
    """Return a sense, or None, for each cell but the label; or None for another kind of row."""
    label, *words = cells
    # Under another label, `low` and `-1` are an alternative's values.
    vague = _IN_A_LABELLED_ROW if is_senses_label(label) else {} if label else _VAGUE
    # Ones alone may as well mark what is minimised, and bare dashes a lack of units.
    if set(words) <= {"", "1" if label else "-"}:
        return None
    if not all(_sense(word, _PLAIN, _SHORT, vague) for word in words if word):
        return None
    return [_sense(word, _PLAIN, _SHORT, vague) if word else None for word in words]


def is_senses_label(name: str) -> bool:
    return _matches(_SENSES_LABEL, name.rstrip(":? "))


def is_weights_label(name: str) -> bool:
    return _matches(_WEIGHTS_LABEL, name.rstrip(":. "))


def _parts_set_apart(name: str) -> list[tuple[str, str]]:
    """Return each part in brackets or beyond a colon, a comma or a dash, with the rest."""
    parts = [
        (part, (name[: found.start()].rstrip() + name[found.end() :]).strip())
        for found in re.finditer(r"[(\[]([^()\[\]]*)[)\]]", name)
        for part in re.split(r"[,;]", found[1])
    ]
    return parts + _ends(name, r" ?[:,] ?| (?:-|->|→) ")


def _ends(name: str, between: str) -> list[tuple[str, str]]:
    """Return each way to cut the name in two, either way round."""
    halves = [(name[: cut.start()], name[cut.end() :]) for cut in re.finditer(between, name)]
    return [
        (words, rest.strip())
        for head, tail in halves
        for words, rest in ((tail, head), (head, tail))
        if rest.strip()
    ]


def _sense(words: str, *vocabularies: dict[str, str]) -> str | None:
    found = (s for each in vocabularies for s, pattern in each.items() if _matches(pattern, words))
    return next(found, None)


def _matches(pattern: str, words: str) -> bool:
    return (
        re.fullmatch(pattern, " ".join(words.replace("_", " ").split()), re.IGNORECASE) is not None
    )
