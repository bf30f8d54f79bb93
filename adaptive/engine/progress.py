"""The working figures that the log shows."""

import numpy as np

from adaptive.core.progress import ProgressFields
from adaptive.engine._plan import Plan
from adaptive.engine._state import State
from adaptive.engine.form import Form


def adaptive_progress(form: Form, state: State, plan: Plan | None) -> ProgressFields:
    """The bound is c'χ, and β = δ'(χ - x)."""
    chi = state.targets()
    if plan is None:
        return {"bound": form.model_objective(chi)}
    x = plan.x(state)
    return {
        "objective": form.model_objective(x),
        "bound": form.model_objective(chi),
        "beta": form.model_gap(float((state.gains() * (chi - x)).sum())),
        "residual": plan.residual,
    }


def support_progress(form: Form, state: State) -> ProgressFields:
    """β = δ'(χ - x), with χ at the bounds that the gains point at."""
    x, gains = state.targets(), state.gains()
    chi = np.where(gains > 0, form.upper, form.lower)
    chi = np.where(np.abs(gains) > state.dual_tolerance, chi, x)
    beta = form.model_gap(float((gains * (chi - x)).sum()))
    progress: ProgressFields = {"objective": form.model_objective(x), "beta": beta, "residual": 0.0}
    if np.isfinite(beta):
        progress["bound"] = progress["objective"] + form.sign * beta
    return progress
