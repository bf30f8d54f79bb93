"""What a table itself says of its senses and weights, set against what its user says."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from adaptive.core.decision_table import DecisionTable
from adaptive.core.errors import ModelError, ReadWarning, warn
from adaptive.core.keywords import spelled
from adaptive.core.text import quote
from adaptive.io.table_words import Mark, is_senses_label, is_weights_label, mark_in

_DONE = {"min": "minimised", "max": "maximised"}
_DURATION = re.compile(r"(?i)time|duration|life|battery|endurance|autonomy")
_MONEY = re.compile(r"(?i)price|cost")
_MAY_BE_WEIGHTS = re.compile(r"(?i)w_?[ij]|priority|factors?|coefficients?|.*\bweights\b.*")
_NEARLY = Fraction(11, 1000)  # so that three times 0.33 passes for 1


def minimized_criteria(
    table: DecisionTable, minimize: Collection[str], maximize: Collection[str]
) -> list[str]:
    """The user's word comes first, then the table's senses, then a criterion's name."""
    marks = {} if table.is_front else {k: mark for k in table.criteria if (mark := mark_in(k))}
    asked = {_criterion(name, table, marks): "min" for name in minimize}
    for name in (_criterion(name, table, marks) for name in maximize):
        if asked.setdefault(name, "max") != "max":
            raise ModelError(f"{quote(name)} cannot be both minimised and maximised")
    sure = _sure_senses(marks)
    senses = sure | dict(table.senses) | asked
    for name in table.criteria:
        if name not in senses:
            senses[name] = _guessed_sense(name, table, marks)
        elif {sure.get(name), table.senses.get(name)} - {None, senses[name]}:
            source = "as you ask" if name in asked else "by the row of senses"
            _warn(f"{quote(name)} is {_DONE[senses[name]]} {source}, but the table says otherwise")
    return [name for name in table.criteria if senses[name] == "min"]


def _criterion(name: str, table: DecisionTable, marks: Mapping[str, Mark]) -> str:
    """`Price` may stand for `Price (min)`."""
    if name in table.criteria:
        return name
    if len(meant := [full for full, mark in marks.items() if mark.name == name]) == 1:
        return meant[0]
    raise table.unknown(name)


def _sure_senses(marks: Mapping[str, Mark]) -> dict[str, str]:
    """`(min)` may be minutes, and `(-)` a lack of units, unless the opposite occurs too."""
    is_habit = any(mark.sense == "max" and mark.kind != "loose" for mark in marks.values())

    def is_sure(mark: Mark) -> bool:
        if mark.kind in ("plain", "loose"):
            return mark.kind == "plain"
        if mark.kind == "short" and _DURATION.search(mark.name):
            return False
        return is_habit or bool(_MONEY.search(mark.name))

    return {name: mark.sense for name, mark in marks.items() if is_sure(mark)}


def _guessed_sense(name: str, table: DecisionTable, marks: Mapping[str, Mark]) -> str:
    k = table.criteria.index(name)
    settling = f"{spelled('minimize')} or {spelled('maximize')} settles it"
    if table.is_front and len({row[k] for row in table.values}) > 1:
        remedy = f"{settling}, and `pareto --json` states it"
        _warn(f"this front does not show the sense of {quote(name)}, which is maximised; {remedy}")
    if name not in marks or marks[name].sense == "max":
        return "max"
    is_taken = marks[name].kind == "short" or (
        marks[name].kind == "loose" and len(marks) == len(table.criteria)
    )
    sense, doubt = ("min", "may not be meant so") if is_taken else ("max", "may say the opposite")
    _warn(f"{quote(name)} is {_DONE[sense]}, but its name {doubt}; {settling}")
    return sense


def without_weights(table: DecisionTable) -> tuple[DecisionTable, tuple[Fraction, ...] | None]:
    """Split off a row of weights, and warn of other rows that seem to be no alternative."""
    found = [i for i, name in enumerate(table.alternatives) if is_weights_label(name)]
    if len(found) > 1:
        first, second = (quote(table.alternatives[i]) for i in found[:2])
        raise ModelError(f"the table has two rows of weights, {first} and {second}")
    weights = None
    for i in found:
        weights, fields = table.values[i], ("alternatives", "values", "lines")
        table = replace(
            table, **{k: getattr(table, k)[:i] + getattr(table, k)[i + 1 :] for k in fields}
        )
    _warn_of_strays(table)
    return table, weights


def _warn_of_strays(table: DecisionTable) -> None:
    totals = [sum(row, Fraction()) for row in table.values]
    for i, (name, row) in enumerate(zip(table.alternatives, table.values, strict=True)):
        if is_senses_label(name) and set(row) <= {-1, 0, 1}:
            _warn(f"row {quote(name)} looks like senses, but is ranked too; write min or max there")
        elif (
            len(row) > 1
            and min(row) >= 0
            and (_MAY_BE_WEIGHTS.fullmatch(name) or _stands_out_as_shares(i, totals))
        ):
            _warn(f"row {quote(name)} looks like weights, but is ranked too unless named Weight")


def _stands_out_as_shares(i: int, totals: list[Fraction]) -> bool:
    """Shares add up to 1 or 100. An alternative that happens to do so has others of its size."""
    if len(totals) < 3 or not any(abs(totals[i] - whole) <= _NEARLY * whole for whole in (1, 100)):
        return False
    return not any(
        k != i and totals[i] / 2 < total < 2 * totals[i] for k, total in enumerate(totals)
    )


def _warn(message: str) -> None:
    warn(ReadWarning(message))
