"""Remedies for models on the border between feasible and infeasible.

There the bound falls without end while no single row of Γ is a Farkas ray, so the potentials
grow until rounding swamps them.
"""

from collections.abc import Iterable

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.tasks import Steps, Task
from adaptive.engine.form import Form
from adaptive.engine.phases import FINAL_TOLERANCE, Phases
from adaptive.lp.attempt import denoised

_MARGIN = 1e-9


class LeastViolation(Task[list[Floats]]):
    """The method that minimises the sum of the rows' violations, whose duals are a Farkas ray."""

    def __init__(self, model: Model, limits: Limits) -> None:
        super().__init__(_finding_duals(model, limits), limits)
        self._model = model

    def held(self) -> Iterable[Answer]:
        return [proof] if self.is_over and (proof := self.proof(clearly=True)) else []

    def proof(self, clearly: bool) -> Answer | None:
        """Return the verdict `infeasible` if it holds; see `evidence.infeasible`."""
        for duals in self.finish():
            for ray in denoised(duals):
                if result := evidence.infeasible(self._model, ray, clearly):
                    return result
        return None


def _finding_duals(model: Model, limits: Limits) -> Steps[list[Floats]]:
    """At the optimum; then with a margin, which keeps rounding off the wrong side of zero."""
    form, n = Form(_elastic(model)), model.matrix.columns
    phases = Phases(form, Options(method="dual"), limits)
    phases.logged_as = "elastic"
    yield from phases.optimizing()
    yield from phases.settling(FINAL_TOLERANCE)
    optimum = form.point(phases.state)
    if not optimum.x[n:].sum() > 0:
        return []
    open_side = np.isinf(form.upper[:n]) * 1.0 - np.isinf(form.lower[:n])
    form.cost[:n] += _MARGIN * open_side
    yield from phases.settling(_MARGIN / 100)
    phases.state.refine()
    return [optimum.duals, form.point(phases.state).duals]


def loosened(model: Model, share: float) -> Model:
    """Move each row bound outwards by `share` of itself, or of 1 if that is larger."""
    lower, upper = model.row_lower, model.row_upper
    return model.replace(
        row_lower=lower - share * np.maximum(1.0, np.abs(lower)),
        row_upper=upper + share * np.maximum(1.0, np.abs(upper)),
    )


def _elastic(model: Model) -> Model:
    """Give each row bound a column that can make up for it, at a cost of 1 in scaled units."""
    matrix = model.matrix
    raised, lowered = (np.flatnonzero(np.isfinite(b)) for b in (model.row_lower, model.row_upper))
    rows = np.concatenate([raised, lowered], dtype=np.int32)
    count = len(rows)
    signs = np.repeat([1.0, -1.0], [len(raised), len(lowered)])
    row_scale = Form(model).model_rows(np.ones(matrix.rows))
    return Model(
        np.repeat([0.0, 1.0], [matrix.columns, count]),
        matrix.with_singletons(rows, signs / row_scale[rows]),
        model.row_lower,
        model.row_upper,
        np.concatenate([model.lower, np.zeros(count)]),
        np.concatenate([model.upper, np.full(count, np.inf)]),
    )
