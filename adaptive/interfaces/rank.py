"""`rank`, which takes its table and its weights from files or from Python's own values."""

import os
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any, get_args

import numpy as np

from adaptive.core.decision_table import DecisionTable
from adaptive.core.errors import ModelError, ReadWarning, warn
from adaptive.core.keywords import bad_value, check_choice
from adaptive.core.limits import Limits
from adaptive.core.options import Options, RankMethod
from adaptive.core.text import quote
from adaptive.core.validation import checked_names
from adaptive.io.decision_table import read_table
from adaptive.multi.front import Front
from adaptive.ranking.driver import Choices, Ranking, ranked
from adaptive.ranking.hints import minimized_criteria, without_weights
from adaptive.ranking.weights import Weights, direct_weights, pairwise_weights


def rank(
    table: Any,
    *,
    criteria: Sequence[str] | None = None,
    minimize: str | Collection[str] = (),
    maximize: str | Collection[str] = (),
    weights: Any = None,
    method: RankMethod = "basic",
    alpha: float | None = None,
    thresholds: Any = None,
    time_limit: float | None = None,
) -> Ranking:
    """Rank alternatives by several criteria, each maximised unless you or the table say otherwise.

    Args:
        table: The path of a CSV file, or an open one; a mapping from names to rows of values; a
            data frame; an array with a row for each alternative; or what `adaptive.pareto` returns.
            Rows and weights that name their values are matched by those names.
        criteria: Names for the columns of a mapping or an array; by default c1, c2 and so on.
        minimize: The names of the criteria of which less is better.
        maximize: Those of which more is better, whatever the table says.
        weights: A number for each criterion, in order or by name. A square matrix, or the path of
            a CSV file with one, holds pairwise comparisons. By default they are those of
            the table's row `Weight`, or else equal.
        method: "basic", "transitive", "semiorder", "weak-order", "fuzzy", "agrepref" or "electre".
        alpha: The level of the fuzzy relation above which x is preferred to y; by default 0.5.
        thresholds: Two numbers for "agrepref". For "electre", three, or a mapping from some
            criteria to three.
        time_limit: Stop the search for the closest relation after so many seconds.

    Raises:
        ModelError: If the table cannot be read, or does not suit the method or the other arguments.
    """
    check_choice("method", method, get_args(RankMethod))
    limits, found = Limits(Options(time_limit=time_limit)), _table(table, criteria)
    found, own_weights = without_weights(found)
    by_name = thresholds if isinstance(thresholds, Mapping) else {None: thresholds}
    choices = Choices(
        method,
        minimized_criteria(found, _names("minimize", minimize), _names("maximize", maximize)),
        _weights(own_weights if weights is None else weights, found.criteria),
        None if alpha is None else _fraction(alpha, "alpha"),
        {
            name: _fractions(own, "the thresholds")
            for name, own in by_name.items()
            if own is not None
        },
    )
    if own_weights and weights is not None:
        warn(ReadWarning("the weights that you give are used, and not those in the table"))
    return ranked(found, choices, limits)


def _names(keyword: str, given: str | Collection[str]) -> list[str]:
    names = [given] if isinstance(given, str) or not np.iterable(given) else list(given)
    if not all(isinstance(name, str) for name in names):
        raise bad_value(keyword, "a name or a list of names", given)
    return [str(name) for name in names]


def _is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike) or hasattr(given, "read")


def _table(given: Any, criteria: Sequence[str] | None) -> DecisionTable:
    if _is_file(given):
        if criteria is not None:
            raise ModelError("a file names its own criteria")
        return read_table(given)
    if not (criteria is None or np.iterable(criteria)):
        raise bad_value("criteria", "a list of names", criteria)
    criteria = None if criteria is None else list(criteria)
    senses: dict[str, str] = {}
    if isinstance(given, Front):
        if given.status != "optimal":
            warn(UserWarning(f"this front may lack vertices, since its status is {given.status}"))
        criteria = criteria or list(given._senses)
        senses = dict(zip(map(str, criteria), given._senses.values(), strict=False))
        given = [vertex.z for vertex in given.vertices]
    names, rows = _named_rows(given)
    if rows and _is_labelled(rows[0]):
        criteria = criteria or [str(key) for key, _ in rows[0].items()]
        rows = [
            _by_name(row, criteria, f"row {quote(k)}") for k, row in zip(names, rows, strict=True)
        ]
    if not (width := max((np.size(row) for row in rows), default=0)):
        raise ModelError("the table has no value")
    criteria = criteria or [f"c{k + 1}" for k in range(width)]
    criteria = checked_names("criteria", criteria, width)
    values = tuple(_row(*line, criteria) for line in zip(names, rows, strict=True))
    return DecisionTable(names, criteria, values, senses, is_front=bool(senses))


def _named_rows(given: Any) -> tuple[tuple[str, ...], list[Any]]:
    if hasattr(given, "iterrows"):  # a data frame
        pairs = list(given.astype(object).iterrows())
    elif isinstance(given, Collection):
        pairs = list(given.items() if _is_labelled(given) else enumerate(given, 1))  # type: ignore[attr-defined]
    else:
        raise ModelError(f"the table must be a file, a mapping or an array, not {given!r:.60}")
    names = checked_names("the table", [str(name) for name, _ in pairs], len(pairs))
    return names, [row for _, row in pairs]


def _is_labelled(given: object) -> bool:
    """A pandas series is no `Mapping`, but its labels count just as much."""
    return hasattr(given, "items")


def _by_name(given: Any, criteria: Sequence[str], what: str) -> list[Any]:
    if not _is_labelled(given):
        raise ModelError(f"{what} does not name its values")
    values = {str(key): value for key, value in given.items()}
    for name in sorted(values.keys() ^ set(criteria)):
        raise ModelError(f"{what} and the criteria differ in {quote(name)}")
    if len(values) < len(given):
        raise ModelError(f"a criterion occurs twice in {what}")
    return [values[name] for name in criteria]


def _row(name: str, row: Any, criteria: Sequence[str]) -> tuple[Fraction, ...]:
    cells = [*np.asarray(row, object).ravel().tolist(), *[None] * len(criteria)]
    return tuple(
        _fraction(cell, f"row {quote(name)}, column {quote(criterion)}")
        for criterion, cell in zip(criteria, cells, strict=False)
    )


def _weights(given: Any, criteria: Sequence[str]) -> Weights:
    if _is_file(given):
        table = read_table(given, may_have_gaps=True)
        if not set(table.alternatives) == set(table.criteria) == set(criteria):
            raise ModelError(
                "the pairwise comparisons need a row and a column named for each criterion"
            )
        rows = dict(zip(table.alternatives, table.values, strict=True))
        matrix = [[rows[i][table.criteria.index(j)] for j in criteria] for i in criteria]
        return pairwise_weights(matrix, criteria)
    if _is_labelled(given):
        lines = _by_name(dict(zip(*_named_rows(given), strict=True)), criteria, "the weights")
        given = [_by_name(w, criteria, "the weights") if _is_labelled(w) else w for w in lines]
    if np.asarray(given, object).ndim == 2:
        return pairwise_weights([_fractions(line, "the comparisons") for line in given], criteria)
    given = [1] * len(criteria) if given is None else given
    return direct_weights(_fractions(given, "the weights"), criteria)


def _fractions(given: Any, what: str) -> list[Fraction]:
    return [_fraction(value, what) for value in np.asarray(given, object).ravel().tolist()]


def _fraction(value: Any, what: str) -> Fraction:
    """A float counts as its shortest decimal, as everywhere."""
    try:
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        return Fraction(repr(float(value)))
    except (TypeError, ValueError):
        raise ModelError(f"{what}: expected a finite number, not {value!r:.60}") from None
