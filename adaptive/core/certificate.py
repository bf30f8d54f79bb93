"""The certificate of an integer model, and the text of its steps. `docs/proofs.md` has both.

A step is kept as text, which takes a tenth of the memory of its numbers.
"""

import re
from typing import NamedTuple

VERSION = 1

Terms = dict[int, int]

_WHOLE = r"-?\d+(?:e\d{1,3})?"
_STEP = re.compile(rf"(cut|split|leaf) {_WHOLE}(?: -?\d{{1,10}}:{_WHOLE})*+", re.ASCII)
_SHORT = 600  # digits; Python may refuse to convert more


class Cut(NamedTuple):
    """terms · x >= lower at every plan."""

    lower: int
    terms: Terms


class Split(NamedTuple):
    """terms · x <= at in the first subtree, and terms · x >= at + 1 in the second."""

    at: int
    terms: Terms


class Leaf(NamedTuple):
    """Multipliers of the goal and of rows. Row -k is the k-th split on the way from the root."""

    weight: int
    terms: Terms


Step = Cut | Split | Leaf
_KINDS: dict[str, type[Step]] = {"cut": Cut, "split": Split, "leaf": Leaf}


class Certificate(NamedTuple):
    """Trees are in preorder."""

    cuts: list[list[str]]  # each is a `Cut`, followed by the tree that proves it
    tree: list[str]  # proves the bound on the objective


def step_text(step: Step) -> str:
    terms = [f"{k}:{_text(value)}" for k, value in step.terms.items()]
    return " ".join([type(step).__name__.lower(), _text(step[0]), *terms])


def parsed_step(text: str) -> Step:
    """Raise a ValueError that says what is wrong with the text, if anything is."""
    if not _STEP.fullmatch(text):
        raise ValueError("is not `cut`, `split` or `leaf` with whole numbers")
    kind, first, *words = text.replace(":", " ").split()
    terms = dict(zip(map(int, words[::2]), map(_whole, words[1::2]), strict=True))
    if 2 * len(terms) < len(words):
        raise ValueError("has two terms for one index")
    return _KINDS[kind](_whole(first), terms)


def _text(value: int) -> str:
    if value.bit_length() > 3 * _SHORT:
        from flint import fmpz

        return str(fmpz(value))
    text = str(value)
    if not text.endswith("000"):
        return text
    digits = text.rstrip("0")
    return f"{digits}e{len(text) - len(digits)}"


def _whole(word: str) -> int:
    if "e" in word:
        digits, _, zeros = word.partition("e")
        return _whole(digits) * int(10 ** int(zeros))
    if len(word) <= _SHORT:
        return int(word)
    from flint import fmpz

    return int(fmpz(word))
