"""Alternatives and their values under several criteria."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from adaptive.core.errors import ModelError
from adaptive.core.text import quote


@dataclass(frozen=True)
class DecisionTable:
    """`values[i][k]` belongs to alternative i and criterion k."""

    alternatives: tuple[str, ...]
    criteria: tuple[str, ...]
    values: tuple[tuple[Fraction, ...], ...]
    senses: Mapping[str, str] = field(default_factory=dict)  # "min" or "max", where it is stated
    is_front: bool = False  # the criteria are objectives, whose names tell no sense
    lines: tuple[int, ...] = ()  # on which the alternatives stand in a file

    def unknown(self, criterion: str) -> ModelError:
        known = ", ".join(map(quote, self.criteria[:10]))
        return ModelError(f"there is no criterion {quote(criterion)}; the table has {known}")
