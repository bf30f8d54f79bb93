"""`minimax`: a feasible start, the penalty's weight, and the result."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive.certify.plans import worst_breach
from adaptive.core.errors import ModelError
from adaptive.core.limits import Limits, Stopped, unless_stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import Observer, Progress
from adaptive.core.result import Status
from adaptive.core.validation import checked_vector, real_numbers
from adaptive.nonlinear.descent import Descent
from adaptive.nonlinear.functions import Function, Functions, Part, Point
from adaptive.solver import Solver

_FEASIBLE = 1e-8  # the most by which a nonlinear constraint may be broken
_PENALTIES = 12  # weights that are tried, each ten times the last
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
    if not (callback is None or callable(callback)):
        raise ValueError(f"callback must be a function, not {callback!r:.60}")
    region = Model(np.zeros(len(x)), A, row_lower, row_upper, lower, upper)
    parts = [Part("f", f, jac, absolute)]
    for name, given in (("inequalities", inequalities), ("equalities", equalities)):
        if given is not None:
            pair = given if isinstance(given, tuple) else (given, None)
            parts.append(Part(name, pair[0], pair[1], mirrored=name == "equalities"))
    limits = Limits(Options(max_iter=max_iter, time_limit=time_limit))
    return _Run(Functions(parts, region.lower, region.upper), region, limits, callback).result(x)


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
            status, message = stop.status, stop.message
        except KeyboardInterrupt:
            status = "interrupted"
        if self._descent is None:
            return MinimaxResult(status=status, message=message)
        best, f = self._descent.best, self._functions.parts[0]
        own, *mirrored = self._descent.u.reshape(-1, len(best.parts[0]) // f.size, f.size).sum(0)
        return MinimaxResult(
            status=status,
            x=best.x,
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
        """The penalty is exact once its weight exceeds the sum of the constraints' multipliers."""
        functions = self._functions
        if start.parts[1:]:
            own, *others = (np.abs(each).max(initial=0.0) for each in functions.jacobians(start))
            functions.penalty = float(np.clip(3 * (own or 1) / (max(others) or 1), 1e-6, 1e6))
        for _ in range(_PENALTIES):
            start = start._replace(values=functions.joined(start.parts))
            self._descent = Descent(functions, start, self._region, self._limits, self._report)
            try:
                self._descent.run()
            except Stopped as stop:
                is_broken = self._descent.best.violation > _FEASIBLE
                if not (is_broken and stop.status in ("unbounded", "numerical_trouble")):
                    raise
            else:
                if (start := self._descent.best).violation <= _FEASIBLE:
                    return
            functions.penalty *= 10
        raise Stopped("numerical_trouble", _NOT_MET)

    def _report(self, phase: str, best: Point) -> None:
        if self._callback and self._callback(
            Progress(
                iteration=self._limits.iterations,
                seconds=self._limits.seconds,
                phase=phase,
                milestone=True,
                objective=float(best.parts[0].max()),
                x=best.x.copy(),
            )
        ):
            raise Stopped("interrupted")


def _nearest(region: Model, x0: Floats) -> Floats:
    """Return x0, or else a point of the region with the least Σ |x_j - x0_j|."""
    x, n = np.clip(x0, region.lower, region.upper), len(x0)
    activity = region.A @ x
    keeps_rows = np.all((region.row_lower <= activity) & (activity <= region.row_upper))
    if keeps_rows and not worst_breach(region, x):
        return x
    solver, each = Solver(region), np.eye(n)
    solver.add_columns(np.ones(2 * n))
    solver.add_rows(np.hstack([each, each, -each]), x0, x0)
    if (result := unless_stopped(solver.solve())).x is None:
        raise Stopped(result.status, "the bounds and the linear rows allow no point")
    return result.x[:n]
