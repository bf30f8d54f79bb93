"""The steps of a solve, by the names of the columns. `docs/textbook.md` lists the keys."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from adaptive.core.result import StepRecord
from adaptive.textbook.arithmetic import Number, is_finite
from adaptive.textbook.bounds import Derived
from adaptive.textbook.form import Form
from adaptive.textbook.pam import DualStep, PrimalStep
from adaptive.textbook.tableau import Tableau

MOST_ITERATIONS = 1000  # Dantzig's rule takes a million on a small cube, which would fill memory
_DUAL_KEYS = ("long", "leaving", "entering", "alpha", "t", "sigmas", "jumps", "slopes")


class Journal:
    """Keeps the steps, if it is enabled. An infinite number is recorded as None."""

    def __init__(self, enabled: bool) -> None:
        self.steps: list[StepRecord] = []
        self._enabled = enabled
        self._phase = 0
        self._names: list[str] = []
        self._iterations = 0
        self._open: StepRecord | None = None

    def open_phase(self, phase: int, form: Form, derived: Sequence[Derived], sign: int) -> None:
        if not self._enabled:
            return
        self._phase, self._names = phase, [column.name for column in form.columns]
        sources: dict[str, dict[str, str]] = {"lower": {}, "upper": {}}
        for bound in sorted(derived):
            sources[bound.side][self._names[bound.column]] = form.row_names[bound.row]
        self.steps.append(
            {
                "kind": "preamble",
                "phase": phase,
                "negated": phase == 2 and sign < 0,
                "c": self._vector(form.c),
                "constant": form.constant,
                "lower": self._vector(form.lower),
                "upper": self._vector(form.upper),
                "slacks": [self._names[j] for j in form.of_kind("slack")],
                "artificials": [self._names[j] for j in form.of_kind("artificial")],
                "derived": sources,
            }
        )

    def close_phase(self, tableau: Tableau) -> None:
        if self._enabled:
            self.steps.append({"kind": "end", **self._state(tableau)})

    def open_iteration(self, tableau: Tableau, cautious: bool) -> None:
        self._iterations += 1
        if self._enabled and self._iterations <= MOST_ITERATIONS:
            self._open = {"kind": None, **self._state(tableau), "cautious": cautious}

    def primal_step(self, tableau: Tableau, step: PrimalStep) -> None:
        if self._open is not None:
            self._open |= {
                "kind": "pam",
                "chi": self._vector(tableau.chi),
                **self._move(tableau, step),
                "new_beta": (1 - step.theta) * self._open["beta"],
                **dict.fromkeys(_DUAL_KEYS),
            }

    def dual_step(self, step: DualStep) -> None:
        if self._open is not None:
            self._open |= {
                "long": step.long,
                "leaving": self._names[step.leaving],
                "entering": self._names[step.entering.column],
                "alpha": step.alpha,
                "t": self._vector(step.t),
                "sigmas": self._some({point.column: point.sigma for point in step.breakpoints}),
                "jumps": self._some({point.column: point.jump for point in step.breakpoints}),
                "slopes": [_known(slope) for slope in step.slopes],
            }

    def direct_step(self, tableau: Tableau, moving: int, step: PrimalStep) -> None:
        if self._open is not None:
            name, beta, exchanged = (
                self._names[moving],
                self._open["beta"],
                moving in tableau.support,
            )
            move = self._move(tableau, step)
            gain = abs(self._open["delta"][name])
            self._open |= {
                "kind": "support",
                "moving": name,
                **move,
                "new_beta": None if beta is None else beta - step.theta * gain,
                "leaving": move["blocking"] if exchanged else None,
                "entering": name if exchanged else None,
            }

    def close_iteration(self, tableau: Tableau) -> None:
        if self._open is not None:
            self.steps.append(self._open | {"final_beta": _known(tableau.beta())})
            self._open = None

    def _state(self, tableau: Tableau) -> StepRecord:
        support = [self._names[j] for j in tableau.support]
        return {
            "phase": self._phase,
            "iteration": self._iterations,
            "support": support,
            "gamma": dict(zip(support, map(self._vector, tableau.gamma), strict=True)),
            "u": dict(zip(tableau.form.row_names, tableau.potentials(), strict=True)),
            "delta": self._vector(tableau.delta),
            "x": self._vector(tableau.x),
            "F": tableau.objective(),
            "beta": _known(tableau.beta()),
        }

    def _move(self, tableau: Tableau, step: PrimalStep) -> StepRecord:
        return {
            "d": self._vector(step.d),
            "thetas": self._some(step.thetas),
            "limit": _known(step.limit),
            "theta": _known(step.theta),
            "blocking": None if step.blocking is None else self._names[step.blocking],
            "new_x": self._vector(tableau.x),
            "new_F": tableau.objective(),
        }

    def _vector(self, values: Iterable[Any]) -> dict[str, Number | None]:
        return dict(zip(self._names, map(_known, values), strict=True))

    def _some(self, values: Mapping[int, Number]) -> dict[str, Number | None]:
        return {self._names[j]: _known(value) for j, value in values.items()}


def _known(value: Number) -> Number | None:
    return value if is_finite(value) else None
