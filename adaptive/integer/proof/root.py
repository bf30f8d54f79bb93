"""The root of a proof: its bounds, and rounds of cuts while they pay."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from adaptive.core.limits import Limits
from adaptive.core.model import Model
from adaptive.core.support import IN_SUPPORT
from adaptive.integer.proof.bounds import float_bounds, tighten
from adaptive.integer.proof.divisibility import divisibility_cuts
from adaptive.integer.proof.gomory import Gomory
from adaptive.integer.proof.relaxation import Solved, solved, solved_with_cuts, with_cuts
from adaptive.integer.proof.system import System

_ROUNDS, _CUTS_PER_ROUND = 30, 50
_WINDOW = 3  # rounds that are judged together, since one alone may gain nothing
_LEAST_SHARE = 0.03  # of the gap, which they must close
_DENSEST = 200  # entries of a cut, and a tenth of the columns
_LEAST_ENTRIES, _GROWTH = 1000, 2  # the cuts may have so many entries, and so many for each of A


class Root(NamedTuple):
    lp: Solved
    numbers: list[int]  # of its rows, in the system


def first_root(model: Model, system: System, limits: Limits) -> Root:
    """`model` is one to minimise. Its continuous columns are given no bounds that rows imply."""
    crossing = tighten(model, system, limits.check_time)
    lemmas = [crossing] if crossing else list(divisibility_cuts(system))
    numbers = [*range(model.shape[0]), *map(system.add, lemmas)]
    lower, upper = float_bounds(system)
    model = model.replace(
        lower=np.where(model.integer, lower, model.lower),
        upper=np.where(model.integer, upper, model.upper),
    )
    model = with_cuts(model, np.ones(model.shape[0], bool), [lemma.cut for lemma in lemmas])
    return Root(solved(model, limits), numbers)


def cut_root(root: Root, system: System, target: float, limits: Limits) -> Root:
    """Add cuts that raise the bound towards `target`. If they do little, go on without them."""
    first, plain, bounds = len(system.rows), root, [root.lp.objective]
    room = _LEAST_ENTRIES + (1 + _GROWTH) * root.lp.model.matrix.nonzeros
    while len(bounds) <= _ROUNDS and bounds[-1] < target and _pays(bounds, target, _WINDOW):
        if (better := _after_round(root, first, system, limits)) is None:
            break
        if not better.lp.is_optimal:
            return Root(better.lp, system.keep(first, better.numbers))
        if better.lp.model.matrix.nonzeros > room:
            break
        root = better
        bounds.append(root.lp.objective)
    if not (len(bounds) > 1 and _pays(bounds, target, len(bounds) - 1)):
        root = plain
    return Root(root.lp, system.keep(first, root.numbers))


def _pays(bounds: list[float], target: float, rounds: int) -> bool:
    """With no plan to aim at, the gain so far stands for the gap."""
    if len(bounds) <= rounds:
        return True
    before = bounds[-1 - rounds]
    gap = target - before if target < np.inf else bounds[-1] - bounds[0]
    return bounds[-1] - before > _LEAST_SHARE * gap


def _after_round(root: Root, first: int, system: System, limits: Limits) -> Root | None:
    """Add new cuts and drop those that do not bind; None if there are none, or floats fail."""
    found = Gomory(*root, system).cuts(_DENSEST + len(system.lower) // 10, limits.check_time)
    if not (lemmas := list(islice(found, _CUTS_PER_ROUND))):
        return None
    everything = np.ones(len(root.numbers), bool)
    lp = solved_with_cuts(root.lp, everything, [lemma.cut for lemma in lemmas], limits)
    numbers = np.array([*root.numbers, *map(system.add, lemmas)])
    if not lp.is_optimal:
        return Root(lp, numbers.tolist()) if lp.is_infeasible else None
    kept = (numbers < first) | (lp.point.support.rows != IN_SUPPORT)
    lp = solved_with_cuts(lp, kept, [], limits)
    return Root(lp, numbers[kept].tolist()) if lp.is_optimal else None
