"""Special ordered sets and indicator rows, from a scanner's entries to a model's records."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from adaptive.core.conditions import SOS, Indicator
from adaptive.core.matrix import Flags
from adaptive.io.text.entries import Entries, as_entries, repeats

if TYPE_CHECKING:
    from adaptive.io.text.model_builder import ModelBuilder

HIGHER_ORDER = "special ordered sets of an order above 2 are not supported"


def _no_entries() -> Entries:
    return as_entries(bytearray())


@dataclass
class WrittenConditions:
    """A member's `row` is the number of its set, and its `value` is its weight."""

    semis: Entries = field(default_factory=_no_entries)
    sets: list[tuple[int, str]] = field(default_factory=list)  # kind and name
    members: Entries = field(default_factory=_no_entries)
    indicators: Entries = field(default_factory=_no_entries)  # row, binary column and its value

    def are_semi(self, columns: np.ndarray) -> Flags:
        return np.isin(columns, self.semis["column"])

    def checked_sets(self, builder: "ModelBuilder") -> list[SOS]:
        if not self.sets:
            return []
        members = self.members
        builder.refuse(members[np.isinf(members["value"])], "column", "{} has an infinite weight")
        builder.refuse(repeats(members, "column"), "column", "column {} is twice in one set")
        ties = repeats(members, "value")
        is_ordered = np.array([kind == 2 for kind, _ in self.sets])[ties["row"]]
        cause = "column {} has the weight of an earlier member of its set, and is put after it"
        builder.note(ties[is_ordered], "column", cause)
        groups = np.split(members, np.searchsorted(members["row"], range(1, len(self.sets))))
        return [
            SOS(kind, group["column"].tolist(), group["value"], name)
            for (kind, name), group in zip(self.sets, groups, strict=True)
        ]

    def checked_indicators(self, builder: "ModelBuilder", is_binary: Flags) -> list[Indicator]:
        given = self.indicators
        if not len(given):
            return []
        cause = "the indicator {} must be compared with 0 or 1"
        builder.refuse(given[~np.isin(given["value"], (0, 1))], "column", cause)
        cause = "column {} is an indicator, so it must be binary"
        builder.refuse(given[~is_binary[given["column"]]], "column", cause)
        builder.refuse(repeats(given, "row"), "row", "row {} has a second indicator")
        return [Indicator(i, j, int(value)) for value, i, j, *_ in given.tolist()]
