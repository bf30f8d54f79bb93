"""Exact confirmation of a series of optima, on the rationals and the factors of the last one."""

from dataclasses import replace

import numpy as np
from flint import fmpq

from adaptive.core.decimals import exact_values
from adaptive.core.limits import Limits
from adaptive.core.model import Model
from adaptive.core.support import Support
from adaptive.exact.factors import Singular, dot
from adaptive.exact.form import ExactForm, as_float, as_rational, exact_form
from adaptive.exact.vertex import Vertex


class Confirmer:
    def __init__(self) -> None:
        self._last: tuple[Model, Vertex] | None = None
        self._limits: Limits | None = None

    def optimum(self, model: Model, support: Support, limits: Limits) -> float | None:
        """Return the optimum, rounded, if the support is optimal in rationals."""
        self._limits, last, self._last = limits, self._last, None
        like = last[1] if last and _differ_only_in_vectors(last[0], model) else None
        form = (
            _followed(like.form, last[0], model)
            if last and like
            else exact_form(model, self._check_time)
        )
        places = np.concatenate([support.columns, support.rows])
        try:
            vertex = Vertex(form, places, False, self._check_time, like)
        except Singular:
            return None
        self._last = model, vertex
        if form.crossed() is not None or vertex.violations or vertex.usable(vertex.true_prices[1]):
            return None
        if any(form.times(vertex.chi, self._check_time)):
            raise ArithmeticError("an exact solve has left a residual")
        optimum = form.sign * dot(dict(enumerate(form.cost)), vertex.chi) + form.constant
        return as_float(optimum) if abs(optimum) < 10**308 else None

    def _check_time(self) -> None:
        """The factors outlive the limits of the solve that made them."""
        assert self._limits is not None
        self._limits.check_time()


def _differ_only_in_vectors(old: Model, new: Model) -> bool:
    is_same = old.matrix is new.matrix and (old.sense, old.constant) == (new.sense, new.constant)
    return is_same and old._decimals == new._decimals


def _followed(form: ExactForm, old: Model, new: Model) -> ExactForm:
    """Convert only the numbers that have changed."""

    def changes(field: str, offset: int = 0) -> dict[int, fmpq | None]:
        places = np.flatnonzero(getattr(old, field) != getattr(new, field))
        values = exact_values(new, field, places) if len(places) else []
        return {
            offset + k: None if q is None else as_rational(q)
            for k, q in zip(places.tolist(), values, strict=True)
        }

    def bounds(side: str) -> list[fmpq | None]:
        changed = changes(side) | changes(f"row_{side}", form.n)
        return [changed.get(j, end) for j, end in enumerate(getattr(form, side))]

    costs = {j: form.sign * c for j, c in changes("c").items() if c is not None}
    cost = [costs.get(j, c) for j, c in enumerate(form.cost)] if costs else form.cost
    return replace(form, cost=cost, lower=bounds("lower"), upper=bounds("upper"))
