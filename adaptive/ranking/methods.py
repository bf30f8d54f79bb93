"""The ranking methods. Each gives a score to every alternative, and most give a relation too."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from adaptive.core.decision_table import DecisionTable
from adaptive.core.errors import ModelError
from adaptive.core.limits import Limits
from adaptive.core.matrix import Flags
from adaptive.core.result import Status
from adaptive.core.text import quote
from adaptive.ranking import relations
from adaptive.ranking.electre import Distiller, Thresholds, credibility
from adaptive.ranking.relations import Exact, net_wins

_PLACES = 7  # of a fuzzy score, beyond which is the solver's rounding


class Outcome(NamedTuple):
    scores: Sequence[Any]  # more is better
    relation: Flags | None = None  # x is preferred to y
    incomparable: Flags | None = None
    distance: float | None = None  # of the closest relation from the given one
    status: Status = "optimal"


@dataclass(frozen=True)
class Problem:
    table: DecisionTable
    gains: Exact  # the values, with those of minimised criteria negated
    weights: Sequence[Fraction]
    limits: Limits

    @property
    def shares(self) -> Exact:
        return relations.preference_shares(self.gains, self.weights)


def basic(problem: Problem) -> Outcome:
    """Σ w_k z_k / b_k, where b is the best value, with b_k / z_k for a minimised criterion."""
    table, best = problem.table, problem.gains.max(axis=0)
    for i, line in enumerate(table.values):
        for criterion, value in zip(table.criteria, line, strict=True):
            if value <= 0:
                place = f" (line {table.lines[i]})" if table.lines else ""
                raise ModelError(
                    f"row {quote(table.alternatives[i])}{place}, column {quote(criterion)}: the "
                    f"method basic takes only positive values, not {float(value):g}; "
                    "the other methods take any"
                )
    columns = list(zip(best, problem.weights, strict=True))
    return Outcome(
        [
            sum(w * (g / b if b > 0 else b / g) for g, (b, w) in zip(line, columns, strict=True))
            for line in problem.gains
        ]
    )


def closest(problem: Problem, given: Flags, kind: Any) -> Outcome:
    from adaptive.ranking.closest import closest_relation

    chosen, group, sizes = _distinct(problem)
    found, status = closest_relation(given[np.ix_(chosen, chosen)], sizes, kind, problem.limits)
    relation = found[np.ix_(group, group)]
    scores = net_wins(relation)
    unrelated = ~relation & ~relation.T & np.not_equal.outer(scores, scores)
    return Outcome(scores.tolist(), relation, unrelated, int((relation != given).sum()), status)


def fuzzy(problem: Problem, alpha: Fraction) -> Outcome:
    """A score is the mean of T_xy over all y, and x is preferred to y if T_xy > α."""
    from adaptive.ranking.closest_fuzzy import closest_fuzzy

    given = relations.fuzzy_relation(problem.shares).astype(float)
    chosen, group, sizes = _distinct(problem)
    found, status = closest_fuzzy(given[np.ix_(chosen, chosen)], sizes, problem.limits)
    T = found[np.ix_(group, group)]
    scores = found.dot(sizes)[group] / len(T)
    distance = round(float(np.abs(T - given).sum()), _PLACES)
    relation = T.round(_PLACES) > float(alpha)
    return Outcome(scores.round(_PLACES).tolist(), relation, None, distance, status)


def electre(problem: Problem, thresholds: Sequence[Thresholds]) -> Outcome:
    """x is preferred to y if one distillation says so and the other does not say the opposite."""
    check_time = problem.limits.check_time
    distiller = Distiller(
        credibility(problem.gains, problem.weights, thresholds, check_time), check_time
    )
    down, up = (np.greater.outer(places, places) for places in map(distiller.places, (1, -1)))
    is_ahead = down | up
    relation = is_ahead & ~is_ahead.T
    return Outcome(net_wins(relation).tolist(), relation, is_ahead & is_ahead.T)


def _distinct(problem: Problem) -> tuple[list[int], list[int], NDArray[np.intp]]:
    """Return one of each group of equal alternatives, each one's group, and the groups' sizes.

    Several relations may be equally close. The groups come in an order that the table's own does
    not affect, so the same one is always found.
    """
    order = sorted(range(problem.gains.shape[1]), key=problem.table.criteria.__getitem__)
    keys = [tuple(line[k] for k in order if problem.weights[k]) for line in problem.gains]
    groups = {key: k for k, key in enumerate(sorted(set(keys)))}
    group = [groups[key] for key in keys]
    return [keys.index(key) for key in groups], group, np.bincount(group)
