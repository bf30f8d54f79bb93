"""The best exact plan, and the bounds at which it closes a node."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
from flint import fmpq

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, unless_stopped
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.exact.driver import proof_of
from adaptive.exact.form import ZERO, ExactForm, as_fraction
from adaptive.integer.handlers.integrality import with_integer_bounds
from adaptive.integer.proof.system import Bound
from adaptive.integer.proof.tree import Node
from adaptive.lp.exact_stage import showing_its_ray
from adaptive.lp.float_driver import solve_in_floats

_NOISE = 1e-9  # of an objective: floats cannot tell a smaller difference


class BestPlan:
    """Its figures are those of the objective to minimise, without the constant."""

    def __init__(self, form: ExactForm, step: Fraction, gap: float) -> None:
        """`step` is that of the objective's values, or 0."""
        self._form, self._step, self._gap = form, step, Fraction(gap)
        self._unit = min(1.0, as_float(as_fraction(max(map(abs, form.cost))))) or 1.0
        self.held: tuple[Bound, list[fmpq] | None] = math.inf, None  # the value, and χ
        self.ray: list[fmpq] | None = (
            None  # an improving one of the relaxation, which ends a search
        )
        self.enough: Bound = math.inf  # a proven bound from here on closes a node
        self.target = math.inf  # a bound beyond it will be rounded up to one
        self.cutoff = math.inf  # floats are sure that a bound is beyond it
        self.tie = math.inf  # from here to the cutoff, only exact duals can tell

    def closes(self, node: Node) -> bool:
        return node.proven.bound >= self.enough

    def noise(self, objective: float) -> float:
        return _NOISE * max(self._unit, abs(objective))

    def keep(self, chi: list[fmpq]) -> None:
        """χ may go on with the activities of cuts."""
        chi = chi[: len(self._form.cost)]
        terms = zip(self._form.cost, chi, strict=True)
        if (value := -as_fraction(sum((c * x for c, x in terms if c), ZERO))) >= self.held[0]:
            return
        stated = value - self._form.sign * as_fraction(self._form.constant)
        self.held, self.enough = (value, chi), value - self._gap * min(abs(value), abs(stated))
        self.target = as_float(min(value - self._step, self.enough))
        noise = self.noise(self.target)
        self.cutoff = self.target + noise
        self.tie = self.cutoff if self._step > 3 * noise else self.target - noise

    def adopt(self, model: Model, rough: Answer, limits: Limits) -> None:
        """Take the best exact plan with the integers of the ordinary search, if there is one."""
        if (given := rough.exact.x if rough.exact else rough.x) is None:
            return
        form = self._form
        lower, upper, x = form.lower.copy(), form.upper.copy(), np.zeros(form.n)
        for j in np.flatnonzero(model.integer).tolist():
            value, least, most = fmpq(round(given[j])), lower[j], upper[j]
            if (least is not None and value < least) or (most is not None and value > most):
                return
            lower[j], upper[j], x[j] = value, value, as_float(round(given[j]))
        if not np.isfinite(x).all():
            return
        fixed = with_integer_bounds(model, x, x)
        start = showing_its_ray(
            fixed, unless_stopped(solve_in_floats(fixed, Options(), limits)), limits
        )
        proof = proof_of(fixed, replace(form, lower=lower, upper=upper), start, limits)
        if proof.status != "infeasible":
            self.keep(proof.vertex.chi)
        if proof.status == "unbounded":
            self.ray = proof.vector[: form.n]


def as_float(value: Bound | int) -> float:
    """What is too large for a float becomes infinite."""
    if -1e308 < value < 1e308:
        return float(value)
    return math.inf if value > 0 else -math.inf
