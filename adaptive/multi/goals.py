"""The objectives of a model as one matrix C, and the LPs that every method here needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from adaptive.engine.resolver import Resolver
from adaptive.errors import ModelError, NoOptimum
from adaptive.io.messages import quote
from adaptive.matrix import Floats, Matrix, as_matrix
from adaptive.model import Model, Objective
from adaptive.result import Result
from adaptive.watch import Watch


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
        self, model: Model, watch: Watch, relax: bool, objectives: Sequence[Objective] | None = None
    ) -> None:
        objectives = objectives or model.objectives
        if model.integer.any() and not relax:
            raise ModelError(
                "several objectives need a model without integer variables; "
                "--relax (relax=True in Python) treats them as continuous"
            )
        if len(objectives) < 2:
            raise ModelError("the model has only one objective; `solve` takes that")
        self.watch = watch
        self.names = [objective.name for objective in objectives]
        self.signs = np.array([1.0 if o.sense == "max" else -1.0 for o in objectives])
        self.C = self.signs[:, None] * np.array([o.c for o in objectives])
        self._constants = np.array([objective.constant for objective in objectives])
        self.model = model
        self._plain = self._bare(self.C[0], model.matrix, [], [])
        self._resolver = Resolver(self._plain, watch)

    def own(self, values: Floats) -> Floats:
        """Turn Cx into the objectives as the user states them."""
        own: Floats = self.signs * values + self._constants + 0.0
        return own

    def point(self, x: Floats, weights: Floats | None = None) -> Point:
        return Point(self.own(self.C @ x), x, None if weights is None else weights / weights.sum())

    def per_objective(self, what: str, given: ArrayLike) -> Floats:
        """Return numbers that are 0 or more, from one for all or one for each."""
        values = np.atleast_1d(np.array(given, np.float64))
        if values.shape not in ((1,), (len(self.C),)) or not np.all(
            np.isfinite(values) & (values >= 0)
        ):
            raise ModelError(f"{what} must be 1 or {len(self.C)} numbers, each 0 or more")
        return np.broadcast_to(values, len(self.C)).copy()

    def weighted(self, weights: Floats) -> Result:
        """Maximise weights'Cx. The result is optimal or unbounded; the rest raises."""
        self.watch.check_time()
        result = checked(self._resolver.solve(self._plain.replace(c=_combined(weights, self.C))))
        if result.status == "infeasible":
            raise NoOptimum("infeasible", "the model has no feasible plan")
        return result

    def limited(
        self,
        weights: Floats,
        least: Floats | float = -np.inf,
        most: Floats | float = np.inf,
        box: tuple[Floats, Floats] | None = None,
    ) -> Result:
        """Maximise weights'Cx with least <= Cx <= most, and x within `box` if it is given."""
        self.watch.check_time()
        floors, ceilings, _ = np.broadcast_arrays(least, most, weights)
        matrix, resolver = self._with_objective_rows
        return checked(
            resolver.solve(self._bare(_combined(weights, self.C), matrix, floors, ceilings, box))
        )

    def best_for(self, k: int, box: tuple[Floats, Floats] | None = None) -> Floats:
        """Return an optimum of objective k, with ties broken by the others in order."""
        count = len(self.C)
        least, x = np.full(count, -np.inf), None
        for turn in (k, *(other for other in range(count) if other != k)):
            result = self.limited(np.eye(count)[turn], least, box=box)
            if result.status == "optimal" and result.x is not None:
                x, least[turn] = result.x, self.C[turn] @ result.x
            elif x is None and result.status == "unbounded":
                raise NoOptimum("unbounded", f"objective {quote(self.names[k])} has no limit")
            elif x is None:
                raise NoOptimum("infeasible", "the model has no feasible plan")
        assert x is not None
        return x

    def extended(self, rows: Floats, columns: Floats | None = None) -> Matrix:
        """Return A with dense `rows` below it, and `columns` that have entries only in those."""
        from scipy.sparse import block_array

        if columns is None:
            return as_matrix(block_array([[self.model.A], [rows]]))
        return as_matrix(block_array([[self.model.A, None], [rows, columns]]))

    @cached_property
    def _with_objective_rows(self) -> tuple[Matrix, Resolver]:
        matrix, free = self.extended(self.C), np.full(len(self.C), np.inf)
        return matrix, Resolver(self._bare(self.C[0], matrix, -free, free), self.watch)

    def _bare(
        self,
        c: Floats,
        matrix: Matrix,
        least: Iterable[float],
        most: Iterable[float],
        box: tuple[Floats, Floats] | None = None,
    ) -> Model:
        model = self.model
        rows = np.append(model.row_lower, list(least)), np.append(model.row_upper, list(most))
        return Model(c, matrix, *rows, *(box or (model.lower, model.upper)), sense="max")


def checked(result: Result) -> Result:
    if result.status == "numerical_trouble":
        raise NoOptimum("numerical_trouble", "no answer to one of the LPs passed the check")
    return result


def _combined(weights: Floats, C: Floats) -> Floats:
    """What is left where the objectives cancel is rounding, and could make the LP unbounded."""
    c, size = weights @ C, np.abs(weights) @ np.abs(C)
    return np.where(np.abs(c) > 1e-12 * size, c, 0.0)
