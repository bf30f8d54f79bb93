"""A model on its way from entries to arrays, with the checks that hold in every format."""

import math

import numpy as np

from adaptive.core.decimals import Decimals
from adaptive.core.matrix import Flags, Floats, Matrix
from adaptive.core.model import MOST_OBJECTIVE_ENTRIES, Model, Objective
from adaptive.core.options import Sense
from adaptive.core.text import quote
from adaptive.io.text.conditions import WrittenConditions
from adaptive.io.text.entries import Axis, Digits, Entries, one_each, stands_for_infinity
from adaptive.io.text.goals import Goal, row_of_goal
from adaptive.io.text.messages import Fault, Notes


class ModelBuilder:
    """Takes each part of a model once. Entries index `rows` and `columns`, one for each place."""

    def __init__(self, digits: Digits, notes: Notes, rows: list[str], columns: list[str]) -> None:
        self.digits = digits
        self.notes = notes
        self.names = {"row": rows, "column": columns}
        self.conditions = WrittenConditions()  # to be set before the bounds
        self._arrays: dict[str, Floats] = {}
        self._goals: list[Goal] = []
        self._decimals: dict[str, Decimals] = {}

    def note(self, entries: Entries, axis: Axis, kind: str) -> None:
        """Warn of these entries, if there are any, naming the first one's row or column."""
        if len(entries):
            first = entries[entries["at"].argmin()]
            self.notes.add(first["at"], kind, self.names[axis][first[axis]], len(entries))

    def refuse(self, entries: Entries, axis: Axis, cause: str) -> None:
        """Fail if there are any such entries, naming the first one's row or column."""
        if len(entries):
            first = entries[entries["at"].argmin()]
            raise Fault(int(first["at"]), cause.format(quote(self.names[axis][first[axis]])))

    def check_coefficients(self, entries: Entries) -> None:
        """Refuse infinite coefficients, and warn of those that would be infinite as bounds."""
        infinite = entries[np.isinf(entries["value"])]
        self.refuse(infinite, "column", "column {} has an infinite coefficient")
        kind = "column {} has a coefficient that would be infinite as a bound; it is kept finite"
        self.note(entries[stands_for_infinity(entries)], "column", kind)

    def last_bounds(self, entries: Entries) -> Entries:
        """Return the last entry of each column."""
        kept, overruled = one_each(entries, "column", last=True)
        self.note(overruled, "column", "a bound of column {} is replaced by a later one")
        return kept

    def set_objectives(self, goals: list[Goal], costs: Entries, constants: Entries) -> None:
        """Take the entries of all rows; those of objectives are negative."""
        constants = constants[constants["row"] < 0]
        check_constants(constants)
        self._goals = goals or [Goal("", {}, 0)]
        self._set("c", costs[costs["row"] == row_of_goal(0)], "column", 0.0)
        constant = constants[constants["row"] == row_of_goal(0)]
        self._arrays["constant"] = constant["value"]
        self._record("constant", constant, None)
        if goals[1:]:
            self._set_more_objectives(costs, constants)

    def _set_more_objectives(self, costs: Entries, constants: Entries) -> None:
        """They lie end to end, each with its constant last."""
        count, width = len(self._goals) - 1, len(self.names["column"]) + 1
        if count * width > MOST_OBJECTIVE_ENTRIES:
            limit = f"{MOST_OBJECTIVE_ENTRIES:,} objectives times columns"
            raise Fault(self._goals[-1].at, f"there are too many objectives: the limit is {limit}")
        constants["column"] = width - 1
        entries = np.concatenate(
            [part[part["row"] < row_of_goal(0)] for part in (costs, constants)]
        )
        entries["column"] += (row_of_goal(1) - entries["row"]) * width
        self._arrays["more_objectives"] = np.zeros(count * width)
        self._arrays["more_objectives"][entries["column"]] = entries["value"] + 0.0
        self._record("more_objectives", entries, "column")

    def set_row_limits(self, lower: Entries, upper: Entries) -> None:
        self._set_limits("row_", lower, upper, "row", -math.inf)

    def set_bounds(self, lower: Entries, upper: Entries) -> None:
        self._set_limits("", lower, upper, "column", 0.0)
        crossed = upper[upper["value"] < self._arrays["lower"][upper["column"]]]
        kind = "the upper bound of column {} is below its lower bound, so the model is infeasible"
        self.note(crossed[~self.conditions.are_semi(crossed["column"])], "column", kind)

    def finish(
        self, entries: Entries, used: Flags, integer: Flags, sense: Sense, name: str
    ) -> Model:
        """Return the model whose matrix has the `used` ones of entries sorted by column."""
        arrays, (first, *others) = self._arrays, self._goals
        more = arrays["more_objectives"].reshape(len(others), -1) if others else ()
        is_binary = integer & (arrays["lower"] >= 0) & (arrays["upper"] <= 1)
        model = Model(
            arrays["c"],
            self._matrix(entries, used & (entries["value"] != 0)),
            arrays["row_lower"],
            arrays["row_upper"],
            arrays["lower"],
            arrays["upper"],
            sense=first.sense(sense),
            constant=arrays["constant"].sum() + 0.0,
            integer=integer,
            name=name,
            row_names=self.names["row"],
            column_names=self.names["column"],
            objective_name=first.name,
            more_objectives=[
                Objective(line[:-1], goal.sense(sense), line[-1], goal.name)
                for goal, line in zip(others, more, strict=True)
            ],
            semicontinuous=self.conditions.are_semi(np.arange(len(integer))),
            sos=self.conditions.checked_sets(self),
            indicators=self.conditions.checked_indicators(self, is_binary),
        )
        model._ranks = [goal.rank for goal in self._goals]
        model._take_as_written(arrays, self._decimals)
        return model

    def _matrix(self, entries: Entries, used: Flags) -> Matrix:
        columns = np.arange(len(self.names["column"]) + 1, dtype=np.int32)
        start = np.searchsorted(entries["column"][used], columns).astype(np.int32)
        long = entries["size"] != 0
        if long.any():
            self._decimals["A"] = self.digits.record(
                entries[long & used], np.flatnonzero(long[used])
            )
        return Matrix(len(self.names["row"]), start, entries["row"][used], entries["value"][used])

    def _set_limits(
        self, prefix: str, lower: Entries, upper: Entries, axis: Axis, default: float
    ) -> None:
        cause = axis + " {} cannot have "
        self.refuse(lower[lower["value"] == math.inf], axis, cause + "a lower bound of +infinity")
        self.refuse(upper[upper["value"] == -math.inf], axis, cause + "an upper bound of -infinity")
        self._set(prefix + "lower", lower, axis, default)
        self._set(prefix + "upper", upper, axis, math.inf)

    def _set(self, field: str, entries: Entries, axis: Axis, default: float) -> None:
        self._arrays[field] = np.full(len(self.names[axis]), default)
        self._arrays[field][entries[axis]] = entries["value"] + 0.0  # turns -0.0 into 0.0
        self._record(field, entries, axis)

    def _record(self, field: str, entries: Entries, axis: Axis | None) -> None:
        long = entries[(entries["size"] != 0) & np.isfinite(entries["value"])]
        if len(long):
            positions = long[axis] if axis else np.zeros(1, np.int32)
            self._decimals[field] = self.digits.record(long, positions)


def check_constants(entries: Entries) -> None:
    """Refuse an infinite constant term."""
    infinite = entries["at"][np.isinf(entries["value"])]
    if len(infinite):
        raise Fault(int(infinite[0]), "a constant term cannot be infinite")
