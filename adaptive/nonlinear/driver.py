"""`minimax`: a feasible start, the penalty's weight, and the result."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.errors import ModelError
from adaptive.core.keywords import check_function, checked_switch
from adaptive.core.limits import Limits, Stopped, unless_stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import Observer, Progress
from adaptive.core.result import Status
from adaptive.core.validation import checked_vector, real_numbers
from adaptive.nonlinear.descent import Descent
from adaptive.nonlinear.failure import Failure
from adaptive.nonlinear.functions import Function, Functions, Part, Point
from adaptive.nonlinear.scaling import in_units, longer_units, scaled
from adaptive.solver import Solver

_FEASIBLE = 1e-8  # the most by which a nonlinear constraint may be broken
_DESCENTS, _TRIAL_STEPS = 20, 30
_FAILURES = "unbounded", "numerical_trouble"
_NO_REST = "the maximum keeps falling, ever more slowly"
_NOT_MET = "no point was found that meets the nonlinear constraints; one may exist elsewhere"


@dataclass(frozen=True, kw_only=True, eq=False)
class MinimaxResult:
    """What `adaptive.minimax` returns.

    Attributes:
        status: "optimal" at a stationary point, which is a local minimum as a rule and the global
            one if all is convex. "infeasible" if the bounds and the linear rows allow no x.
            "unbounded" if the descent ran away. Otherwise a stop, or "numerical_trouble".
        x: The best point, which keeps the bounds and the linear rows. None if there is none.
        objective: The largest of the values of f there, or of their magnitudes.
        active: The indices of the functions that have a multiplier.
        multipliers: One for each function. They are not negative and their sum is 1, except that
            with `absolute` each has the sign of its function.
        violation: The most by which x breaks a nonlinear constraint.
        iterations: The steps that were tried.
        evaluations: The calls of f, with those for differences.
        message: The cause of an unusual status.
    """

    status: Status
    x: Floats | None = None
    objective: float | None = None
    active: list[int] | None = None
    multipliers: Floats | None = None
    violation: float | None = None
    iterations: int = 0
    evaluations: int = 0
    message: str | None = None


def minimax(
    f: Function,
    x0: ArrayLike,
    *,
    jac: Function | None = None,
    lower: ArrayLike = -math.inf,
    upper: ArrayLike = math.inf,
    A: Any = None,
    row_lower: ArrayLike = -math.inf,
    row_upper: ArrayLike = math.inf,
    inequalities: Function | tuple[Function, Function] | None = None,
    equalities: Function | tuple[Function, Function] | None = None,
    absolute: bool = False,
    max_iter: int | None = 10_000,
    time_limit: float | None = None,
    callback: Observer | None = None,
) -> MinimaxResult:
    """Minimise the largest of the values that f(x) returns, locally.

    A limit or Ctrl-C raises nothing: the result has that status, and the best point found.

    Args:
        f: A smooth function of a vector, which returns one number or several. It is called only
            within the bounds. A NaN or an infinity shortens the step.
        x0: The start. If it breaks a bound or a row, the nearest point that does not is taken.
        jac: A function that returns the Jacobian of f, with a row for each value. By default it is
            found by central differences.
        lower: The least value of each variable, or one for all.
        upper: The greatest.
        A: The matrix of the linear rows, row_lower <= Ax <= row_upper.
        row_lower: The least value of each row.
        row_upper: The greatest.
        inequalities: A function whose values must be at most 0, or a pair of it and its Jacobian.
        equalities: Likewise, for values that must be 0.
        absolute: Whether to minimise the largest magnitude, as in a Chebyshev fit.
        max_iter: Stop after so many steps.
        time_limit: Stop after so many seconds.
        callback: A function that gets a `Progress`, with the best x, after each step. If it
            returns True, the descent stops with the status "interrupted".

    Raises:
        ModelError: If the sizes disagree, or a function is not finite at the start.
    """
    x = checked_vector("x0", np.atleast_1d(real_numbers("x0", x0)), None)
    if not len(x):
        raise ModelError("x0 has no entry")
    check_function("jac", jac)
    check_function("callback", callback)
    region = Model(np.zeros(len(x)), A, row_lower, row_upper, lower, upper)
    parts = [Part("f", f, jac, checked_switch("absolute", absolute))]
    for name, given in (("inequalities", inequalities), ("equalities", equalities)):
        if given is not None:
            pair = given if isinstance(given, tuple) else (given, None)
            if len(pair) != 2:
                raise ValueError(f"{name} must be one function, or a pair of it and its Jacobian")
            parts.append(Part(name, pair[0], pair[1], mirrored=name == "equalities"))
    limits = Limits(Options(max_iter=max_iter, time_limit=time_limit))
    functions = Functions(parts, region.lower, region.upper, units=np.ones(len(x)))
    return _Run(functions, region, limits, callback).result(x)


class _Run:
    def __init__(
        self, functions: Functions, region: Model, limits: Limits, callback: Observer | None
    ) -> None:
        self._functions, self._region = functions, region
        self._limits, self._callback = limits, callback
        self._descent: Descent | None = None

    def result(self, x0: Floats) -> MinimaxResult:
        status: Status = "optimal"
        message = None
        try:
            self._minimise(self._first_point(_nearest(self._region, x0)))
        except Stopped as stop:
            status, message = stop.status, stop.cause if isinstance(stop, Failure) else None
        except KeyboardInterrupt:
            status = "interrupted"
        if self._descent is None:
            return MinimaxResult(status=status, message=message)
        best, f = self._descent.best, self._functions.parts[0]
        own, *mirrored = self._descent.u.reshape(-1, len(best.parts[0]) // f.size, f.size).sum(0)
        return MinimaxResult(
            status=status,
            x=self._descent.x,
            objective=float(best.parts[0].max()) + 0.0,
            active=np.flatnonzero(own + sum(mirrored) > 1e-10).tolist(),
            multipliers=own - sum(mirrored),
            violation=best.violation,
            iterations=self._limits.iterations,
            evaluations=f.calls,
            message=message,
        )

    def _first_point(self, x: Floats) -> Point:
        point = self._functions.at(x)
        for part, values in zip(self._functions.parts, point.parts, strict=True):
            for k in np.flatnonzero(~np.isfinite(values)):
                raise ModelError(f"value {k} of {part.name} is {values[k]} at the start, {x}")
        if not len(point.parts[0]):
            raise ModelError("f returns no value")
        return point

    def _minimise(self, start: Point) -> None:
        """The penalty is exact once its weights exceed the constraints' multipliers.

        A descent is followed by another, in the scale of its last point, if it is slow, if it ends
        outside the constraints, or if a variable only seems to be at rest.
        """
        point, least_units, sigma = start, np.zeros(len(start.x)), 1.0
        steps, far = 100 + 5 * len(start.x), 1e6 * max(1.0, np.abs(start.x).max())
        for _ in range(_DESCENTS):
            functions = scaled(self._functions, point, least_units, sigma)
            descent = self._new_descent(functions, point, start)
            has_ended = self._descend(descent, steps)
            is_feasible = _is_feasible(descent)
            is_astray = np.abs(descent.x).max() > far and not is_feasible
            point = start if is_astray else self._functions.point(descent.x, descent.best.parts)
            if not has_ended:
                # Weights far above the multipliers keep the steps along a constraint short.
                share = descent.u[len(start.parts[0]) :].sum()
                steps, sigma = 2 * steps, 1.0 if share < 0.1 else sigma
            elif not is_feasible:
                sigma *= 10
            elif (longer := longer_units(descent, self._region)).any():
                least_units = np.maximum(least_units, longer)
            elif lower := self._lower_in_other_units(descent, point, least_units, sigma):
                point = lower
            else:
                return
        raise Failure("numerical_trouble", _NO_REST if is_feasible else _NOT_MET)

    def _new_descent(self, functions: Functions, *points: Point) -> Descent:
        start = min((functions.point(each.x, each.parts) for each in points), key=lambda p: p.top)
        region = in_units(self._region, functions.units)
        self._descent = Descent(functions, start, region, self._limits, self._report)
        return self._descent

    def _descend(self, descent: Descent, steps: int) -> bool:
        """Tell if it has ended. Outside the constraints, a failure may be the penalty's."""
        try:
            return descent.run(self._limits.iterations + steps)
        except Stopped as stop:
            if stop.status not in _FAILURES or _is_feasible(descent):
                raise
            return True

    def _lower_in_other_units(
        self, last: Descent, point: Point, least: Floats, sigma: float
    ) -> Point | None:
        """A variable that has become small may be so steep that it hides the others' slopes."""
        functions = scaled(self._functions, point, least, sigma)
        if np.all(functions.units >= last.functions.units):
            return None
        descent = self._new_descent(functions, point)
        try:
            descent.run(self._limits.iterations + _TRIAL_STEPS)
        except Stopped as stop:
            if stop.status not in _FAILURES:
                raise
        gain = last.best.parts[0].max() - descent.best.parts[0].max()
        if gain > last.negligible and _is_feasible(descent):
            return self._functions.point(descent.x, descent.best.parts)
        self._descent = last
        return None

    def _report(self, phase: str) -> None:
        assert self._descent
        if self._callback and self._callback(
            Progress(
                iteration=self._limits.iterations,
                seconds=self._limits.seconds,
                phase=phase,
                milestone=True,
                objective=float(self._descent.best.parts[0].max()),
                x=self._descent.x,
            )
        ):
            raise Stopped("interrupted")


def _is_feasible(descent: Descent) -> bool:
    """A constraint with large terms may be broken by their rounding error."""
    best = descent.best
    if best.violation <= _FEASIBLE:
        return True
    terms = np.abs(np.vstack(descent.functions.jacobians(best)[1:])) @ np.abs(best.x)
    return bool(np.all(np.concatenate(best.parts[1:]) <= np.maximum(_FEASIBLE, 1e-13 * terms)))


def _nearest(region: Model, x0: Floats) -> Floats:
    """Return x0, or else a point of the region with the least Σ |x_j - x0_j|."""
    x, n = np.clip(x0, region.lower, region.upper), len(x0)
    activity = region.A @ x
    keeps_rows = np.all((region.row_lower <= activity) & (activity <= region.row_upper))
    if keeps_rows and np.all(region.lower <= region.upper):
        return x
    solver, each = Solver(region), np.eye(n)
    solver.add_columns(np.ones(2 * n))
    solver.add_rows(np.hstack([each, each, -each]), x0, x0)
    if (result := unless_stopped(solver.solve())).x is None:
        raise Failure(result.status, "the bounds and the linear rows allow no point")
    return result.x[:n]
