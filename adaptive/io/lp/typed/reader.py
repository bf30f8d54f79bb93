"""A second reading of an LP file that the scanners refuse or doubt, restated in their syntax.

A file that they read without a warning is never restated, so it keeps its meaning.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate

from adaptive.core.model import Model
from adaptive.io.lp.typed.remedies import with_remedy
from adaptive.io.text.messages import Fault, Notes, line_of

Reader = Callable[[bytes, Notes], Model]


def read_typed(text: bytes, notes: Notes, read: Reader, has_semicolons: bool) -> Model:
    """`read` is the strict reader, of lp_solve's language if that `has_semicolons`."""
    first = _attempt(read, text)
    if isinstance(first, Fault) or first[1].has_warnings:
        first = _second_reading(text, first, read, has_semicolons)
    if isinstance(first, Fault):
        raise with_remedy(first, text, has_semicolons)
    notes.update(first[1])
    return first[0]


_Outcome = tuple[Model, Notes] | Fault


def _second_reading(text: bytes, first: _Outcome, read: Reader, has_semicolons: bool) -> _Outcome:
    """`#wood` is a legal name, so it opens a comment only if the file cannot be read otherwise."""
    from adaptive.io.lp.typed.restating import restated
    from adaptive.io.lp.typed.semicolons import missing_semicolon

    best, tried = first, {text}
    for has_tight_comments in (False, True):
        try:
            plain = restated(text, has_semicolons, has_tight_comments)
        except Fault as fault:
            outcome: _Outcome = fault
        else:
            if plain in tried:
                continue
            tried.add(plain)
            outcome = _in_original(_attempt(read, plain.replace(b"\0", b"\n")), plain, text)
        if not isinstance(outcome, Fault) or (
            isinstance(best, Fault) and _is_later(outcome, best, text)
        ):
            best = outcome
        if not isinstance(best, Fault):
            break
    return (has_semicolons and missing_semicolon(text, isinstance(best, Fault))) or best


def _attempt(read: Reader, text: bytes) -> _Outcome:
    notes = Notes()
    try:
        return read(text, notes), notes
    except Fault as fault:
        return fault


def _is_later(fault: Fault, other: Fault, text: bytes) -> bool:
    """The reading that gets further has met the real cause. A lookalike stops one at once."""
    if other.at is None or fault.at is None or "looks like an operator" in other.cause:
        return True
    return line_of(text, fault.at) >= line_of(text, other.at)


def _in_original(outcome: _Outcome, plain: bytes, text: bytes) -> _Outcome:
    """The two texts have the same lines, as a NUL stands for each line end that was put in."""
    starts = [[0, *accumulate(map(len, re.findall(rb".*\n", each)))] for each in (plain, text)]
    ends = [*(start - 1 for start in starts[1][1:]), len(text)]

    def moved(at: int) -> int:
        line = bisect_right(starts[0], at) - 1
        return min(starts[1][line] + at - starts[0][line], ends[line])

    if isinstance(outcome, Fault):
        return Fault(outcome.at and moved(outcome.at), outcome.cause)
    outcome[1].move(moved)
    return outcome
