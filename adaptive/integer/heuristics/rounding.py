"""Rounding of an LP's solution: all at once, or by fix-and-propagate."""

import numpy as np

from adaptive.core.matrix import Floats
from adaptive.integer.heuristics.context import Context, DivingLP

_BACKTRACKS = 30


def rounded(context: Context, x: Floats, threshold: Floats | float = 0.5) -> Floats:
    """Go the way that no row minds, or else up if the fraction is above the threshold."""
    down_locks, up_locks = context.locks
    whole = np.where(up_locks == 0, np.ceil(x - 1e-6), np.ceil(x - threshold))
    whole = np.where(down_locks == 0, np.floor(x + 1e-6), whole)
    return np.where(context.model.integer, whole, x)


def fix_and_propagate(diving: DivingLP) -> None:
    """Round one column after another, and solve for the rest. The domain is left narrowed."""
    context, fixer = diving.context, diving.fixer
    x, columns, random = context.node_x, diving.open_integers(), context.random
    aim = rounded(context, x, random.uniform(0.1, 0.9, len(x)) if fixer.runs else 0.5)
    # Columns that leave their lower bounds decide most, so they come first; and those that failed.
    urgency = np.minimum(x - diving.node_lp.lower, 1.0) + 0.3 * random.random(len(x))
    urgency += fixer.failures / (1 + fixer.runs)
    order = columns[np.argsort(-urgency[columns], kind="stable")]
    if fixer.fix_all(order, aim, _BACKTRACKS) and diving.solve():
        context.offer_if_better(diving.node_lp.lp.x)
