"""The exact fallback: the proof search checks, joins or replaces the search in floats."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from adaptive.certify.plans import limit_rounding, whole_rows
from adaptive.core.answer import Answer, Note
from adaptive.core.magnitudes import has_extreme_entries, has_wide_vectors, is_awkward, is_computed
from adaptive.core.model import Model
from adaptive.core.progress import REPORTED_NODES
from adaptive.core.turns import Turn
from adaptive.integer.presolve.lattice import wide_integers
from adaptive.integer.worker import Worker
from adaptive.lp.driver import agrees
from adaptive.lp.tolerance import is_tolerated

if TYPE_CHECKING:  # a plain solve does not wait for the rational arithmetic to load
    from flint import fmpq

    from adaptive.exact.form import ExactForm
    from adaptive.integer.proof.driver import Prover

_SMALL = 3_000  # rows times (rows + columns), up to which awkward numbers alone are a reason
_LARGE = 100_000  # non-zeros, up to which fractions take over where there is no answer
_ENTRIES_PER_DOUBT = 500  # a larger model needs more doubts to be worth the set-up of a proof
# In the units of a `Meter`: for a verdict to be confirmed, and to be found.
_CONFIRMING_WORK, _TAKEOVER_WORK = 5e8, 3e10
_WORK_PER_NODE, _WORK_PER_DOUBT = 1e4, 2e7  # that the search in floats earns for this one
_FIRST_TURN, _FIRST_TURN_IF_WANDERING = 4e7, 5e6
_NEGLIGIBLE = 5e-9  # of the objective: to spare a larger model exact ties, no less is sought
_GROWTH = 3  # from one turn to the next


class ExactFallback:
    """The proof search as a method. Its work is counted, so that every run gives the same answer.

    With handlers, `model` is their relaxation, and an exact plan counts only if they accept it.
    """

    def __init__(self, model: Model, worker: Worker, has_handlers: bool) -> None:
        m, n = model.shape
        self.nodes = 0
        self.is_done = False
        self.exact = Answer(status="numerical_trouble")  # so far
        self._model, self._worker, self._has_handlers = model, worker, has_handlers
        self._is_on = worker.options._parts.is_on("method", "exact fallback")
        self._confirms = self._is_on and worker.options._parts.is_on("method", "confirmation")
        self._is_small = self._confirms and (m + 1) * (m + n) <= _SMALL
        self._is_suspect = self._is_small and _is_awkward(model)
        self._may_wander = self._is_small and bool(wide_integers(model).any())
        self._prover: Prover | None = None
        self._steps: Iterator[float] = iter(())
        self._size = max(model.matrix.nonzeros, m, n, 1)
        self._last_turn = 0.0
        self._rough = self.exact

    def is_due(self) -> bool:
        """Tell if the floats may have been led astray, by rounding or by wide integers."""
        is_wandering = self._may_wander and (self._is_suspect or self._worker.store.x is None)
        if self.is_done or not (is_wandering or self._is_suspect or self._is_in_doubt):
            return False
        first = _FIRST_TURN_IF_WANDERING if is_wandering else _FIRST_TURN
        return self._earned() >= max(first, _GROWTH * self._last_turn)

    def turn_beside_floats(self) -> Turn:
        self._last_turn, self._rough = self._earned(), self._worker.store.answer("interrupted")
        return Turn(self, self._last_turn)

    def turns_after(self, rough: Answer) -> Iterator[Turn]:
        """Confirm the floats' verdict if it needs that, and take over if there is none."""
        self._rough = rough
        if self._needs_fractions(rough):
            yield Turn(self, _CONFIRMING_WORK + 4 * self._earned())
            if not self.is_done and (rough.status == "numerical_trouble" or self._refutes(rough)):
                yield Turn(self, _TAKEOVER_WORK)

    def advance(self, turn: Turn) -> None:
        worker = self._worker
        worker.report("exact")
        with worker.limits.log.stage("exact"):
            if self.is_done or not (prover := self._prover or self._begin()):
                return
            prover.search.adopt(self._rough if not self._has_handlers else Answer(status="optimal"))
            work = turn.work
            for _ in self._steps:
                worker.limits.iterations_left()
                self.nodes += 1
                # Once the floats have ended, nothing else gives a callback the chance to stop.
                if self._rough.status != "interrupted" and self.nodes % REPORTED_NODES == 0:
                    worker.report("exact", exact_nodes=self.nodes)
                if (work := work - prover.search.take_work()) <= 0:
                    break
            else:
                self.is_done = True
            self.exact = self._of_the_model(
                prover.answer(None if self.is_done else "numerical_trouble")
            )

    def held(self) -> list[Answer]:
        """A clean plan of computed data is not rejected for their last digits."""
        is_verdict = self.exact.status != "numerical_trouble"
        is_running = self._rough.status == "interrupted"
        return (
            [self._ruled(self._rough)]
            if is_running and is_verdict and not self._may_stand(self._rough)
            else []
        )

    def ruling(self, rough: Answer) -> Answer:
        """Return the verdict of the floats if it stands, and otherwise that of the fractions."""
        if self.exact.status != "numerical_trouble":
            return self._ruled(rough)
        if self._prover and (rough.status == "numerical_trouble" or self._refutes(rough)):
            return self._unfinished(rough)
        return rough

    @property
    def _is_in_doubt(self) -> bool:
        return self._confirms and _ENTRIES_PER_DOUBT * self._worker.doubts >= self._size

    def _earned(self) -> float:
        return _WORK_PER_NODE * self._worker.nodes + _WORK_PER_DOUBT * self._worker.doubts

    def _needs_fractions(self, rough: Answer) -> bool:
        if rough.status == "numerical_trouble":
            return self._is_on and self._size <= _LARGE
        if rough.status == "infeasible":
            return (self._is_small or self._is_in_doubt) and (
                rough.ray is None or bool(rough.doubt)
            )
        return self._is_suspect or self._is_in_doubt or (bool(rough.doubt) and self._is_small)

    def _begin(self) -> "Prover | None":
        from adaptive.exact.form import exact_form
        from adaptive.integer.proof.driver import Prover

        self._form = exact_form(self._model, self._worker.limits.check_time)
        if self._form.crossed() is not None:
            self.exact, self.is_done = Answer(status="infeasible"), True
            return None
        gap = 0.0 if self._is_small else _NEGLIGIBLE
        self._prover = Prover(
            self._model, _eased(self._model, self._form), self._worker.limits, gap
        )
        self._steps = self._prover.steps()
        return self._prover

    def _of_the_model(self, exact: Answer) -> Answer:
        """Hand the plan to the store, for a stop to report, and keep only what holds as stated."""
        exact, store = exact.changed(certificate=None), self._worker.store
        if exact.x is not None:
            self._worker.consider(exact.x)
        if self._has_handlers and exact.status != "infeasible":
            x = None if exact.x is None else exact.x[: len(self._worker.model.c)]
            if x is None or exact.ray is not None or not self._worker.check.accepts(x):
                return Answer(status="numerical_trouble")
            value = store.stated(exact.objective or 0.0)
            bound = value if exact.status == "optimal" else None
            return Answer(status=exact.status, x=x, objective=value, bound=bound)
        chi = self._prover.search.best.held[1] if self._prover else None
        is_eased = chi and not _is_within(self._form, chi)
        return exact.changed(exact=None, exact_evidence=None) if is_eased else exact

    def _ruled(self, rough: Answer) -> Answer:
        exact = self.exact
        if exact.status == "infeasible" and rough.status == "optimal" and rough.x is not None:
            if is_tolerated(self._worker.check.fixed(rough.x), rough.x, self._worker.limits):
                return rough.noting(Note.NO_EXACT_PLAN)
        elif rough.status in ("optimal", "infeasible", "unbounded"):
            is_same = agrees(rough, exact) and not (rough.doubt or self._refutes(rough, 1e-12))
            if is_same or self._may_stand(rough):
                return rough
        return _explained(exact)

    def _refutes(self, rough: Answer, share: float = 1e-7) -> bool:
        """Tell if the proof search holds a plan that the verdict says does not exist."""
        if (objective := self.exact.objective) is None or rough.status == "unbounded":
            return False
        if rough.objective is None:
            return True
        lead = self._worker.store.sign * (rough.objective - objective)
        return lead > share * max(1.0, abs(objective))

    def _may_stand(self, rough: Answer) -> bool:
        return (
            rough.x is not None
            and not rough.doubt
            and self.exact.status != "unbounded"
            and not self._refutes(rough)
            and bool(is_computed(self._model.matrix.value).any())
        )

    def _unfinished(self, rough: Answer) -> Answer:
        """The exact bound may be near enough. Otherwise keep the better plan and a sure bound."""
        exact, store = self.exact, self._worker.store
        plan, bound = exact.objective, exact.bound
        if plan is not None and bound is not None and abs(plan - bound) <= store.error(plan):
            return _explained(replace(exact, status="optimal"))
        best = exact if self._refutes(rough) else rough
        bounds = [exact.bound, rough.bound if rough.status == "numerical_trouble" else None]
        bound = max(
            (b for b in bounds if b is not None), key=lambda b: store.sign * b, default=None
        )
        return best.changed(
            status="numerical_trouble", bound=bound, notes=Note.UNDECIDED_IN_FRACTIONS
        )


def _is_awkward(model: Model) -> bool:
    """Rows of whole numbers are propagated and checked with no rounding, so they can bear more."""
    if whole_rows(model).all():
        return has_extreme_entries(model) or has_wide_vectors(model)
    return is_awkward(model)


def _explained(exact: Answer) -> Answer:
    if exact.status == "infeasible":
        return exact.noting(Note.NO_WHOLE_PLAN | Note.IN_FRACTIONS)
    return exact if exact.notes else exact.noting(Note.IN_FRACTIONS)


def _eased(model: Model, form: "ExactForm") -> "ExactForm":
    """A row of integers moves in steps. A limit that misses one by its last digits reaches it."""
    from flint import fmpq

    steps: list[fmpq | None] = [fmpq(0)] * form.m
    for j, column in enumerate(form.columns[: form.n]):
        for i, entry in column.items():
            step = steps[i]
            steps[i] = step.gcd(entry) if step is not None and model.integer[j] else None

    def eased(end: fmpq | None, step: fmpq | None, way: int) -> fmpq | None:
        if end is None or not step:
            return end
        ease = fmpq(*float(limit_rounding(float(end))).as_integer_ratio())
        beyond = way * step * (way * end / step).ceil()
        return beyond if abs(beyond - end) <= ease and 100 * ease < step else end

    lower, upper = (
        ends[: form.n] + [eased(*pair, way) for pair in zip(ends[form.n :], steps, strict=True)]
        for ends, way in ((form.lower, -1), (form.upper, 1))
    )
    return replace(form, lower=lower, upper=upper)


def _is_within(form: "ExactForm", chi: "list[fmpq]") -> bool:
    ranges = zip(form.lower, chi, form.upper, strict=True)
    return all((low is None or low <= v) and (up is None or v <= up) for low, v, up in ranges)
