"""The search in floats as a method, with the ways in which it tries again."""

import math
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from adaptive.core.answer import Answer
from adaptive.core.limits import unless_stopped
from adaptive.core.magnitudes import has_wide_entries
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.turns import Turn
from adaptive.integer.problem import Problem, first_problem
from adaptive.integer.search import Search
from adaptive.integer.worker import Worker
from adaptive.lp.driver import solve_lp
from adaptive.lp.far_bounds import FarBounds
from adaptive.sparse.products import times

_RELINKED_SHARE = 0.5  # of the conditions with no big M, to which a better plan must give one
_SECOND_EFFORT, _EFFORT_RATIO = 20_000, 5  # iterations and nodes; and times those before


class Retry(NamedTuple):
    """A search of the whole model, and when it is made."""

    is_needed: Callable[["FloatSearch"], bool]
    presolve: bool = True  # unless the user has turned it off
    checks_infeasibility: bool = False  # it ends early unless it finds a plan
    is_lenient: bool = False  # a tolerated plan prunes


def _is_doubted(search: "FloatSearch") -> bool:
    return search.worker.options.presolve and not (search.has_ray or search.has_given_way)


RETRIES = (
    Retry(lambda _: True),
    Retry(
        lambda s: (
            _is_doubted(s) and s.is_decided and s.has_no_plan and has_wide_entries(s.worker.model)
        ),
        presolve=False,
        checks_infeasibility=True,
    ),
    Retry(lambda s: _is_doubted(s) and not s.is_decided, presolve=False),
    Retry(lambda s: s.worker.store.tolerated is not None and not s.has_ray, is_lenient=True),
    Retry(lambda s: s.has_given_way),
)


class FloatSearch:
    """Branch and cut on the user's model, as a method. The exact fallback is the last retry."""

    def __init__(self, worker: Worker, must_pause: Callable[[], bool]) -> None:
        """A turn ends at the first pause between plunges at which `must_pause` says so."""
        self.worker: Worker = worker
        self._store, self._must_pause = worker.store, must_pause
        self.unresolved_bound = -math.inf  # the least of what floats have left undecided
        self.is_done = False
        self.has_ray: bool = False  # the relaxation is unbounded, whatever the handlers do
        self.has_given_way: bool = False  # the last search has, to one with the other leniency
        self.is_strictly_done = False  # a search that no tolerated plan has steered is complete
        self._steps = self._retries()

    @property
    def is_decided(self) -> bool:
        return self.unresolved_bound >= self._store.cutoff

    @property
    def has_no_plan(self) -> bool:
        return self._store.x is None and not (self._store.tolerated or self._store.unbounded)

    def advance(self, turn: Turn) -> None:
        self.is_done = not any(self._must_pause() for _ in self._steps)

    def held(self) -> list[Answer]:
        """Its plans and its bound are in the store as soon as they are found."""
        return []

    def close(self) -> None:
        self._steps.close()

    def _retries(self) -> Generator[None]:
        for retry in RETRIES:
            if retry.is_needed(self):
                self._store.set_lenient(retry.is_lenient)
                yield from self._within_its_effort(retry)
                self.is_strictly_done |= self.is_decided and not retry.is_lenient

    def _within_its_effort(self, retry: Retry) -> Generator[None]:
        """A strict search gives way once it has long failed to match a tolerated plan.

        A lenient one does so if a clean plan has ousted the tolerated one.
        """
        store, before, last = self._store, self.unresolved_bound, math.inf
        may_give_way, self.has_given_way = not (self.has_given_way or retry.is_lenient), False
        if retry.checks_infeasibility:
            store.bound, last = -math.inf, self._end_of_effort()
        with closing(self._searches(retry)) as steps:
            for _ in steps:
                if store.tolerated and may_give_way:
                    last = min(last, self._end_of_effort())
                elif store.x is not None:
                    last = math.inf
                if self._effort() > last or (retry.is_lenient and not store.tolerated):
                    self.has_given_way = retry.is_lenient or store.tolerated is not None
                    self.unresolved_bound = -math.inf
                    break
                yield
        self.has_given_way |= retry.is_lenient and not store.tolerated
        if retry.checks_infeasibility and self.has_no_plan:
            self.unresolved_bound = before

    def _effort(self) -> int:
        return self.worker.limits.iterations + self.worker.nodes

    def _end_of_effort(self) -> int:
        return _SECOND_EFFORT + (1 + _EFFORT_RATIO) * self._effort()

    def _searches(self, retry: Retry) -> Generator[None]:
        """Search without the far bounds. Begin again if one is needed, or big Ms can be added."""
        worker, formulated = self.worker, formulation(self.worker)
        worker.rows_in_problem = len(worker.pool or ())
        if retry.is_lenient and (plan := self._store.tolerated) and plan.x is not None:
            formulated = replace(formulated, model=_with_room_for(formulated.model, worker, plan.x))
        far = worker.far_bounds = FarBounds(formulated.model)
        while True:
            worker.must_restart, objective = False, self._store.objective
            search = Search(worker, worker.options.presolve and retry.presolve)
            relinked = False
            with closing(search.steps(replace(formulated, model=far.relaxed()))) as steps:
                for _ in steps:
                    if self._store.objective < objective:
                        relinked, objective = _links_more(worker, formulated), self._store.objective
                    if relinked or worker.must_restart:
                        break
                    yield
            lacks_rows = worker.has_new_rows and (search.has_ray or worker.must_restart)
            if relinked or lacks_rows:
                formulated, worker.rows_in_problem = formulation(worker), len(worker.pool or ())
                far = worker.far_bounds = FarBounds(formulated.model)
            elif search.has_ray and far:
                _restore_along_ray(far, worker)
            elif not worker.must_restart or self._store.unbounded:
                break
        self.unresolved_bound, self.has_ray = search.unresolved_bound, search.has_ray
        worker.far_bounds = None


def formulation(worker: Worker) -> Problem:
    """Return the problem with rows for the conditions with a big M, and handlers for the rest."""
    model, rows = worker.model, [worker.user_rows] if worker.user_rows else []
    model = worker.pool.added_to(model) if worker.pool else model
    if not worker.disjunctions:
        return replace(first_problem(model), handlers=(*rows,))
    from adaptive.integer.handlers.big_m import BigM

    links = BigM(model, worker.disjunctions, worker.store.objective, worker.limits)
    unlinked = [links.unlinked] if len(links.unlinked) else []
    return replace(first_problem(links.model), handlers=(*unlinked, *rows), extension=links)


def _with_room_for(model: Model, worker: Worker, x: Floats) -> Model:
    """Widen the rows that a tolerated plan breaks, or its like would be cut off as infeasible."""
    activity = times(worker.model, x)[0]
    lower, upper = model.row_lower.copy(), model.row_upper.copy()
    own = slice(len(activity))
    lower[own], upper[own] = np.minimum(lower[own], activity), np.maximum(upper[own], activity)
    return model.replace(row_lower=lower, row_upper=upper)


def _links_more(worker: Worker, old: Problem) -> bool:
    """A better plan limits the objective, which can bound columns that had no bounds."""
    unlinked = old.branched.sum()
    return bool(unlinked and formulation(worker).branched.sum() <= _RELINKED_SHARE * unlinked)


def _restore_along_ray(far: FarBounds, worker: Worker) -> None:
    relaxed = unless_stopped(solve_lp(far.relaxed(), Options(), worker.limits))
    ray: Floats | None = relaxed.ray if relaxed.status == "unbounded" else None
    if ray is None or not far.restore_needed(None, ray):
        far.restore_all()
