"""The primal-dual interior-point method: when to correct, when to regularise, and when to stop."""

import math
from typing import NamedTuple

from adaptive.cholesky._factor import Cholesky
from adaptive.cholesky.analysis import Analysis
from adaptive.core.matrix import Floats, Matrix
from adaptive.interior._iterate import Iterate
from adaptive.interior._newton import Newton
from adaptive.interior._projection import projected, purified
from adaptive.interior._start import start
from adaptive.interior._system import System
from adaptive.sparse._meter import Meter

# Errors, as `_error` has them: at which to stop; from which a crossover leaves next to nothing to
# mend, or little; and from which it still beats a cold start.
_TOLERANCE, _CONVERGED, _NEAR, _USEFUL = 1e-9, 1e-7, 1e-5, 1e-2
# The iterations in which an error below each of these must halve.
_PATIENCE = ((_CONVERGED, 2), (_NEAR, 4), (_USEFUL, 20), (math.inf, 40))
_MOST_ITERATIONS = 300
_DIVERGED = 1e13
_FAR_APART = 1e3  # times the objective: a bound that has passed it by so much suggests no plan
_LEAST_RHO, _LEAST_DELTA, _MOST_REGULARISATION = 1e-15, 1e-13, 1e-7
# A residual that keeps this share for so many iterations asks for a start so much further inside.
_JAMMED, _JAMMED_AFTER, _DEEPER = 0.5, 3, 1e3
_TRIES = 3  # of a factorization, and of refinement
_USELESS = 30  # times the allowed miss


class InteriorPoint(NamedTuple):
    """An iterate in the engine's terms. `nearness` has a line for each side of the bounds."""

    x: Floats
    gains: Floats
    nearness: Floats
    potentials: Floats


class InteriorMethod:
    """The unchecked iterations for max cost'x subject to [A I]x = 0 and the bounds."""

    def __init__(
        self,
        matrix: Matrix,
        cost: Floats,
        lower: Floats,
        upper: Floats,
        analysis: Analysis,
        meter: Meter,
        threads: int = 1,
    ) -> None:
        self.iterate = Iterate(matrix, cost, lower, upper, meter)
        self.cholesky = Cholesky(analysis, meter)
        self.cholesky.threads = threads
        self._system = System(self.iterate, self.cholesky)
        self._newton = Newton(self._system)
        # The dearer a factorization beside a solve, the more correctors pay.
        ratio = analysis.factor_work / max(analysis.solve_work, 1.0)
        self._correctors = min(5, 1 + int(math.log2(1 + ratio / 4)))
        self._errors: list[float] = []
        self._best: InteriorPoint | None = None
        self.error = math.inf  # the least so far
        self.is_over = False
        self._start(depth=1.0)

    @property
    def iterations(self) -> int:
        return len(self._errors)

    @property
    def is_useful(self) -> bool:
        """Whether a crossover should beat a cold start, also for a proof of infeasibility."""
        it = self.iterate
        seems_infeasible = it.bound - it.objective > _FAR_APART * (1 + abs(it.objective))
        return not self.is_lost and (self.is_near or self._error() < _USEFUL or seems_infeasible)

    @property
    def is_lost(self) -> bool:
        return not (self.is_near or self.iterate.x_size < _DIVERGED)

    @property
    def is_near(self) -> bool:
        return self.error < _NEAR

    @property
    def has_converged(self) -> bool:
        return self.error < _CONVERGED

    @property
    def residual(self) -> float:
        """The share of its first row error that x still has."""
        return self.iterate.primal_error / (self._first_error or 1.0)

    def step(self) -> None:
        for _ in range(_TRIES):
            self._find_direction()
            if self._is_accurate_or_hopeless():
                break
        self._newton.move()
        if self._depth == 1.0 and self._is_jammed():
            self._start(_DEEPER)
        self._judge()

    def point(self) -> InteriorPoint:
        """Return the best point if that was near the optimum, and else the last."""
        it = self.iterate
        return self._best or InteriorPoint(it.plan(), it.gains(), it.nearness(), it.potentials())

    def projected(self) -> tuple[Floats, Floats]:
        """Return an x and potentials near the present ones that keep the equations."""
        return projected(self._system)

    def purified(self) -> Floats:
        """Return such an x by a surer way, which costs a few factorizations."""
        return purified(self._system)

    def _start(self, depth: float) -> None:
        start(self._system, depth)
        it, self._depth = self.iterate, depth
        self._first_error, self._first_dual_error = it.primal_error, it.dual_error

    def _is_jammed(self) -> bool:
        """From a start that is too near its bounds, no step is long enough to cut a residual."""
        it, (primal_unit, dual_unit) = self.iterate, self._units()
        return self.iterations == _JAMMED_AFTER and (
            it.primal_error > max(_JAMMED * self._first_error, _NEAR * primal_unit)
            or it.dual_error > max(_JAMMED * self._first_dual_error, _NEAR * dual_unit)
        )

    def _find_direction(self) -> None:
        target = min(self._newton.predict(), 1.0) ** 3 * self.iterate.mu
        self._newton.aim(target)
        for _ in range(self._correctors):
            if not self._newton.correct(target):
                break

    def _is_accurate_or_hopeless(self) -> bool:
        """Refine the direction and adjust the regularisation; False asks for a new factor.

        More of rho means less rounding in the primal equations but a bias in the dual ones, and
        delta does the opposite.
        """
        system, newton = self._system, self._newton
        primal, dual = self._over_allowed(*newton.misses())
        for _ in range(_TRIES):
            if (before := max(primal, dual)) <= 1:
                break
            newton.refine()
            primal, dual = self._over_allowed(*newton.misses())
            if not max(primal, dual) < before / 3:
                break
        primal_bias, dual_bias = self._over_allowed(*newton.biases())
        rho, delta = system.rho, system.delta
        system.rho = _balanced(rho, primal, dual_bias, _LEAST_RHO)
        system.delta = _balanced(delta, dual, primal_bias, _LEAST_DELTA)
        return max(primal, dual) <= _USELESS or (system.rho <= rho and system.delta <= delta)

    def _over_allowed(self, primal: float, dual: float) -> tuple[float, float]:
        """A step may err by a part of the residual that it is to remove, or by the tolerance."""
        it, (primal_unit, dual_unit) = self.iterate, self._units()
        return (
            primal / max(0.3 * it.primal_error, _TOLERANCE * primal_unit),
            dual / max(0.3 * it.dual_error, _TOLERANCE * dual_unit),
        )

    def _units(self) -> tuple[float, float]:
        return 10 + 0.01 * self.iterate.x_size, 10 + 0.01 * self.iterate.y_size

    def _error(self) -> float:
        """Return the greatest of the relative gap and the two relative residuals."""
        it, (primal_unit, dual_unit) = self.iterate, self._units()
        gap = max(abs(it.objective - it.bound), it.mu * it.bounds) / (1 + abs(it.objective))
        return max(gap, it.primal_error / primal_unit, it.dual_error / dual_unit)

    def _judge(self) -> None:
        it, errors = self.iterate, self._errors
        errors.append(error := self._error())
        if error < self.error:
            self.error, self._best = error, None
            if _TOLERANCE < error < _NEAR:
                self._best = self.point()
        patience = next((count for below, count in _PATIENCE if self.error < below), 0)
        self.is_over = (
            not (error > _TOLERANCE and max(it.x_size, it.y_size) < _DIVERGED)
            or len(errors) >= _MOST_ITERATIONS
            or self.error > 0.5 * min(errors[:-patience], default=math.inf)
        )


def _balanced(size: float, miss: float, bias: float, least: float) -> float:
    """Return a regularisation with which neither of its two errors is far above the other."""
    if not miss <= max(1.0, 10 * bias):
        return min(_MOST_REGULARISATION, size * (10 if miss < 100 * max(1.0, bias) else 100))
    return max(least, size / 10) if bias > max(1.0, 10 * miss) else size
