"""The repair of a leaf whose rounding errors point at missing bounds (Steffy and Wolter, 2013).

A second leaf, found once, has reduced costs that all point firmly at the bounds which exist. A
little of it is added.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from adaptive.core.certificate import Leaf, Terms
from adaptive.core.limits import Limits
from adaptive.integer.proof.bounds import float_bounds
from adaptive.integer.proof.multipliers import Rounder
from adaptive.integer.proof.relaxation import Solved, solved
from adaptive.integer.proof.system import System

# The objective's weight, and the push as a share of the largest cost. The first serves Farkas rays
# too, but exists only if the rows alone bound the columns.
_TRIES = (0, 1.0), (1, 1e-3), (1, 1e-6)


class Shift(NamedTuple):
    leaf: Leaf
    reduced: Terms

    def applied(self, leaf: Leaf, system: System) -> Leaf:
        """Return the leaf with enough of the shift, as far as any amount is enough."""
        shares = [
            Fraction(-d, push)
            for j, d in system.reduced(system.objective, leaf)[1].items()
            if (system.lower if d > 0 else system.upper)[j] is None
            and d * (push := self.reduced.get(j, 0)) < 0
        ]
        if not shares:
            return leaf
        own = 10 ** math.ceil(math.log10(math.ceil(1 / max(shares))))
        other = math.ceil(max(shares) * own)
        terms = {i: own * y for i, y in leaf.terms.items()}
        for i, y in self.leaf.terms.items():
            terms[i] = terms.get(i, 0) + other * y
        weight = own * leaf.weight + other * self.leaf.weight
        return Leaf(weight, {i: y for i, y in terms.items() if y})


def found_shift(root: Solved, rounder: Rounder, system: System, limits: Limits) -> Shift | None:
    """Its multipliers are the duals for costs that pull the columns towards their missing bounds.

    The system must hold the root's bounds.
    """
    lower, upper = float_bounds(system)
    ways = np.isfinite(lower) * 1.0 - np.isfinite(upper)
    model = root.model.replace(lower=lower, upper=upper)
    for weight, share in _TRIES if ways.any() else ():
        push = share * (np.abs(weight * model.c).max() or 1.0)
        pulled = solved(model.replace(c=weight * model.c - push * ways), limits, root.point.support)
        if pulled.is_optimal:
            leaf = rounder.rounded(weight, pulled.point.duals, 0.1 * push)
            return Shift(leaf, system.reduced(system.objective, leaf)[1])
    return None
