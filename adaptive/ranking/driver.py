"""From a table and the choices of its user to a ranking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np

from adaptive.core.decision_table import DecisionTable
from adaptive.core.errors import ModelError, NoOptimum
from adaptive.core.keywords import spelled
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Flags
from adaptive.core.options import RankMethod
from adaptive.core.result import Status
from adaptive.core.text import quote
from adaptive.ranking import methods, relations
from adaptive.ranking.agreement import Agreement, agreement
from adaptive.ranking.electre import Thresholds
from adaptive.ranking.methods import Outcome, Problem
from adaptive.ranking.weights import Weights

MOST_ALTERNATIVES = {
    "transitive": 30,
    "semiorder": 30,
    "weak-order": 30,
    "agrepref": 30,
    "fuzzy": 15,
    "electre": 300,
}
_AGREPREF = Fraction(1, 2), Fraction(1, 10)  # θ_I and θ_P
_ELECTRE = Fraction(1, 20), Fraction(1, 5), Fraction(4, 5)  # as shares of a criterion's range


@dataclass(frozen=True, kw_only=True, eq=False)
class Ranking:
    """What `adaptive.rank` returns.

    Attributes:
        status: "optimal", or the stop that ended the search for the closest relation. The ranking
            then rests on the closest one that was found.
        method: The method that was used.
        ranking: The classes, best first, each a sorted list of names.
        scores: The figure by which each alternative is ranked. More is better.
        preferred: The pairs (x, y) in which x is preferred to y. None for the method "basic".
        incomparable: The pairs that the method leaves unordered, whatever their classes.
        distance: How far the closest relation is from the given one, if the method seeks one.
        weights: The weight of each criterion. Their sum is 1.
        minimized: The criteria of which less is better.
        eigenvalue: The greatest one of the pairwise comparisons, if those gave the weights.
        agreement: Kendall's W as `concordance`, and the matrices `kendall` and `spearman`.
    """

    status: Status
    method: str
    ranking: list[list[str]]
    scores: dict[str, float]
    preferred: list[tuple[str, str]] | None
    incomparable: list[tuple[str, str]]
    distance: float | None
    weights: dict[str, float]
    minimized: list[str]
    eigenvalue: float | None
    agreement: Agreement


class Choices(NamedTuple):
    method: RankMethod
    minimized: list[str]  # in the table's order
    weights: Weights
    alpha: Fraction | None
    thresholds: Mapping[str | None, Sequence[Fraction]]  # by criterion, and for all under None


def ranked(table: DecisionTable, choices: Choices, limits: Limits) -> Ranking:
    _check(table, choices)
    signs = np.array([-1 if name in choices.minimized else 1 for name in table.criteria], object)
    problem = Problem(table, np.array(table.values, object) * signs, choices.weights.shares, limits)
    try:
        outcome = _outcome(problem, choices)
    except Stopped as stop:
        raise NoOptimum(stop.status, "the time limit came before there was a ranking") from None
    names = table.alternatives
    best_first = sorted(zip(outcome.scores, names, strict=True), key=lambda at: (-at[0], at[1]))
    return Ranking(
        status=outcome.status,
        method=choices.method,
        ranking=[[name for _, name in same] for _, same in groupby(best_first, lambda at: at[0])],
        scores={name: float(score) for score, name in best_first},
        preferred=None if outcome.relation is None else _pairs(outcome.relation, names),
        incomparable=[(x, y) for x, y in _pairs(outcome.incomparable, names) if x < y],
        distance=outcome.distance,
        weights=dict(zip(table.criteria, map(float, problem.weights), strict=True)),
        minimized=choices.minimized,
        eigenvalue=choices.weights.eigenvalue,
        agreement=agreement(problem.gains),
    )


def _check(table: DecisionTable, choices: Choices) -> None:
    method, count = choices.method, len(table.alternatives)
    if not count:
        raise ModelError("the table has no alternative")
    if count > (most := MOST_ALTERNATIVES.get(method, count)):
        raise ModelError(f"the method {method} takes up to {most} alternatives, not {count:,}")
    for name in choices.thresholds:
        if name is not None and name not in table.criteria:
            raise table.unknown(name)
    if choices.thresholds and method not in ("agrepref", "electre"):
        needed = spelled("method", "agrepref", "electre")
        raise ModelError(f"{spelled('thresholds')} needs {needed}, not {method}")
    if choices.alpha is not None and method in ("basic", "agrepref", "electre"):
        raise ModelError(f"{spelled('alpha')} has no meaning with {spelled('method', method)}")
    if choices.alpha is not None and not 0.5 <= choices.alpha < 1:
        raise ModelError(f"{spelled('alpha')} must be at least 0.5, and less than 1")


def _outcome(problem: Problem, choices: Choices) -> Outcome:
    method, alpha = choices.method, choices.alpha or Fraction(1, 2)
    if method == "basic":
        return methods.basic(problem)
    if method == "electre":
        return methods.electre(problem, _electre_thresholds(problem, choices.thresholds))
    if method == "fuzzy":
        return methods.fuzzy(problem, alpha)
    if method != "agrepref":
        return methods.closest(problem, relations.fuzzy_relation(problem.shares) > alpha, method)
    given = choices.thresholds.get(None, _AGREPREF)
    if (
        choices.thresholds.keys() - {None}
        or len(given) != 2
        or not 0 < min(given) <= max(given) <= 1
    ):
        raise ModelError("agrepref takes two thresholds for all criteria, above 0 and at most 1")
    relation = relations.agrepref_relation(problem.shares, *given)
    return methods.closest(problem, relation, "semiorder")


def _electre_thresholds(
    problem: Problem, given: Mapping[str | None, Sequence[Fraction]]
) -> list[Thresholds]:
    found = []
    for name, column in zip(problem.table.criteria, problem.gains.T, strict=True):
        usual = [share * (column.max() - column.min()) for share in _ELECTRE]
        own = given.get(name, given.get(None, usual))
        if len(own) != 3 or not 0 <= own[0] <= own[1] <= own[2]:
            raise ModelError(f"electre takes three thresholds for {quote(name)}: 0 <= q <= p <= v")
        found.append(Thresholds(*own))
    return found


def _pairs(relation: Flags | None, names: Sequence[str]) -> list[tuple[str, str]]:
    places = () if relation is None else np.argwhere(relation).tolist()
    return sorted((names[x], names[y]) for x, y in places)
