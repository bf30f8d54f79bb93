"""The verdict `infeasible` from a conflict that presolve has met, with no iteration."""

import numpy as np

from adaptive.certify import evidence
from adaptive.core.answer import Answer
from adaptive.core.model import Model
from adaptive.lp.attempt import denoised
from adaptive.presolve.reduction import Reduction


def refutation(original: Model, reduction: Reduction, clearly: bool = True) -> Answer | None:
    """Return the first of the rays that holds cleanly; with none, the engine decides."""
    # Where a narrow conflict will do, the shortest is wanted; otherwise narrow ones come last.
    for ray in reduction.rays if clearly else sorted(reduction.rays, key=np.count_nonzero):
        for y in denoised(reduction.multipliers(ray)):
            if (result := evidence.infeasible(original, y, clearly)) and not result.doubt:
                return result
    return None
