"""The objectives of a model as one matrix C, and the LPs that every method here needs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from adaptive.certify import evidence
from adaptive.core.answer import Answer
from adaptive.core.caching import cached_property
from adaptive.core.conditions import conditions_refusal, has_conditions, with_conditions_dropped
from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.keywords import checked_switch, spelled
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.matrix import Floats, Matrix, as_matrix
from adaptive.core.model import Model, Objective, require_model
from adaptive.core.text import quote
from adaptive.core.validation import plain_numbers
from adaptive.lp.live import LiveLP

# Shares of an objective's magnitude by which its floor is lowered, in turn. The last serves a plan
# that keeps its rows only within the tolerance.
_SLACKS = (0.0, 1e-12, 1e-10, 1e-8, 1e-6)
_UNCHECKED = "no answer to one of the LPs passed the check"

Box = tuple[Floats, Floats]  # bounds on x, in place of the model's


@dataclass(frozen=True, eq=False)
class Point:
    """A plan, its objectives in their own senses, and weights under which it is optimal.

    The weights add up to 1, and apply to the objectives with those to be minimised negated.
    """

    z: Floats
    x: Floats
    weights: Floats | None = None


class Goals:
    def __init__(
        self,
        model: Model,
        limits: Limits,
        relax: bool,
        objectives: Sequence[Objective] | None = None,
    ) -> None:
        require_model("a method for several objectives", model)
        relax = checked_switch("relax", relax)
        objectives = objectives or model.objectives
        if has_conditions(model) and not relax:
            raise conditions_refusal("a method for several objectives", model)
        model = with_conditions_dropped(model)
        if model.integer.any() and not relax:
            raise ModelError(
                "several objectives need a model without integer variables; "
                f"{spelled('relax', True)} treats them as continuous"
            )
        if len(objectives) < 2:
            raise ModelError("the model has only one objective; `solve` takes that")
        name, count = Counter(o.name for o in model.objectives).most_common(1)[0]
        if count > 1:
            raise ModelError(f"{count} objectives are named {quote(name)}")
        self.limits = limits
        self.names = [objective.name for objective in objectives]
        self.signs = signs_of(objectives)
        self.C = self.signs[:, None] * np.array([o.c for o in objectives])
        self._rounding = 1e-12 * np.abs(self.C)
        largest = np.abs(self.C).max(axis=1, initial=0.0)
        self.units: Floats = np.where(largest > 0, largest, 1.0)  # that make objectives comparable
        self._constants = np.array([objective.constant for objective in objectives])
        self.model = model
        self._plain = self._bare(self.C[0], model.matrix, [], [])
        self._live = LiveLP(self._plain, limits)

    def own(self, values: Floats) -> Floats:
        """Turn Cx into the objectives as the user states them."""
        own: Floats = self.signs * values + self._constants + 0.0
        return own

    def magnitudes(self, x: Floats) -> Floats:
        """Return what the rounding in each objective is relative to."""
        magnitudes: Floats = np.maximum(np.abs(self.C) @ np.abs(x), self.units)
        return magnitudes

    def point(self, x: Floats, weights: Floats | None = None) -> Point:
        return Point(self.own(self.C @ x), x, None if weights is None else weights / weights.sum())

    def per_objective(self, what: str, given: ArrayLike) -> Floats:
        """Return numbers that are 0 or more, from one for all or one for each."""
        values = plain_numbers(what, given)
        if values.shape not in ((1,), (len(self.C),)) or not np.all(
            np.isfinite(values) & (values >= 0)
        ):
            raise ModelError(f"{what} must be 1 or {len(self.C)} numbers, each 0 or more")
        return np.broadcast_to(values, len(self.C)).copy()

    def weighted(self, weights: Floats) -> Answer:
        """Maximise weights'Cx. The result is optimal or unbounded; the rest raises."""
        self.limits.check_time()
        result = checked(solved(self._live, self._plain.replace(c=self._combined(weights))))
        if result.status == "infeasible":
            raise NoOptimum("infeasible", "the model has no feasible plan")
        return result

    def at_most(self, weights: Floats, ceilings: Floats) -> Answer:
        """Maximise weights'Cx with Cx <= ceilings."""
        return checked(self._limited(weights, np.full(len(self.C), -np.inf), ceilings, None))

    def at_least(
        self, weights: Floats, floors: Floats, x: Floats, box: Box | None = None
    ) -> Answer:
        """Maximise weights'Cy with Cy >= floors, which x meets. It is optimal or unbounded.

        Floors on the front leave a set with no thickness, which rounding can empty.
        """
        ceilings = np.full(len(self.C), np.inf)
        for slack in _SLACKS:
            result = self._limited(weights, floors - slack * self.magnitudes(x), ceilings, box)
            if result.status in ("optimal", "unbounded"):
                return result
        raise NoOptimum("numerical_trouble", _UNCHECKED)

    def best_for(self, k: int, box: Box | None = None) -> Floats:
        """Return an optimum of objective k within `box`; the others, in order, break ties."""
        alone, floors = np.diag(1 / self.units), np.full(len(self.C), -np.inf)
        first = checked(self._limited(alone[k], floors, -floors, box))
        if first.status == "unbounded":
            raise NoOptimum("unbounded", f"objective {quote(self.names[k])} has no limit")
        if first.x is None and box:  # which is drawn around a plan
            raise NoOptimum("numerical_trouble", _UNCHECKED)
        if first.x is None:
            raise NoOptimum("infeasible", "the model has no feasible plan")
        x, floors[k] = first.x, self.C[k] @ first.x
        for turn in (other for other in range(len(self.C)) if other != k):
            result = self.at_least(alone[turn], floors, x, box)
            if result.status == "optimal" and result.x is not None:
                x, floors[turn] = result.x, self.C[turn] @ result.x
        return x

    def _combined(self, weights: Floats) -> Floats:
        """What is left where the objectives cancel is rounding, and could make the LP unbounded."""
        c: Floats = weights.dot(self.C)
        c[np.abs(c) <= np.abs(weights).dot(self._rounding)] = 0.0
        return c

    def _limited(
        self, weights: Floats, floors: Floats, ceilings: Floats, box: Box | None
    ) -> Answer:
        """The last rows are the objectives in their `units`, as the check is partly absolute."""
        self.limits.check_time()
        matrix, live = self._with_objective_rows
        c = self._combined(weights)
        return solved(live, self._bare(c, matrix, floors / self.units, ceilings / self.units, box))

    def extended(self, rows: Floats, columns: Floats | None = None) -> Matrix:
        """Return A with dense `rows` below it, and `columns` that have entries only in those."""
        from scipy.sparse import block_array

        if columns is None:
            return as_matrix(block_array([[self.model.A], [rows]]))
        return as_matrix(block_array([[self.model.A, None], [rows, columns]]))

    @cached_property
    def _with_objective_rows(self) -> tuple[Matrix, LiveLP]:
        matrix, free = self.extended(self.C / self.units[:, None]), np.full(len(self.C), np.inf)
        return matrix, LiveLP(self._bare(self.C[0], matrix, -free, free), self.limits)

    def _bare(
        self,
        c: Floats,
        matrix: Matrix,
        least: Iterable[float],
        most: Iterable[float],
        box: Box | None = None,
    ) -> Model:
        model = self.model
        rows = np.append(model.row_lower, list(least)), np.append(model.row_upper, list(most))
        return Model(c, matrix, *rows, *(box or (model.lower, model.upper)), sense="max")


def signs_of(objectives: Sequence[Objective]) -> Floats:
    """Return the factors that turn the objectives into ones to maximise."""
    return np.array([1.0 if o.sense == "max" else -1.0 for o in objectives])


def solved(live: LiveLP, model: Model) -> Answer:
    """The remedies, and with them fractions, come only where a first attempt has found no plan.

    These LPs hold rounded weights, floors and boxes, which fractions would take at their word.
    """
    rough = live.attempt(model)
    if rough.status not in ("numerical_trouble", "infeasible"):
        return rough
    with np.errstate(all="ignore"):
        return unless_stopped(evidence.crossed_bounds(model) or live.solve(model))


def checked(result: Answer) -> Answer:
    if result.status == "numerical_trouble":
        raise NoOptimum("numerical_trouble", _UNCHECKED)
    return result
