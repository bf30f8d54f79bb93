"""Presolve for integers: tighter bounds, sides and coefficients, in turn with the reductions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from adaptive.integer._domain import Domain
from adaptive.matrix import Floats, Matrix
from adaptive.model import Model
from adaptive.presolve.reduction import Reduction
from adaptive.presolve.schedule import presolve

_ROUNDS = 3

Offer = Callable[[Floats], float]  # hands a plan on to `Tally.offer`


@dataclass(frozen=True)
class Problem:
    """A model whose plans stand for plans of the user's, with the same objective."""

    model: Model
    offer: Offer

    def with_model(self, model: Model) -> "Problem":
        """Return another model of the same columns."""
        return Problem(model, self.offer)

    def within(self, lower: Floats, upper: Floats) -> "Problem":
        """Return the problem with other bounds on its integer columns."""
        return self.with_model(with_integer_bounds(self.model, lower, upper))


def with_integer_bounds(model: Model, lower: Floats, upper: Floats) -> Model:
    return model.replace(
        lower=np.where(model.integer, lower, model.lower),
        upper=np.where(model.integer, upper, model.upper),
    )


def tightened(problem: Problem, reduce: bool, check_time: Callable[[], None]) -> Problem | None:
    """Return a problem with the same optimum, or None if there is no plan."""
    for done in range(_ROUNDS if reduce else 1):
        # Implied bounds would hide the free and one-sided columns that the first round lives on.
        model = _propagated(problem.model) if done else _rounded_bounds(problem.model)
        if model is None:
            return None
        problem = problem.with_model(_with_smaller_coefficients(model) if reduce else model)
        if reduce and (reduction := presolve(problem.model, check_time, keep_integers=True)):
            problem = _reduced(problem, reduction)
        elif done:
            break
    return problem


def _reduced(problem: Problem, reduction: Reduction) -> Problem:
    offer = problem.offer
    return Problem(reduction.model, lambda x: offer(reduction.plan(x)))


def _rounded_bounds(model: Model) -> Model | None:
    lower = np.where(model.integer, np.ceil(model.lower - 1e-9), model.lower)
    upper = np.where(model.integer, np.floor(model.upper + 1e-9), model.upper)
    row_lower, row_upper = _rounded_sides(model)
    if np.any(lower > upper) or np.any(row_lower > row_upper):
        return None
    return model.replace(lower=lower, upper=upper, row_lower=row_lower, row_upper=row_upper)


def _rounded_sides(model: Model) -> tuple[Floats, Floats]:
    """A row of integers with whole coefficients is a multiple of their greatest common divisor."""
    matrix = model.matrix
    whole = model.integer[matrix.entry_columns()] & (matrix.value == np.round(matrix.value))
    whole &= np.abs(matrix.value) < 2**52
    divisor = np.zeros(matrix.rows, np.int64)
    np.gcd.at(divisor, matrix.index[whole], matrix.value[whole].astype(np.int64))
    divisor[matrix.index[~whole]] = 0
    step = np.maximum(divisor, 1)
    lower, upper = (
        np.where(divisor > 0, sign * step * np.floor(_eased(sign * side) / step), side)
        for sign, side in ((-1, model.row_lower), (1, model.row_upper))
    )
    return lower, upper


def _eased(upper: Floats) -> Floats:
    eased: Floats = upper + np.minimum(1e-7 * np.maximum(1.0, np.abs(upper)), 1e-3)
    return eased


def _propagated(given: Model) -> Model | None:
    model = _rounded_bounds(given)
    if model is None:
        return None
    domain = Domain(model)
    if not domain.propagate():
        return None
    lower, upper = domain.bounds()
    return model.replace(lower=lower, upper=upper)


def _with_smaller_coefficients(model: Model) -> Model:
    """In a row with one side that can be exceeded by e at most, no integer needs more than e.

    For a x + rest <= b with a > e, the row binds only with x at its upper bound u, and there
    e x + rest <= b - (a - e) u says the same. This is what shrinks a big M.
    """
    matrix, columns = model.matrix, model.matrix.entry_columns()
    sign = np.where(np.isinf(model.row_lower), 1.0, -1.0)
    one_sided = np.isinf(model.row_lower) != np.isinf(model.row_upper)
    side = np.where(sign > 0, model.row_upper, -model.row_lower)
    a = sign[matrix.index] * matrix.value
    end = np.where(a > 0, model.upper[columns], model.lower[columns])
    most, size = (np.bincount(matrix.index, v, matrix.rows) for v in (a * end, np.abs(a * end)))
    # Any greater e is as valid, so it is raised by what rounding could hide.
    excess = most - side + 1e-15 * size * (size > 1e6)
    # An excess that is only noise would become a coefficient, and then bind in earnest.
    is_real = excess > 1e-6 * np.maximum(1.0, np.abs(side)) + 1e-11 * size
    excess = np.where(one_sided & is_real, excess, np.inf)[matrix.index]
    shrinks = model.integer[columns] & (np.abs(a) > excess * (1 + 1e-6))
    if not shrinks.any():
        return model
    new = np.where(shrinks, np.sign(a) * excess, a)
    side -= np.bincount(matrix.index[shrinks], ((a - new) * end)[shrinks], matrix.rows)
    return model.replace(
        A=Matrix(matrix.rows, matrix.start, matrix.index, sign[matrix.index] * new),
        row_lower=np.where(one_sided & (sign < 0), -side, model.row_lower),
        row_upper=np.where(one_sided & (sign > 0), side, model.row_upper),
    )
