"""What a solve returns."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

    from adaptive.core.certificate import Certificate
    from adaptive.core.matrix import Floats
    from adaptive.core.progress import Stage
    from adaptive.core.support import Support

Status = Literal[
    "optimal",
    "gap_reached",
    "infeasible",
    "unbounded",
    "time_limit",
    "iteration_limit",
    "node_limit",
    "interrupted",
    "numerical_trouble",
]
StepRecord = dict[str, Any]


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
    """Why a solve stopped, and what it held then. Whatever is not known is None.

    Arrays are in the order of the model's columns or rows, and numbers in its own sense.

    Attributes:
        status: "optimal", "infeasible" or "unbounded" for a verdict. "gap_reached", "time_limit",
            "iteration_limit", "node_limit" or "interrupted" for a stop. "numerical_trouble" if no
            answer passed the check on the model.
        method: The method that was asked for. `stages` says what really ran.
        objective: That of x, with the model's constant.
        bound: A bound on the optimum: no plan is better.
        iterations: Those of all stages.
        nodes: Those of branch and bound. None for an LP.
        seconds: The time of the solve.
        x: A feasible plan. A point that breaks a row or a bound is never given.
        duals: For each row, the change of the objective per unit of its bound.
        reduced_costs: c - A'duals.
        ray: If infeasible, a Farkas ray, with a multiplier for each row. If unbounded, a primal
            ray: a direction in which the objective improves for ever.
        message: The cause of an unusual status, or a note on a tolerated violation or on a solve
            in fractions.
        exact: `objective` and `x` as fractions, after a solve in fractions.
        steps: The steps that the tables show, from a dense method.
        sensitivity: Slacks and ranges, with `sensitivity=True`.
        conflict: Rows and bounds that cannot hold together, with `explain=True`.
        support: The support (basis) on which the sparse engine stopped. `support=` accepts it.
        stages: The `name`, `iterations` and `seconds` of each stage that ran, such as presolve,
            in the order in which they began.
    """

    status: Status
    method: str = ""
    objective: float | None = None
    bound: float | None = None
    iterations: int = 0
    nodes: int | None = None
    seconds: float = 0.0
    x: "Floats | None" = None
    duals: "Floats | None" = None
    reduced_costs: "Floats | None" = None
    ray: "Floats | None" = None
    message: str | None = None
    exact: Exact | None = None
    steps: list[StepRecord] | None = None
    sensitivity: Sensitivity | None = None
    conflict: Conflict | None = None
    support: "Support | None" = field(default=None, repr=False)
    stages: "list[Stage] | None" = None
    _exact_evidence: "tuple[Fraction, ...] | None" = field(default=None, repr=False)  # duals or ray
    _certificate: "Certificate | None" = field(default=None, repr=False)  # of an integer model
