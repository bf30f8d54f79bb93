"""Alternatives and their values under several criteria."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class DecisionTable:
    """`values[i][k]` belongs to alternative i and criterion k."""

    alternatives: tuple[str, ...]
    criteria: tuple[str, ...]
    values: tuple[tuple[Fraction, ...], ...]
    minimized: frozenset[str] = frozenset()  # the criteria of which the source says so
    lines: tuple[int, ...] = ()  # on which the alternatives stand in a file
