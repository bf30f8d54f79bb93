"""What the interior method can prove before the finish: a plan, a bound, or a Farkas ray."""

import math
from collections.abc import Generator, Iterator

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.options import Options
from adaptive.interior.driver import InteriorDriver
from adaptive.interior.method import InteriorMethod
from adaptive.lp.attempt import Attempt
from adaptive.lp.best import has_fair_plan, is_near_enough

_RETRY = 0.7  # of the gap at which a proof has failed
_FIRST_SECURING = 3.5  # steps, for as long as a plan may take to secure


class EarlyTermination:
    """The evidence that the iterates on the form of `attempt` give on its model."""

    def __init__(self, attempt: Attempt, options: Options, limits: Limits) -> None:
        self._attempt = attempt
        self._options = options
        self._limits = limits
        self._failed_at = math.inf  # the gap
        self._looked = 0.0  # the seconds
        self._securing_time: float | None = None  # of the last plan
        self._secured = 0  # the iteration

    def after_turn(self, interior: InteriorDriver) -> Iterator[Answer]:
        """A plan has its cost, so it is sought only if it may end the solve, or time is short."""
        if (method := interior.method) is not None and interior.is_promising:
            is_late = self._is_late(method)
            if is_late or self._may_be_enough(method):
                began = self._limits.seconds
                if (yield from self._secure(method, is_late)):
                    self._securing_time = self._limits.seconds - began
            if method.is_over and (last := self._conclusion(method)):
                yield last
        self._looked = self._limits.seconds

    def after_stop(self, method: InteriorMethod) -> Iterator[Answer]:
        if method.is_near:
            x, _, _, potentials = method.point()
            yield self._attempt.held(x, potentials)
        yield from self._secure(method, is_last=True)

    def _is_late(self, method: InteriorMethod) -> bool:
        """Tell if this is the last chance of a plan. The optimum is out of reach by then."""
        step = self._limits.seconds - self._looked
        needed = _FIRST_SECURING * step if self._securing_time is None else self._securing_time
        return not method.is_near and self._limits.seconds_left < step + 1.2 * needed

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

    def _secure(self, method: InteriorMethod, is_last: bool) -> Generator[Answer, None, bool]:
        """Tell if a plan came of it. The surer way is taken if the bound is good, or time is up."""
        if method.iterations <= self._secured:
            return False
        attempt, (x, potentials) = self._attempt, method.projected()
        yield (held := attempt.held(x, potentials))
        objective = attempt.phases.form.model_objective(x)
        is_wanted = is_last or is_near_enough(objective, held.bound, self._options)
        if is_wanted and not has_fair_plan(attempt.model, held):
            yield (held := attempt.held(method.purified(), None))
        self._secured = method.iterations
        return has_fair_plan(attempt.model, held)

    def _conclusion(self, method: InteriorMethod) -> Answer | None:
        """Potentials that grow without end turn into a Farkas ray."""
        attempt, point = self._attempt, method.point()
        if not method.is_near:
            result = attempt.refuted_by(point.potentials, clearly=True)
            return None if result is None or result.doubt else result
        if self._options.method == "interior":
            return self._optimum(method)
        # A stop may come in the clean-up, when the interior method is gone.
        return attempt.held(point.x, point.potentials)

    def _optimum(self, method: InteriorMethod) -> Answer | None:
        attempt, point, (x, potentials) = self._attempt, method.point(), method.projected()

        def plans() -> Iterator[Floats]:
            yield x
            yield method.purified()
            yield point.x

        for plan in plans():
            result = attempt.optimum(plan, potentials) or attempt.optimum(plan, point.potentials)
            if result and has_fair_plan(attempt.model, result):
                return result
        return None
