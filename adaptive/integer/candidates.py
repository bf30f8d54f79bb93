"""From a point that the search has found to a plan of the user's model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from adaptive.certify import evidence
from adaptive.certify.plans import Residuals
from adaptive.core.answer import Answer, Doubt, Note
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.magnitudes import has_extreme_entries
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.integer.handlers.handler import Handler
from adaptive.integer.handlers.integrality import (
    Integrality,
    rounded_integers,
    with_integer_bounds,
)
from adaptive.integer.handlers.pool import RowPool
from adaptive.integer.store import Store
from adaptive.lp.driver import decided, solve_lp
from adaptive.lp.live import LiveLP

_REMEMBERED = 200  # exact solves


class Candidate(NamedTuple):
    plan: Answer | None
    is_settled: bool = True  # no better plan has the same integers and sides


class CandidateCheck:
    """The check of a point on `model`, the relaxation of the user's, and by every handler."""

    def __init__(
        self, model: Model, handlers: Sequence[Handler], pool: RowPool | None, limits: Limits
    ) -> None:
        self.model = model
        self.doubts = 0  # the candidates that floats have misjudged, or could not judge
        self._handlers = [Integrality(model), *handlers]
        self._pool, self._limits = pool, limits
        self._live: LiveLP | None = None
        self._in_fractions: dict[bytes, Answer] = {}
        self._is_extreme = has_extreme_entries(model)

    def pinned(self, x: Floats) -> Model:
        """Return the ordinary model that x's sides of the disjunctions leave."""
        model = self.model
        for handler in self._handlers:
            model = handler.pinned(model, x)
        return model

    def fixed(self, x: Floats) -> Model:
        """Likewise, and with its integers fixed."""
        pinned = self.pinned(x)
        x = np.clip(x, pinned.lower, pinned.upper)
        return with_integer_bounds(pinned, x, x)

    def as_given(self, x: Floats, store: Store) -> Answer | None:
        """Return x as a plan, if it is one."""
        return self._judged(self.pinned(x), x, store)

    def accepts(self, x: Floats) -> bool:
        """Tell if x itself is a plan, with no value moved to its side of a disjunction."""
        plan = evidence.held(pinned := self.pinned(x), "interrupted", x, None)
        is_plan = plan.x is not None and np.array_equal(plan.x, x)
        return is_plan and all(handler.accepts(pinned, x) for handler in self._handlers)

    def completed(self, x: Floats, store: Store) -> Candidate:
        """Round x, and give its continuous columns their best values."""
        model = self.model
        x = rounded_integers(model, x)
        if np.abs(x[model.integer]).max(initial=0.0) >= 2**53:
            return Candidate(self.as_given(x, store), False)  # floats miss its neighbours
        if model.integer.all():
            return Candidate(self.as_given(x, store))
        pinned = self.pinned(x)
        if evidence.crossed_bounds(pinned):
            return Candidate(None)
        x = np.clip(x, pinned.lower, pinned.upper)
        best = self._best_with_integers(with_integer_bounds(pinned, x, x), x, store)
        if best.status == "infeasible" and best.exact_evidence is not None:
            return Candidate(None)
        plan = self._judged(pinned, x if best.x is None else best.x, store, best)
        is_worse = best.bound is not None and best.bound >= store.cutoff
        is_sure = Doubt.PROOF not in best.doubt
        return Candidate(plan, is_sure and (is_worse or _is_settled(pinned, best)))

    def unbounded(self, x: Floats, ray: Floats) -> Answer | None:
        """Return that verdict if it holds, cleanly, on the sides and the integers of x."""
        pinned = self.pinned(x + np.where(x * ray < 0, -ray, ray))
        if evidence.crossed_bounds(pinned):
            return None
        x = np.clip(x, pinned.lower, pinned.upper)
        plan = evidence.held(pinned, "optimal", x, None)
        if plan.x is None or plan.doubt:
            fixed = with_integer_bounds(pinned, x, x).replace(c=0 * pinned.c)
            plan = unless_stopped(solve_lp(fixed, Options(), self._limits))
        relaxed = unless_stopped(solve_lp(pinned, Options(), self._limits))
        if plan.x is None or relaxed.ray is None or relaxed.status != "unbounded":
            return None
        verdict = evidence.unbounded(pinned, plan.x, relaxed.ray)
        is_whole = self._handlers[0].accepts(pinned, plan.x)
        return verdict if verdict and is_whole and not verdict.doubt else None

    def _judged(
        self, pinned: Model, x: Floats, store: Store, source: Answer | None = None
    ) -> Answer | None:
        """`source` is the LP that x comes from. The user's function sees only better plans."""
        plan = evidence.held(pinned, "interrupted", x, None)
        if plan.x is None or plan.objective is None or evidence.crossed_bounds(pinned):
            return None
        is_true = source is not None and source.exact is not None  # but for its rounding
        if plan.doubt and not (is_true or Residuals(pinned, plan.x).is_tolerable):
            return None
        judges = self._handlers if plan.objective < store.objective else self._handlers[:1]
        if not all(handler.accepts(pinned, plan.x) for handler in judges):
            return None
        notes = source.notes & Note.NO_EXACT_PLAN if source else Note.NONE
        return plan.changed(notes=notes, doubt=Doubt.NONE if is_true else plan.doubt)

    def _best_with_integers(self, fixed: Model, x: Floats, store: Store) -> Answer:
        """The pool's rows keep changing, so their LP is cold, and is spared where x will do."""
        if self._pool is not None:
            plan = evidence.held(fixed, "optimal", x, None)
            if plan.x is not None and not plan.doubt:
                return plan
            return unless_stopped(solve_lp(self._pool.added_to(fixed), Options(), self._limits))
        self._live = self._live or LiveLP(fixed, self._limits)
        best = self._live.attempt(fixed)
        return self._decided(fixed, best) if self._needs_fractions(best, store) else best

    def _needs_fractions(self, best: Answer, store: Store) -> bool:
        if best.status == "numerical_trouble" or Doubt.PROOF in best.doubt:
            return True
        is_better = best.objective is not None and best.objective < store.objective
        return is_better and (self._is_extreme or bool(best.doubt))

    def _decided(self, fixed: Model, rough: Answer) -> Answer:
        """Heuristics and leaves offer the same integers again and again, and fractions are slow."""
        key = fixed.lower.tobytes() + fixed.upper.tobytes()
        if key not in self._in_fractions:
            if len(self._in_fractions) >= _REMEMBERED:
                self._in_fractions.clear()
            self._in_fractions[key] = unless_stopped(decided(fixed, rough, self._limits))
        ruling = self._in_fractions[key]
        self.doubts += bool(ruling.notes or ruling.doubt)
        return ruling


def _is_settled(pinned: Model, best: Answer) -> bool:
    if best.exact is not None and best.status == "optimal":
        return evidence.held(pinned, "optimal", best.x, None).x is not None
    if best.x is not None and Doubt.PLAN in best.doubt:
        return Note.NO_EXACT_PLAN in best.notes or Residuals(pinned, best.x).is_tolerable
    return best.status in ("optimal", "infeasible")
