"""The check of an integer model's certificate, in whole and rational numbers.

It takes nothing from the search but the text of the steps. A tree bounds a goal g'x from below.
Its splits leave no whole point out, and at a leaf w g'x = Σ y_i a_i'x + d'x, with d = wg - A'y,
where each term has a least value within the limits that hold there.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import fmpq

from adaptive.certify.rational_model import ZERO, RationalModel
from adaptive.core.certificate import Certificate, Cut, Leaf, Split, Step, Terms, parsed_step
from adaptive.core.text import quote

End = int | fmpq | None  # whole numbers are `int`, which is quicker


class Flaw(Exception):
    """The certificate proves nothing. The message says why."""


class Proven(NamedTuple):
    bound: fmpq | None  # None if there is no plan at all
    weakest: str = ""  # the place of a leaf that proves no more


class _Row(NamedTuple):
    """Its numbers are multiplied by the checker's `_scale`, which makes them whole."""

    terms: list[tuple[int, int]]
    lower: End
    upper: End


class _Open(NamedTuple):
    """A split on the way to the step in hand."""

    split: Split
    is_second: bool
    row: _Row
    before: tuple[int, End, End] | None  # the column whose bounds it has narrowed, and those


def proven_bound(
    model: RationalModel, certificate: Certificate, tick: Callable[[], None]
) -> Proven:
    """Return the least value of sign · c'x that the certificate proves. `tick` sees each step."""
    checker = _Checker(model)
    for k, texts in enumerate(certificate.cuts, 1):
        checker.add_cut(_steps(texts, f"cut {k:,}", tick), f"cut {k:,}")
    goal = {j: model.sign * c for j, c in enumerate(model.cost) if c}
    return checker.least(goal, _steps(certificate.tree, "the tree", tick), "the tree")


def _steps(texts: list[str], tree: str, tick: Callable[[], None]) -> Iterator[tuple[str, Step]]:
    for k, text in enumerate(texts, 1):
        tick()
        place = f"step {k:,} of {tree}"
        try:
            yield place, parsed_step(text)
        except ValueError as error:
            raise Flaw(f"{place} {error}") from None


class _Checker:
    def __init__(self, model: RationalModel) -> None:
        self._model = model
        self._lower = [_plain(line.lower) for line in model.columns]
        self._upper = [_plain(line.upper) for line in model.columns]
        rows = model.row_terms()
        self._scale = math.lcm(*{int(a.q) for row in rows for a in row.values()})
        self._rows = [
            self._scaled(row, line.lower, line.upper)
            for row, line in zip(rows, model.rows, strict=True)
        ]
        self._path: list[_Open] = []

    def add_cut(self, steps: Iterator[tuple[str, Step]], name: str) -> None:
        place, cut = next(steps, (name, None))
        if not isinstance(cut, Cut):
            raise Flaw(f"{name} does not begin with its inequality")
        self._require_columns(cut.terms, place)
        bound = self.least({j: fmpq(a) for j, a in cut.terms.items() if a}, steps, name).bound
        if bound is not None and bound < cut.lower:
            raise Flaw(f"{name} is not proven: its multipliers give a lower right side")
        self._rows.append(self._scaled(cut.terms, cut.lower, None))
        self._narrow(cut.terms, cut.lower, is_lower=True)

    def least(self, goal: dict[int, fmpq], steps: Iterator[tuple[str, Step]], name: str) -> Proven:
        """A goal on integer columns is a multiple of its coefficients' gcd, and is rounded up."""
        below = math.lcm(self._scale, *(int(g.q) for g in goal.values()))
        whole = {j: int(g * below) for j, g in goal.items()}
        weakest, is_covered = Proven(None), False
        for place, step in steps:
            if is_covered or isinstance(step, Cut):
                raise Flaw(f"{place} has no place in the tree: a split is missing")
            if isinstance(step, Split):
                self._require_whole(step, place)
                self._enter(step, is_second=False)
                continue
            bound = self._leaf_bound(whole, below, step, place)
            if bound is not None and (weakest.bound is None or bound < weakest.bound):
                weakest = Proven(bound, place)
            is_covered = not self._go_on()
        if not is_covered:
            raise Flaw(f"a leaf is missing from {name}, so its splits do not cover every point")
        if weakest.bound is None or not goal or not all(self._model.integer[j] for j in goal):
            return weakest
        unit = fmpq(math.gcd(*whole.values()), below)
        return weakest._replace(bound=unit * (weakest.bound / unit).ceil())

    def _leaf_bound(self, goal: Terms, below: int, leaf: Leaf, place: str) -> fmpq | None:
        """The goal is `goal` / `below`. Return None if the leaf holds no point."""
        if leaf.weight < 0:
            raise Flaw(f"{place} gives its goal a negative weight")
        left = {j: leaf.weight * g for j, g in goal.items()} if leaf.weight else {}
        least: int | fmpq = 0
        for i, y in leaf.terms.items():
            row, y = self._row(i, place), y * (below // self._scale)
            if (end := row.lower if y > 0 else row.upper if y < 0 else 0) is None:
                raise Flaw(f"{place} has a multiplier of the wrong sign for {self._row_name(i)}")
            least += y * end
            for j, a in row.terms:
                left[j] = left.get(j, 0) - y * a
        for j, d in left.items():
            if (end := self._lower[j] if d > 0 else self._upper[j] if d < 0 else 0) is None:
                side, column = "lower" if d > 0 else "upper", quote(self._model.columns[j].name)
                raise Flaw(f"{place} proves nothing, as column {column} has no {side} bound")
            least += d * end
        if leaf.weight:
            return (ZERO + least) / (leaf.weight * below)
        if least <= 0:
            raise Flaw(f"the multipliers at {place} add up to no contradiction")
        return None

    def _row(self, i: int, place: str) -> _Row:
        if not -len(self._path) <= i < len(self._rows):
            raise Flaw(f"{place} uses row {i}, which does not hold there")
        return self._rows[i] if i >= 0 else self._path[-1 - i].row

    def _row_name(self, i: int) -> str:
        rows = self._model.rows
        if i >= len(rows):
            return f"cut {i - len(rows) + 1:,}"
        return f"row {quote(rows[i].name)}" if i >= 0 else "a split"

    def _require_columns(self, terms: Terms, place: str) -> None:
        for j in terms:
            if not 0 <= j < len(self._lower):
                raise Flaw(f"{place} uses column {j}, which the model lacks")

    def _require_whole(self, split: Split, place: str) -> None:
        self._require_columns(split.terms, place)
        for j in split.terms:
            if not self._model.integer[j]:
                name = quote(self._model.columns[j].name)
                raise Flaw(f"{place} splits on column {name}, which is continuous")

    def _enter(self, split: Split, is_second: bool) -> None:
        end = split.at + is_second
        row = self._scaled(split.terms, *((end, None) if is_second else (None, end)))
        self._path.append(_Open(split, is_second, row, self._narrow(split.terms, end, is_second)))

    def _go_on(self) -> bool:
        """After a leaf, enter the second side of the last split that has one left, if any has."""
        while self._path:
            split, is_second, _, before = self._path.pop()
            if before:
                j, self._lower[j], self._upper[j] = before
            if not is_second:
                self._enter(split, is_second=True)
                return True
        return False

    def _narrow(self, terms: Terms, end: int, is_lower: bool) -> tuple[int, End, End] | None:
        """A limit on x_j or -x_j is a bound. Return the column and its old bounds, if it is one."""
        if len(terms) != 1:
            return None
        [(j, a)] = terms.items()
        lower, upper = self._lower[j], self._upper[j]
        if a == (1 if is_lower else -1) and (lower is None or lower < a * end):
            self._lower[j] = a * end
        if a == (-1 if is_lower else 1) and (upper is None or upper > a * end):
            self._upper[j] = a * end
        return j, lower, upper

    def _scaled(self, terms: Terms | dict[int, fmpq], lower: End, upper: End) -> _Row:
        ends = (None if end is None else _plain(end * self._scale) for end in (lower, upper))
        return _Row([(j, int(a * self._scale)) for j, a in terms.items()], *ends)


def _plain(value: End) -> End:
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else value
