"""What a solve returns, and what it reports on the way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Flag
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

    from adaptive.core.matrix import Floats
    from adaptive.core.support import Support

Status = Literal[
    "optimal",
    "gap_reached",
    "infeasible",
    "unbounded",
    "time_limit",
    "iteration_limit",
    "interrupted",
    "numerical_trouble",
]
StepRecord = dict[str, Any]


class Doubt(Flag):
    """What has passed the check only by its tolerance, with an error well above rounding."""

    NONE = 0
    PLAN = 1
    PROOF = 2  # the duals or the ray


class Exact(NamedTuple):
    """A plan and its objective with no rounding."""

    objective: "Fraction"
    x: "tuple[Fraction, ...]"


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensitivity:
    """A range is a pair: the values between which one number keeps the support optimal."""

    activity: "Floats"  # by row
    row_bound: "Floats"  # the bound that binds, or else the nearer one
    slack: "Floats"  # the distance to it
    row_range: "Floats"  # of that bound; an equation's two bounds move together
    cost_range: "Floats"  # by column


class Limit(NamedTuple):
    """One bound of a row or a column."""

    name: str
    side: Literal["lower", "upper"]
    value: float


@dataclass(frozen=True)
class Conflict:
    """Limits that cannot hold together."""

    rows: tuple[Limit, ...]
    bounds: tuple[Limit, ...]
    irreducible: bool  # without any one of them, the rest can hold


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """Why the solve stopped, and what it held then. Whatever is not known is None."""

    status: Status
    method: str = ""
    objective: float | None = None  # of x, in the model's own sense, constant included
    bound: float | None = None  # on the optimum
    iterations: int = 0
    nodes: int | None = None  # of branch and bound
    seconds: float = 0.0
    x: "Floats | None" = None  # only ever a feasible plan
    duals: "Floats | None" = None  # change of the objective per unit of each row's bound
    reduced_costs: "Floats | None" = None  # c - A'duals
    ray: "Floats | None" = None  # by row if infeasible, by column if unbounded
    message: str | None = None
    exact: Exact | None = None  # of a solve in fractions
    steps: list[StepRecord] | None = None  # what the tables show
    sensitivity: Sensitivity | None = None
    conflict: Conflict | None = None
    _exact_evidence: "tuple[Fraction, ...] | None" = field(default=None, repr=False)  # duals or ray
    _support: "Support | None" = field(default=None, repr=False)  # where the engine stopped
    _doubt: Doubt = field(default=Doubt.NONE, repr=False)


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The working figures of a solve under way, in the model's own sense. They are not checked."""

    iteration: int
    seconds: float
    phase: str
    milestone: bool  # one of the thinned iterations that belong in a log
    objective: float | None = None
    bound: float | None = None
    beta: float | None = None
    nodes: int | None = None
    residual: float | None = None  # the share of the start's row error that the plan still has
    x: "Floats | None" = None  # from the dense methods only; a plan once there is an objective


Observer = Callable[[Progress], None]
