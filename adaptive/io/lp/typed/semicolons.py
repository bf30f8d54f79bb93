"""A missing semicolon in lp_solve's language, which shows as some other fault further on."""

import re

from adaptive.io.text.messages import Fault

_COMMENT = rb"(?m)//.*|/\*(?s:.*?)(?:\*/|\Z)|^[ \t]*+#.*"
_RELATION = "(?:[<=>]|≤|≥)".encode()
_DECLARATION = rb"(?:int|integer|bin|binary|free|sec|semis?|semi-continuous|sin)[ \t]++\w"
_STATEMENT = rb"(?:[^\s;:<=>]++[ \t]*+:|[^\n;]*?\w[^\n;]*?%s|%s)" % (_RELATION, _DECLARATION)


def missing_semicolon(text: bytes, has_failed: bool) -> Fault | None:
    """Look for a line that holds a whole statement, when the next begins another.

    In a file that could be read, only a declaration is sure to be another.
    """
    text = re.sub(_COMMENT, lambda comment: re.sub(rb".", b" ", comment[0]), text)
    following = re.compile(rb"(?i)\s*+" + (_STATEMENT if has_failed else _DECLARATION))
    for line in re.finditer(rb"(?m)^.*[\w)\]](?=[ \t]*+$)", text):
        last = line[0].rpartition(b";")[2]
        is_whole = re.search(
            rb"(?i)%s|^\s*+(?:(?:max|min)\w*+\W|%s)" % (_RELATION, _DECLARATION), last
        )
        if is_whole and following.match(text, line.end()):
            return Fault(line.end() - 1, "a semicolon is missing at the end of this line")
    return None
