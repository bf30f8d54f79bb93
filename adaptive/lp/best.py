"""The best plan and the best bound that a solve has proven so far."""

from dataclasses import replace

from adaptive.certify.plans import Residuals
from adaptive.core.answer import Answer, Doubt
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Status

_NOTHING = Answer(status="interrupted")


class Best:
    """The store of the plans and the bounds that have passed the check on a model."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sign = 1.0 if model.sense == "max" else -1.0
        self._held = _NOTHING

    def offer(self, new: Answer) -> None:
        """Keep what is better in a result that `evidence.held` returned."""
        old, sign = self._held, self._sign
        if (
            new.objective is not None
            and (old.objective is None or sign * new.objective > sign * old.objective)
            and has_fair_plan(self._model, new)
        ):
            old = replace(old, x=new.x, objective=new.objective, doubt=new.doubt & Doubt.PLAN)
        if new.bound is not None and (old.bound is None or sign * new.bound < sign * old.bound):
            old = replace(old, bound=new.bound, duals=new.duals, reduced_costs=new.reduced_costs)
        self._held = old

    def is_near_enough(self, options: Options) -> bool:
        return is_near_enough(self._held.objective, self._held.bound, options)

    def result(self, status: Status) -> Answer:
        return replace(self._held, status=status)


def has_fair_plan(model: Model, result: Answer) -> bool:
    """A point on the way may pass the check only because a row's limit is large."""
    if result.x is None:
        return False
    return Doubt.PLAN not in result.doubt or Residuals(model, result.x).is_tolerable


def is_near_enough(objective: float | None, bound: float | None, options: Options) -> bool:
    """|bound - objective| is at most eps, or at most gap · |objective|."""
    if objective is None or bound is None or not options.stops_early:
        return False
    return abs(bound - objective) <= max(options.eps or 0.0, (options.gap or 0.0) * abs(objective))
