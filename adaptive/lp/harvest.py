"""What the interior method can prove before the finish: a plan, a bound, or a Farkas ray."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import TYPE_CHECKING

from adaptive.core.limits import Limits, Stopped, grace_after
from adaptive.core.options import Options
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import Best, is_near_enough
from adaptive.lp.partner import Decided, PrimalPartner

if TYPE_CHECKING:
    from adaptive.interior.method import InteriorMethod
    from adaptive.lp.interior_start import InteriorStart

_RETRY = 0.5  # of the gap at which a proof has failed
_LAST_STEPS = 2.0  # for which time is left when a plan is secured


class Harvest:
    """Watches the interior start of `attempt`, and gives `best` what passes the check."""

    def __init__(
        self, attempt: Attempt, options: Options, best: Best, partner: PrimalPartner
    ) -> None:
        self._attempt = attempt
        self._options = options
        self._best = best
        self._partner = partner
        self._failed_at = math.inf  # the gap
        self._looked = 0.0  # the seconds
        self._secured = 0  # the iteration

    def after_step(self, interior: InteriorStart) -> None:
        method, limits = interior.method, interior.limits
        took, self._looked = limits.seconds - self._looked, limits.seconds
        if method is None:
            if interior.choice.best and self._options.stops_early:
                self._partner.wait()
            return
        self._partner.dismiss()
        if self._may_be_enough(method) or limits.seconds_left < _LAST_STEPS * took:
            self._secure(method)
            if self._best.is_near_enough(self._options):
                raise Stopped("gap_reached")
        if method.is_over:
            self._conclude(method)

    def after_failure(self) -> None:
        self._partner.begin()

    def at_stop(self, interior: InteriorStart, stop: BaseException) -> None:
        status = stop.status if isinstance(stop, Stopped) else "interrupted"
        if interior.method is None or status == "gap_reached":
            return
        limits: Limits = interior.limits
        interior.limits = grace_after(status)
        with suppress(Stopped, KeyboardInterrupt, MemoryError):
            if interior.method.has_converged:
                x, _, _, potentials = interior.method.point()
                self._best.offer(self._attempt.held(x, potentials))
            self._secure(interior.method)
        interior.limits = limits

    def _may_be_enough(self, method: InteriorMethod) -> bool:
        form, it = self._attempt.phases.form, method.iterate
        objective, bound = form.model_value(-it.objective), form.model_value(-it.bound)
        gap = max(abs(objective - bound), form.model_gap(it.mu * it.bounds))
        if gap > _RETRY * self._failed_at:
            return False
        if not is_near_enough(objective, objective + gap, self._options):
            return False
        self._failed_at = gap
        return True

    def _secure(self, method: InteriorMethod) -> None:
        if method.iterations > self._secured:
            self._best.offer(self._attempt.held(*method.projected()))
            self._secured = method.iterations

    def _conclude(self, method: InteriorMethod) -> None:
        """Potentials that grow without end turn into a Farkas ray."""
        attempt, point, result = self._attempt, method.point(), None
        if not method.is_near:
            result = attempt.refuted_by(point.potentials, clearly=True)
            result = None if result is None or result._doubt else result
        elif self._options.method == "interior":
            result = attempt.optimum(*method.projected())
            result = result or attempt.optimum(point.x, point.potentials)
        if result:
            raise Decided(result)
