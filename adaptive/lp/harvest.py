"""What the interior method can prove before the finish: a plan, a bound, or a Farkas ray."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, Stopped, grace_after
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import Best, is_near_enough
from adaptive.lp.partner import Decided, PrimalPartner

if TYPE_CHECKING:
    from adaptive.interior.method import InteriorMethod
    from adaptive.lp.interior_start import InteriorStart

_PROMISING = 0.5  # the method's error
_RETRY = 0.7  # of the gap at which a proof has failed
_FIRST_SECURING = 3.5  # steps, for as long as a plan may take to secure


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
        self._securing_time: float | None = None  # of the last plan
        self._secured = 0  # the iteration

    def after_step(self, interior: InteriorStart, leads: bool) -> None:
        """The interior method relieves the primal partner once it leads, or has come a long way."""
        method, limits = interior.method, interior.limits
        if method is not None and (leads or method.error < _PROMISING or method.is_over):
            self._partner.dismiss()
            is_late = self._is_late(method, limits)
            if is_late or self._may_be_enough(method):
                began = limits.seconds
                if self._secure(method, is_late):
                    self._securing_time = limits.seconds - began
                if self._best.is_near_enough(self._options):
                    raise Stopped("gap_reached")
            if method.is_over:
                self._conclude(method)
        self._looked = limits.seconds

    def leave_to_engine(self) -> None:
        self._partner.begin()

    def at_stop(self, interior: InteriorStart, stop: BaseException) -> None:
        status = stop.status if isinstance(stop, Stopped) else "interrupted"
        if interior.method is None or status == "gap_reached":
            return
        limits = interior.limits
        interior.limits = grace_after(status)
        with suppress(Stopped, KeyboardInterrupt, MemoryError):
            if interior.method.is_near:
                x, _, _, potentials = interior.method.point()
                self._best.offer(self._attempt.held(x, potentials))
            self._secure(interior.method, is_last=True)
        interior.limits = limits

    def _is_late(self, method: InteriorMethod, limits: Limits) -> bool:
        """Tell if this is the last chance of a plan. The optimum is out of reach by then."""
        step = limits.seconds - self._looked
        needed = _FIRST_SECURING * step if self._securing_time is None else self._securing_time
        return not method.is_near and limits.seconds_left < step + 1.2 * needed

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

    def _secure(self, method: InteriorMethod, is_last: bool) -> bool:
        """Tell if a plan came of it. The surer way is taken if the bound is good, or time is up."""
        if method.iterations <= self._secured:
            return False
        attempt, (x, potentials) = self._attempt, method.projected()
        self._best.offer(held := attempt.held(x, potentials))
        objective = attempt.phases.form.model_objective(x)
        is_wanted = is_last or is_near_enough(objective, held.bound, self._options)
        if is_wanted and not self._best.is_fair(held):
            self._best.offer(held := attempt.held(method.purified(), None))
        self._secured = method.iterations
        return self._best.is_fair(held)

    def _conclude(self, method: InteriorMethod) -> None:
        """Potentials that grow without end turn into a Farkas ray."""
        attempt, point, result = self._attempt, method.point(), None
        if not method.is_near:
            result = attempt.refuted_by(point.potentials, clearly=True)
            result = None if result is None or result.doubt else result
        elif self._options.method == "interior":
            result = self._optimum(method)
        else:  # a stop may come in the clean-up, when the interior method is gone
            self._best.offer(attempt.held(point.x, point.potentials))
        if result:
            raise Decided(result)

    def _optimum(self, method: InteriorMethod) -> Answer | None:
        attempt, point, (x, potentials) = self._attempt, method.point(), method.projected()

        def plans() -> Iterator[Floats]:
            yield x
            yield method.purified()
            yield point.x

        for plan in plans():
            result = attempt.optimum(plan, potentials) or attempt.optimum(plan, point.potentials)
            if result and self._best.is_fair(result):
                return result
        return None
