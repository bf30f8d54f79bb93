"""The named parts of a solve: its presolvers, separators and heuristics."""

from dataclasses import dataclass, field
from time import perf_counter
from typing import Literal

Kind = Literal["presolver", "separator", "heuristic", "method"]


@dataclass
class Tally:
    """What one part has cost and found."""

    calls: int = 0
    successes: int = 0  # the calls that found something
    found: int = 0  # lines and bounds changed, cuts, or plans
    work: float = 0.0  # in the units of a `Meter`, where the part counts any
    seconds: float = 0.0


@dataclass(frozen=True)
class Parts:
    """The private switches of the parts, and their tallies if those are kept."""

    off: frozenset[str] = frozenset()  # names, or whole kinds
    is_eager: bool = False  # what waits for a long search runs at once, so that tests reach it
    tallies: dict[tuple[Kind, str], Tally] | None = field(default=None, compare=False)

    def is_on(self, kind: Kind, name: str) -> bool:
        return kind not in self.off and name not in self.off

    def uncounted(self) -> "Parts":
        """Return the same switches, for a search whose cost belongs to the part that called it."""
        return Parts(self.off, self.is_eager)

    def note(self, kind: Kind, name: str, began: float, found: int, work: float = 0.0) -> None:
        """Count a call that has run since `perf_counter` was `began`."""
        if self.tallies is not None:
            tally = self.tallies.setdefault((kind, name), Tally())
            tally.calls += 1
            tally.successes += found > 0
            tally.found += found
            tally.work += work
            tally.seconds += perf_counter() - began


DEFAULT_PARTS = Parts()
