"""What a solve has established, as the solvers pass it on. Users get a `Result` made from it."""

from dataclasses import dataclass
from enum import Flag, auto
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fractions import Fraction

    from adaptive.core.certificate import Certificate
    from adaptive.core.matrix import Floats
    from adaptive.core.result import Conflict, Exact, Sensitivity, Status, StepRecord
    from adaptive.core.support import Support


class Doubt(Flag):
    """What has passed the check only by its tolerance, with an error well above rounding."""

    NONE = 0
    PLAN = 1
    PROOF = 2  # the duals or the ray


class Note(Flag):
    """What is unusual about an answer. `certify.messages` has the words for each."""

    NONE = 0
    CROSSED_BOUNDS = auto()
    NO_WHOLE_PLAN = auto()
    NO_PLAN_KEEPS_CONDITIONS = auto()
    NO_PLAN_KEEPS_LAZY_ROWS = auto()
    CYCLING = auto()
    CHECK_FAILED = auto()
    DENSE_CHECK_FAILED = auto()
    OVERFLOW = auto()
    UNDECIDED_NODES = auto()
    UNDECIDED_IN_FRACTIONS = auto()
    NO_CLEAN_PLAN = auto()
    UNCONFIRMED = auto()
    EXACT_STAGE_UNFINISHED = auto()
    IN_FRACTIONS = auto()
    BEYOND_FLOATS = auto()
    NO_RANGES = auto()
    ANOTHER_OPTIMUM = auto()
    NO_EXACT_PLAN = auto()  # so x, which breaks a row, may stand for one


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    """A status and its evidence. The fields that `Result` has too mean the same."""

    status: "Status"
    objective: float | None = None
    bound: float | None = None
    x: "Floats | None" = None
    duals: "Floats | None" = None
    reduced_costs: "Floats | None" = None
    ray: "Floats | None" = None
    support: "Support | None" = None
    doubt: Doubt = Doubt.NONE
    notes: Note = Note.NONE
    crossed: int | None = None  # the column, or the row counted on from them, with an empty range
    nodes: int | None = None
    exact: "Exact | None" = None
    exact_evidence: "tuple[Fraction, ...] | None" = None  # the duals or the ray
    certificate: "Certificate | None" = None  # of an integer model
    steps: "list[StepRecord] | None" = None
    sensitivity: "Sensitivity | None" = None
    conflict: "Conflict | None" = None

    def changed(self, **changes: Any) -> "Answer":
        """`dataclasses.replace` at a fraction of its cost, for the path of each warm solve."""
        answer = object.__new__(Answer)
        object.__setattr__(answer, "__dict__", self.__dict__ | changes)
        return answer

    def noting(self, note: Note) -> "Answer":
        return self.changed(notes=self.notes | note)


def crossing(line: int) -> Answer:
    """Return the verdict on a range that is empty by itself, which needs no ray."""
    return Answer(status="infeasible", notes=Note.CROSSED_BOUNDS, crossed=int(line))
