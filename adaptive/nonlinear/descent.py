"""The two stages in turn, until the largest of the functions can be lowered no more."""

from collections.abc import Callable

import numpy as np

from adaptive.core.errors import ModelError
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.nonlinear.failure import Failure
from adaptive.nonlinear.functions import Functions, Point
from adaptive.nonlinear.linear_stage import LinearStage, Step
from adaptive.nonlinear.newton_stage import (
    ActiveSet,
    Curvature,
    Lines,
    lagrangian_gradient,
    newton_step,
    residual,
)

_NO_GAIN = 1e-12  # of F: a step that promises less ends the descent
_ZERO = 1e-15
_STATIONARY, _NEARLY_STATIONARY = 1e-8, 1e-4  # residuals, as shares of F
_SAME_SETS = 3  # LPs in a row with one active set, after which stage 2 begins
_SHORTER = 1.0, 0.3, 0.1  # the shares of a quasi-Newton step that are tried
_HUGE = 1e20  # times the sizes at the start
_STUCK = "no step lowers the maximum, but x is not stationary: f may be rough or undefined near x, "


class Descent:
    """`best` and `u` are always the best point so far and the latest multipliers."""

    def __init__(
        self,
        functions: Functions,
        start: Point,
        region: Model,
        limits: Limits,
        report: Callable[[str], None],
    ) -> None:
        self.best, self.u = start, (start.values == start.top) / (start.values == start.top).sum()
        self.functions, self._limits, self._report = functions, limits, report
        self.rates = np.zeros(len(start.x))  # the Lagrangian's gradient at the end
        self._linear, self._lines = LinearStage(region, limits), Lines(region)
        self._curvature = Curvature(len(start.x))
        if (slopes := self._slopes_at(start)) is None:
            raise ModelError("the Jacobian is not finite at the start")
        self._slopes, self._reach = slopes, max(1.0, float(np.abs(start.x).max()))
        self._first_change = float(np.abs(self.u @ slopes).max()) * self._reach
        self._unit = min(1.0, max(abs(start.top), self._first_change)) or 1.0
        self._floor = -_HUGE * max(abs(start.top), self._first_change, 1.0)

    def run(self, until: float) -> bool:
        """Tell if a stationary point is reached by the step `until`. Other ends raise `Stopped`."""
        radius, last, repeats = max(1.0, 0.1 * self._reach), None, 0
        while self._limits.iterations < until:
            here = self.best
            if self.functions.are_magnitudes and here.top <= _ZERO * self._unit:
                return True
            step = self._linear.step(here.x, here.values, self._slopes, radius)
            self.u, active = step.u, ActiveSet.of(step, self._lines)
            length = float(np.abs(step.h).max())
            if step.gain <= _NO_GAIN * self._size or length <= 1e-16 * np.abs(here.x).max():
                return self._is_stationary(step, active) or self.run(until)
            trial, _ = self._try(here, self._slopes, step.h, step.u, "linear")
            ratio = (here.top - trial.top) / step.gain
            repeats, last = repeats * (active == last) + 1, active
            if repeats >= _SAME_SETS and length >= 0.999 * radius:
                if self._newton(active):
                    return True
                repeats = 0
            radius = length * (0.25 if ratio < 0.25 else 2.0 if ratio > 0.75 else 1.0)
        return False

    @property
    def x(self) -> Floats:
        """The best point, in the user's own units."""
        return self.best.x * self.functions.units

    @property
    def negligible(self) -> float:
        """A fall of F that is not worth another descent."""
        terms = self.u @ np.abs(self._slopes) @ np.abs(self.best.x)
        return float(_STATIONARY * self._size + _ZERO * terms)

    @property
    def _size(self) -> float:
        return self._unit + abs(self.best.top)

    def _slopes_at(self, point: Point) -> Floats | None:
        slopes = self.functions.joined(self.functions.jacobians(point))
        return slopes if np.isfinite(slopes).all() else None

    def _try(
        self, here: Point, slopes: Floats, h: Floats, u: Floats, phase: str
    ) -> tuple[Point, Floats]:
        """Return the point at x + h and its slopes. Unless those are finite, it is undefined."""
        self._limits.iterations_left()
        self._limits.iterations += 1
        trial = self.functions.at(here.x + h)
        new = self._slopes_at(trial) if trial.top < np.inf else None
        if new is None:
            trial, new = trial._replace(values=np.full_like(trial.values, np.nan)), slopes
        elif trial.top < here.top + 100 * (self._size + self._first_change):
            self._curvature.learn(trial.x - here.x, u @ (new - slopes))
        if trial.top < self.best.top:
            self.best, self._slopes = trial, new
        self._report(phase)
        if self.best.top < self._floor or np.abs(self.best.x).max() > _HUGE * self._reach:
            raise Failure("unbounded", "the maximum keeps falling as x grows beyond all measure")
        return trial, new

    def _newton(self, active: ActiveSet) -> bool:
        """Tell if it has reached a stationary point that is as good as the best one."""
        here, slopes, lines, error = self.best, self._slopes, self._lines, np.inf
        while step := newton_step(here.x, here.values, slopes, active, lines, self._curvature.B):
            error = min(error, residual(here.x, here.values, slopes, step, lines))
            is_best = here.top <= self.best.top + _NO_GAIN * self._size
            if is_best and error <= _STATIONARY * self._unit and step.gain <= _NO_GAIN * self._size:
                self.best, self._slopes, self.u = here, slopes, step.u
                self.rates = lagrangian_gradient(slopes, step, lines)
                return True
            reach, before = lines.reach(here.x, step.h), self.best.top
            for share in _SHORTER:
                trial, new = self._try(here, slopes, share * reach * step.h, step.u, "newton")
                is_nearer = trial.top < np.inf and (
                    residual(trial.x, trial.values, new, step, lines) < 0.999 * error
                )
                if trial.top < before or (is_nearer and share == reach == 1):
                    break
            else:
                return False
            if reach < 1:
                return False
            here, slopes = trial, new
        return False

    def _is_stationary(self, step: Step, active: ActiveSet) -> bool:
        """The gain also vanishes if only the radius has, so its rate must be small too."""
        here = self.best
        self.rates = lagrangian_gradient(self._slopes, step, self._lines)
        rate = float(np.abs(self.rates).sum())
        if rate <= _STATIONARY * self._unit or self._newton(active):
            return True
        steepest = float(np.abs(self._slopes[step.u > 0]).max(initial=0.0))
        reach = max(1.0, float(np.abs(here.x).max()))
        allowed = _NEARLY_STATIONARY * max(self._size, steepest * reach, 1e-3 * self._first_change)
        if rate * reach <= allowed:
            return True
        if self.best.top < here.top - _NO_GAIN * self._size:
            return False
        raise Failure("numerical_trouble", _STUCK + "or its Jacobian wrong")
