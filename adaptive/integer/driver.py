"""From a model with integer columns or other conditions to its answer."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from adaptive.core.answer import Answer, Note
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.turns import Turn, take_turns
from adaptive.integer.fallback import ExactFallback
from adaptive.integer.float_search import FloatSearch, formulation
from adaptive.integer.start import adopt_start
from adaptive.integer.worker import Worker
from adaptive.lp.driver import solve_lp
from adaptive.lp.tolerance import is_tolerated


def solve_integer(
    model: Model, options: Options, limits: Limits, known: Floats | None = None
) -> Answer:
    """`known` is a plan from an earlier solve, which is the first incumbent."""
    limits.log.hide_loops()
    if not options.exact:
        return _Solve(model, options, limits).answer(known)
    from adaptive.integer.proof.driver import proven

    # The search in floats only finds the plan, and gets half of each limit for that.
    half = options.max_nodes and (options.max_nodes + 1) // 2
    with limits.halved():
        rough = _Solve(model, replace(options, exact=False, max_nodes=half), limits).answer(known)
    if rough.status == "interrupted":
        return rough.changed(notes=Note.EXACT_STAGE_UNFINISHED)
    with limits.log.stage("proof"):
        return proven(model, rough, options.max_nodes, limits)


class _Solve:
    """The search in floats and the exact fallback, which take turns on one model."""

    def __init__(self, model: Model, options: Options, limits: Limits) -> None:
        self._model, self._worker = model, Worker(model, options, limits)
        self._has_handlers = bool(self._worker.disjunctions or options.lazy)
        self._fallback: ExactFallback | None = None
        self._rough = Answer(status="interrupted")

    def answer(self, known: Floats | None) -> Answer:
        """Return the verdict, or what the store holds at a stop."""
        worker = self._worker
        try:
            answer = self._verdict(known)
        except Stopped as stop:
            answer = worker.store.answer(stop.status, stop.note)
        except KeyboardInterrupt:
            answer = worker.store.answer("interrupted")
        return answer.changed(nodes=worker.nodes + (self._fallback.nodes if self._fallback else 0))

    def _verdict(self, known: Floats | None) -> Answer:
        worker = self._worker
        if known is not None:
            worker.consider(known)
        if worker.options.start is not None:
            worker.limits.log.enter("search")
            adopt_start(worker, worker.options.start)
        relaxed = formulation(worker).model if self._has_handlers else self._model
        fallback = self._fallback = ExactFallback(relaxed, worker, self._has_handlers)
        with closing(FloatSearch(worker, fallback.is_due)) as floats:
            exact = take_turns(self._turns(floats, fallback), lambda answer: answer)
        return exact or fallback.ruling(self._rough)

    def _turns(self, floats: FloatSearch, fallback: ExactFallback) -> Iterator[Turn]:
        yield Turn(floats)
        while not floats.is_done:
            yield fallback.turn_beside_floats()
            self._worker.limits.log.enter("search")
            yield Turn(floats)
        self._rough = self._in_floats(floats)
        yield from fallback.turns_after(self._rough)

    def _in_floats(self, floats: FloatSearch) -> Answer:
        worker, store = self._worker, self._worker.store
        if store.unbounded:
            return store.unbounded
        if floats.has_ray:
            return self._without_optimum()
        if not floats.is_decided:
            worker.raise_bound(floats.unresolved_bound)
            return store.answer("numerical_trouble", Note.UNDECIDED_NODES)
        if (tolerated := store.tolerated) and tolerated.x is not None:
            if store.x is not None or not floats.is_strictly_done:
                return store.answer("optimal")
            if is_tolerated(worker.check.fixed(tolerated.x), tolerated.x, worker.limits):
                return store.answer("optimal", Note.NO_EXACT_PLAN)
        elif store.x is not None:
            return store.answer("optimal")
        return self._without_plan()

    def _without_plan(self) -> Answer:
        """A Farkas ray is the better evidence, if the relaxation has one."""
        worker, model = self._worker, self._worker.model
        relaxed = solve_lp(model.replace(c=0 * model.c), Options(), worker.limits)
        if relaxed.status == "infeasible":
            return relaxed
        notes = Note.NO_PLAN_KEEPS_CONDITIONS if self._has_handlers else Note.NO_WHOLE_PLAN
        has_rows = worker.options.lazy and worker.pool
        return Answer(
            status="infeasible", notes=notes | Note.NO_PLAN_KEEPS_LAZY_ROWS if has_rows else notes
        )

    def _without_optimum(self) -> Answer:
        """With rational data, an improving ray makes the model unbounded if it has any plan."""
        worker, store, options = self._worker, self._worker.store, self._worker.options
        plain = Options(presolve=options.presolve, relax=options.relax, _parts=options._parts)
        left = None if options.max_nodes is None else max(options.max_nodes - worker.nodes, 0)
        without_costs = self._model.replace(c=0 * self._model.c)
        found = solve_integer(without_costs, replace(plain, max_nodes=left), worker.limits)
        worker.nodes += found.nodes or 0
        if found.x is None:
            return found.changed(bound=None)
        worker.offer_ray(found.x, 0 * found.x)
        worker.consider(found.x)
        return store.unbounded or store.answer("numerical_trouble", Note.UNDECIDED_NODES)
