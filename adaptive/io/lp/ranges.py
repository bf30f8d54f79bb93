"""A row with two limits, as we write it in an LP file: two rows, and a comment that joins them.

Other solvers refuse `lower <= terms <= upper`, or misread it, but they all take two rows. GLPK
also refuses a file with no rows, which therefore gets an empty one, under another comment.
"""

import re

import numpy as np

from adaptive.core.matrix import Flags
from adaptive.io.text.entries import Entries

JOINT = "\\ the same row, with its upper limit:"
PLACEHOLDER = "\\ the model has no rows, but some readers need one:"
_JOINED = re.escape(JOINT.encode()) + rb"[ \t]*+\n\s*+([^\s:]++):"


def second_halves(
    text: bytes, labels: dict[str, int], count: int, terms: Entries, lower: Entries, upper: Entries
) -> Flags:
    """Return which rows only add an upper limit to the row before. `terms` are sorted by column.

    A pair that has been edited apart stays two rows, so the comment never changes the meaning.
    """
    joined = np.zeros(count, np.bool_)
    if JOINT.encode() not in text:
        return joined
    joined[[labels.get(name.decode(), 0) for name in re.findall(_JOINED, text) if count]] = True
    has_lower, has_upper = (np.isin(np.arange(count), side["row"]) for side in (lower, upper))
    terms = terms[terms["row"] >= 0]
    this, before = terms[1:], terms[:-1]
    repeats = (this["row"] == before["row"] + 1) & (this["column"] == before["column"])
    repeats &= this["value"] == before["value"]
    lengths = np.bincount(terms["row"], minlength=count)
    repeated = np.bincount(this["row"][repeats], minlength=count)
    joined &= has_upper & ~has_lower & (repeated == lengths)
    joined[1:] &= (has_lower & ~has_upper)[:-1] & (lengths[1:] == lengths[:-1])
    joined[:1] = False
    return joined


def is_placeholder(text: bytes, count: int, terms: Entries, lower: Entries, upper: Entries) -> bool:
    """Tell if the only row is still the `0 x >= 0` that we wrote."""
    if count != 1 or len(upper) or lower["value"].tolist() != [0.0]:
        return False
    return PLACEHOLDER.encode() in text and not terms["value"][terms["row"] == 0].any()


def switched_alike(indicators: Entries, count: int) -> Flags:
    """Return which rows have the indicator of the row before, or like it have none."""
    keys = np.full((count + 1, 2), -1.0)
    keys[indicators["row"] + 1] = np.column_stack([indicators["column"], indicators["value"]])
    return np.asarray((keys[1:] == keys[:-1]).all(axis=1))


def renumbered(entries: Entries, joined: Flags) -> Entries:
    """Give each second half the number of its first, and close the gaps."""
    entries, numbers = entries.copy(), np.cumsum(~joined) - 1
    in_rows = entries["row"] >= 0
    entries["row"][in_rows] = numbers[entries["row"][in_rows]]
    return entries
