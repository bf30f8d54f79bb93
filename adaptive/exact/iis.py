"""The bounds that an exact proof of infeasibility uses."""

import numpy as np

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits
from adaptive.core.matrix import Flags
from adaptive.core.model import Model
from adaptive.exact.factors import dot
from adaptive.exact.form import as_rational, exact_form, over_one_denominator, timed


def exact_members(model: Model, proof: Answer, limits: Limits) -> Flags:
    """Mark the lower and the upper bound of each row, then of each column.

    The ray of `made_exact` is a row of Γ. No other combination of the limits that it uses cancels,
    so without any one of them the rest can hold.
    """
    form = exact_form(model, limits.check_time)
    members = np.zeros((form.n + form.m, 2), dtype=bool)
    if proof.exact_evidence is None:
        members[form.crossed()] = True
    else:
        ray = list(map(as_rational, proof.exact_evidence))
        tops = over_one_denominator(ray, limits.check_time)[0]
        for j, column in enumerate(timed(form.columns, limits.check_time)):
            combined = dot(column, tops)
            members[j] = combined < 0, combined > 0
    return np.roll(members, form.m, axis=0)
