"""The papers' form of a problem: max c'x subject to Ax = b and lower <= x <= upper."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from adaptive.textbook.arithmetic import Arithmetic, Array, Number, distance, finite, is_finite
from adaptive.textbook.problem import Problem

Kind = Literal["variable", "slack", "artificial"]


class Column(NamedTuple):
    name: str
    kind: Kind
    row: int = -1  # of a slack or an artificial column


class Unit(NamedTuple):
    """A column ±e_row, to be added with the bounds [0, upper]."""

    row: int
    sign: int
    upper: Number


@dataclass(frozen=True, eq=False)
class Form:
    """The model's variables come first. `rows` indexes the model's rows, less the free ones."""

    arithmetic: Arithmetic
    rows: list[int]
    row_names: list[str]
    columns: list[Column]
    c: Array
    constant: Number
    A: Array
    b: Array
    lower: Array
    upper: Array

    def of_kind(self, kind: Kind) -> list[int]:
        return [j for j, column in enumerate(self.columns) if column.kind == kind]

    def by_row(self, kind: Kind) -> dict[int, int]:
        """Return row -> its slack or artificial column."""
        return {self.columns[j].row: j for j in self.of_kind(kind)}

    def extended(self, kind: Kind, units: Sequence[Unit]) -> "Form":
        """Add columns that cost nothing, each named after its row."""
        zeros = self.arithmetic.zeros(len(units))
        block = self.arithmetic.zeros(len(self.rows), len(units))
        columns = list(self.columns)
        taken = {column.name for column in columns}
        for k, unit in enumerate(units):
            block[unit.row, k] += unit.sign
            name = ("a_" if kind == "artificial" else "") + self.row_names[unit.row]
            while name in taken:
                name += "'"
            taken.add(name)
            columns.append(Column(name, kind, unit.row))
        return replace(
            self,
            columns=columns,
            c=np.concatenate([self.c, zeros]),
            A=np.hstack([self.A, block]),
            lower=np.concatenate([self.lower, zeros]),
            upper=np.concatenate([self.upper, self.arithmetic.array(u.upper for u in units)]),
        )

    def restricted(self, kept: list[int]) -> "Form":
        """Drop the other columns, which must be at zero."""
        return replace(
            self,
            columns=[self.columns[j] for j in kept],
            c=self.c[kept],
            A=self.A[:, kept],
            lower=self.lower[kept],
            upper=self.upper[kept],
        )


def standard_form(problem: Problem) -> Form:
    """A row with an upper limit becomes a'x + s = upper, any other a'x - s = lower."""
    model = problem.model
    rows = np.flatnonzero(finite(problem.row_lower) | finite(problem.row_upper)).tolist()
    lower, upper = problem.row_lower[rows], problem.row_upper[rows]
    form = Form(
        arithmetic=problem.arithmetic,
        rows=rows,
        row_names=[model.row_names[i] for i in rows],
        columns=[Column(name, "variable") for name in model.column_names],
        c=problem.c,
        constant=problem.constant,
        A=problem.A[rows],
        b=np.where(finite(upper), upper, lower),
        lower=problem.lower,
        upper=problem.upper,
    )
    slacks = [
        Unit(i, 1 if is_finite(upper[i]) else -1, distance(lower[i], upper[i]))
        for i in range(len(rows))
        if lower[i] != upper[i]
    ]
    return form.extended("slack", slacks)
