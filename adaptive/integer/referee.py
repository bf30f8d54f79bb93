"""When the exact search checks, joins or replaces the search in floats."""

from dataclasses import replace
from typing import TYPE_CHECKING

from adaptive.certify.plans import whole_rows
from adaptive.core.answer import Answer, Note
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.magnitudes import has_extreme_entries, has_wide_vectors, is_awkward, is_computed
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.integer._decided import Decided
from adaptive.integer.incumbent import Incumbent
from adaptive.integer.lattice import wide_integers
from adaptive.lp.driver import agrees
from adaptive.lp.float_driver import solve_in_floats

if TYPE_CHECKING:
    from adaptive.exact.search import ExactSearch


# The most entries of a dense tableau for which fractions confirm a verdict, and take over.
_SMALL, _MEDIUM = 3_000, 200_000
# In entries of the tableau, of which some ten million take a second.
_CONFIRMING_WORK, _WORK_PER_NODE, _TAKEOVER_WORK = 5_000_000, 100, 300_000_000
_FIRST_TURN, _FIRST_TURN_IF_WANDERING = 4000, 500  # nodes


class Referee:
    """Its effort is counted and not timed, so that every run gives the same answer."""

    def __init__(self, model: Model, incumbent: Incumbent) -> None:
        m, n = model.shape
        self._model, self._incumbent = model, incumbent
        self._size = (m + 1) * (m + n)
        self._is_suspect = self._size <= _SMALL and _is_awkward(model)
        self._may_wander = self._size <= _SMALL and bool(wide_integers(model).any())
        self._next_turn = _FIRST_TURN_IF_WANDERING if self._may_wander else _FIRST_TURN
        self._search: ExactSearch | None = None

    @property
    def nodes(self) -> int:
        return self._search.nodes if self._search else 0

    def take_turn(self) -> None:
        """A long search may be one that rounding, or integers with no bounds, have led astray."""
        incumbent = self._incumbent
        is_astray = self._is_suspect or (self._may_wander and incumbent.x is None)
        if is_astray and incumbent.nodes >= self._next_turn:
            self._next_turn *= 4
            rough = incumbent.result("numerical_trouble")
            exact = self._run(rough, _WORK_PER_NODE * incumbent.nodes)
            if exact.status != "numerical_trouble" and not self._may_stand(rough, exact):
                raise Decided(_explained(exact))

    def ruling(self, rough: Answer) -> Answer:
        """Return the verdict of the floats if it stands, and otherwise that of the fractions."""
        if not self._needs_fractions(rough):
            return rough
        exact = self._run(rough, _CONFIRMING_WORK + 4 * _WORK_PER_NODE * self._incumbent.nodes)
        if exact.status == "numerical_trouble":
            if rough.status != "numerical_trouble" and not self._refutes(exact, rough):
                return rough
            exact = self._run(rough, _TAKEOVER_WORK)
        if exact.status == "numerical_trouble":
            return self._unfinished(rough, exact)
        if rough.status == "numerical_trouble":
            return _explained(exact)
        if exact.status == "infeasible" and rough.x is not None:
            is_excused = self._incumbent.is_excused(rough.x)
            return rough.noting(Note.NO_EXACT_PLAN) if is_excused else _explained(exact)
        is_same = agrees(rough, exact) and not (rough.doubt or self._refutes(exact, rough, 1e-12))
        return rough if is_same or self._may_stand(rough, exact) else _explained(exact)

    def _needs_fractions(self, rough: Answer) -> bool:
        if rough.status == "numerical_trouble":
            return self._size <= _MEDIUM
        if rough.status == "infeasible":
            return self._size <= _SMALL and (rough.ray is None or bool(rough.doubt))
        is_verdict = rough.status in ("optimal", "unbounded")
        return is_verdict and (self._is_suspect or (bool(rough.doubt) and self._size <= _SMALL))

    def _run(self, rough: Answer, work: int) -> Answer:
        self._incumbent.report("exact")
        with self._incumbent.limits.log.stage("exact"):
            self._search = self._search or exact_search(self._model, self._incumbent.limits)
            if rough.x is not None:
                self._search.try_integers(rough.x)
            self._search.run(work)
            exact = self._search.result()
        if exact.x is not None:
            self._incumbent.consider(exact.x)  # for a stop to report
        return exact

    def _refutes(self, exact: Answer, rough: Answer, share: float = 1e-7) -> bool:
        """Tell if the exact search holds a plan that the verdict says does not exist."""
        if exact.objective is None or rough.status == "unbounded":
            return False
        if rough.objective is None:
            return True
        lead = self._incumbent.sign * (rough.objective - exact.objective)
        return lead > share * max(1.0, abs(exact.objective))

    def _may_stand(self, rough: Answer, exact: Answer) -> bool:
        """A clean plan of computed data is not rejected for their last digits."""
        return (
            rough.x is not None
            and not rough.doubt
            and exact.status != "unbounded"
            and not self._refutes(exact, rough)
            and bool(is_computed(self._model.matrix.value).any())
        )

    def _unfinished(self, rough: Answer, exact: Answer) -> Answer:
        """The exact bound may be near enough. Otherwise keep the better plan and a sure bound."""
        plan, bound = exact.objective, exact.bound
        if (
            plan is not None
            and bound is not None
            and abs(plan - bound) <= self._incumbent.error(plan)
        ):
            return _explained(replace(exact, status="optimal"))
        best = exact if self._refutes(exact, rough) else rough
        bounds = [exact.bound, rough.bound if rough.status == "numerical_trouble" else None]
        sign = self._incumbent.sign
        bound = max((b for b in bounds if b is not None), key=lambda b: sign * b, default=None)
        return replace(
            best, status="numerical_trouble", bound=bound, notes=Note.UNDECIDED_IN_FRACTIONS
        )


def _is_awkward(model: Model) -> bool:
    """Rows of whole numbers are propagated and checked with no rounding, so they can bear more."""
    if whole_rows(model).all():
        return has_extreme_entries(model) or has_wide_vectors(model)
    return is_awkward(model)


def _explained(exact: Answer) -> Answer:
    exact = exact if exact.notes else exact.noting(Note.IN_FRACTIONS)
    return exact.noting(Note.NO_WHOLE_PLAN) if exact.status == "infeasible" else exact


def exact_search(model: Model, limits: Limits) -> "ExactSearch":
    from adaptive.exact.search import ExactSearch
    from adaptive.lp.exact_stage import showing_its_ray

    relaxed = unless_stopped(solve_in_floats(model, Options(), limits))
    return ExactSearch(model, showing_its_ray(model, relaxed, limits), limits)
