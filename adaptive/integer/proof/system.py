"""The rows, cuts and bounds in whole numbers, and what a leaf's multipliers prove with them.

`certify.trees` makes the same sums for `check`, on purpose with code of its own.
"""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from adaptive.core.certificate import Cut, Leaf, Split, Terms, step_text
from adaptive.exact.form import ExactForm

Bound = Fraction | float  # a float is infinite


class Row(NamedTuple):
    """Its numbers are multiplied by the system's `scale`."""

    terms: list[tuple[int, int]]
    lower: int | None
    upper: int | None


class Goal(NamedTuple):
    """What is to be bounded from below. Its terms are multiplied by the system's `scale`."""

    terms: Terms
    step: Fraction  # its values at whole points are multiples of this, unless that is 0


class Lemma(NamedTuple):
    """A cut with its proof: one leaf, or a split with two."""

    cut: Cut
    steps: list[Split | Leaf]

    def texts(self) -> list[str]:
        return [step_text(step) for step in (self.cut, *self.steps)]


class System:
    """The cuts are numbered on from the rows. `lower` and `upper` count in 1 / `unit`."""

    def __init__(self, form: ExactForm, integer: Sequence[bool]) -> None:
        n, self.integer = form.n, integer
        entries = [a for column in form.columns[:n] for a in column.values()]
        self.scale = scale = _denominator([*entries, *form.cost, *form.lower[n:], *form.upper[n:]])
        self.unit = _denominator([*form.lower[:n], *form.upper[:n]])
        self.lower = _multiples(form.lower[:n], self.unit)
        self.upper = _multiples(form.upper[:n], self.unit)
        ends = _multiples(form.lower[n:], scale), _multiples(form.upper[n:], scale)
        self.rows = [Row([], *pair) for pair in zip(*ends, strict=True)]
        for j, column in enumerate(form.columns[:n]):
            for i, a in column.items():
                self.rows[i].terms.append((j, int(a * scale)))
        self.objective = self._goal({j: int(-c * scale) for j, c in enumerate(form.cost) if c})
        self.own_rows = form.m
        self.lemmas: list[Lemma] = []

    def lemma(self, terms: Terms, steps: list[Split | Leaf]) -> Lemma | None:
        """Return the strongest cut with these terms that the steps prove, if they prove any."""
        goal, first = self._goal({j: a * self.scale for j, a in terms.items()}), steps[0]
        sides: list[Row | None] = [None]
        if isinstance(first, Split):
            if not all(self.integer[j] for j in first.terms):
                return None
            sides = [self._row(first.terms, None, first.at), self._row(first.terms, first.at + 1)]
        leaves = [step for step in steps if isinstance(step, Leaf)]
        least = min(self.least(goal, *pair) for pair in zip(leaves, sides, strict=True))
        return Lemma(Cut(math.floor(least), terms), steps) if isinstance(least, Fraction) else None

    def add(self, lemma: Lemma) -> int:
        """Return the cut's number."""
        self.rows.append(self._row(lemma.cut.terms, lemma.cut.lower))
        self.lemmas.append(lemma)
        return len(self.rows) - 1

    def keep(self, first: int, numbers: list[int]) -> list[int]:
        """Of the cuts from `first` on, keep these and what they rest on; return their numbers."""
        needed, own = {*range(-1, first), *numbers}, self.own_rows
        for i in range(len(self.rows) - 1, first - 1, -1):
            steps = self.lemmas[i - own].steps if i in needed else []
            needed.update(k for step in steps if isinstance(step, Leaf) for k in step.terms)
        new = {old: k for k, old in enumerate(sorted(needed), -1)}
        self.rows = [row for i, row in enumerate(self.rows) if i in new]
        self.lemmas = [
            Lemma(cut, [_renumbered(step, new) for step in steps])
            for i, (cut, steps) in enumerate(self.lemmas, own)
            if i in new
        ]
        return [new[i] for i in numbers]

    def least(self, goal: Goal, leaf: Leaf, side: Row | None = None) -> Bound:
        """Return the bound that a leaf proves within the present bounds and one side of a split.

        w g'x = y'Ax + d'x with d = wg - A'y, and each term has a least value. With w = 0, a
        positive sum shows that there is no point.
        """
        total, reduced = self.reduced(goal, leaf, side)
        if total is None:
            return -math.inf
        total, lower, upper = total * self.unit, self.lower, self.upper
        for j, d in reduced.items():
            if d:
                if (end := lower[j] if d > 0 else upper[j]) is None:
                    return -math.inf
                total += d * end
        if not leaf.weight:
            return math.inf if total > 0 else -math.inf
        bound = Fraction(total, leaf.weight * self.scale * self.unit)
        return math.ceil(bound / goal.step) * goal.step if goal.step else bound

    def reduced(self, goal: Goal, leaf: Leaf, side: Row | None = None) -> tuple[int | None, Terms]:
        """Return the least y'Ax, if it has one, and d, both multiplied by `scale`."""
        weight, total = leaf.weight, 0
        reduced = {j: weight * g for j, g in goal.terms.items()} if weight else {}
        get = reduced.get
        for i, y in leaf.terms.items():
            terms, lower, upper = side if i < 0 and side else self.rows[i]
            if (end := lower if y > 0 else upper) is None:
                return None, reduced
            total += y * end
            for j, a in terms:
                reduced[j] = get(j, 0) - y * a
        return total, reduced

    def _goal(self, terms: Terms) -> Goal:
        is_whole = all(self.integer[j] for j in terms)
        return Goal(terms, Fraction(math.gcd(*terms.values()) if is_whole else 0, self.scale))

    def _row(self, terms: Terms, lower: int | None, upper: int | None = None) -> Row:
        ends = (None if end is None else end * self.scale for end in (lower, upper))
        return Row([(j, a * self.scale) for j, a in terms.items()], *ends)


def _denominator(values: Iterable[fmpq | None]) -> int:
    return math.lcm(*{int(value.q) for value in values if value})


def _multiples(values: Iterable[fmpq | None], scale: int) -> list[int | None]:
    return [None if value is None else int(value * scale) for value in values]


def _renumbered(step: Split | Leaf, new: dict[int, int]) -> Split | Leaf:
    if isinstance(step, Split):
        return step
    return Leaf(step.weight, {new[i]: y for i, y in step.terms.items()})
