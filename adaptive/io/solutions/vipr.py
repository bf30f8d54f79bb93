"""An exact result as a proof in the VIPR format, version 1.0 (Cheung, Gleixner and Steffy, 2017).

VIPR leaves nothing implicit. A leaf lists the bounds that it uses, a split becomes two assumptions
and the step that discharges them, and each rounding is a step of its own.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from adaptive.core.certificate import Certificate, Cut, Leaf, Split, Step, parsed_step, step_text
from adaptive.core.decimals import exact_numbers
from adaptive.core.model import Model
from adaptive.core.result import Result

_Terms = dict[int, fmpq]
_ZERO, _ONE = fmpq(0), fmpq(1)
_SENSES = {1: "G", -1: "L"}


class _Limit(NamedTuple):
    """A constraint of the file that bounds a column or a row on one side."""

    number: int
    end: fmpq


class _Line(NamedTuple):
    """A column or a row, with its lower limit under 1 and its upper under -1."""

    terms: _Terms
    limits: dict[int, _Limit]


class _Goal(NamedTuple):
    """way · terms is to be bounded from below."""

    terms: _Terms
    way: int
    text: str


class _Derived(NamedTuple):
    number: int
    least: fmpq | None  # of the goal; None for a contradiction


def vipr_text(model: Model, result: Result) -> str | None:
    """Return None if the result holds neither an exact plan nor a proof."""
    file, certificate = _File(model, result.nodes is not None), _certificate(model, result)
    proven = file.crossing() or (certificate and file.derive(certificate))
    if not proven and result.exact is None:
        return None
    x = None if result.exact is None else dict(enumerate(map(_rational, result.exact.x)))
    return file.text(proven or None, x)


def _certificate(model: Model, result: Result) -> Certificate | None:
    """An LP's exact duals, or its Farkas ray, make a tree of one leaf."""
    if (evidence := result._exact_evidence) is None or result.status == "unbounded":
        return result._certificate
    below, is_ray = math.lcm(*(y.denominator for y in evidence)), result.status == "infeasible"
    scale = below if is_ray or model.sense == "min" else -below
    terms = {i: int(scale * y) for i, y in enumerate(evidence) if y}
    return Certificate([], [step_text(Leaf(0 if is_ray else below, terms))])


class _File:
    def __init__(self, model: Model, has_integers: bool) -> None:
        numbers, matrix, self._model = exact_numbers(model), model.matrix, model
        self._constant = numbers.constant
        self._integers = set(model.integer.nonzero()[0].tolist() if has_integers else ())
        costs = {j: _rational(c) for j, c in enumerate(numbers.c) if c}
        self._objective = _Goal(costs, 1 if model.sense == "min" else -1, "OBJ")
        self._columns = [_Line({j: _ONE}, {}) for j in range(matrix.columns)]
        self._rows = [_Line({}, {}) for _ in range(matrix.rows)]
        places = matrix.index.tolist(), matrix.entry_columns().tolist()
        for i, j, entry in zip(*places, numbers.A, strict=True):
            self._rows[i].terms[j] = _rational(entry)
        self._lines: list[str] = []
        self._state(self._columns, model.column_names, numbers.lower, numbers.upper)
        self._bounds = len(self._lines)
        self._state(self._rows, model.row_names, numbers.row_lower, numbers.row_upper)
        self._given = len(self._lines)
        self._path: list[_Line] = []

    def crossing(self) -> _Derived | None:
        for _, limits in self._columns + self._rows:
            if len(limits) == 2 and (excess := limits[1].end - limits[-1].end) > 0:
                weights = {limits[1].number: 1 / excess, limits[-1].number: -1 / excess}
                return self._conclude(self._objective, None, f"lin {_listed(weights)}")
        return None

    def derive(self, certificate: Certificate) -> _Derived:
        for texts in certificate.cuts:
            cut, *steps = map(parsed_step, texts)
            assert isinstance(cut, Cut)
            terms = {j: fmpq(a) for j, a in cut.terms.items()}
            goal = _Goal(terms, 1, _listed(terms))
            number = self._rounded(goal, self._tree(goal, steps)).number
            number = self._conclude(goal, fmpq(cut.lower), f"lin 1 {number} 1").number
            self._rows.append(_Line(terms, {1: _Limit(number, fmpq(cut.lower))}))
            self._narrow(self._rows[-1])
        tree = self._tree(self._objective, map(parsed_step, certificate.tree))
        return self._rounded(self._objective, tree)

    def text(self, proven: _Derived | None, x: _Terms | None) -> str:
        model, names = self._model, _words(self._model.column_names)
        plans = [] if x is None else [f"plan {_listed({j: v for j, v in x.items() if v})}"]
        lines = [
            *[f"% The objective's constant, {self._constant}, is left out."] * bool(self._constant),
            *("VER 1.0", f"VAR {len(names)}", " ".join(names)),
            *(f"INT {len(self._integers)}", " ".join(map(str, sorted(self._integers)))),
            *(f"OBJ {model.sense}", _listed(self._objective.terms)),
            *(f"CON {self._given} {self._bounds}", *self._lines[: self._given]),
            *(f"RTP {self._claim(proven, x)}", f"SOL {len(plans)}", *plans),
            *(f"DER {len(self._lines) - self._given}", *self._lines[self._given :]),
        ]
        return "\n".join(lines) + "\n"

    def _claim(self, proven: _Derived | None, x: _Terms | None) -> str:
        costs, way, _ = self._objective
        if proven and proven.least is None:
            return "infeas"
        ends = ["-inf", "inf"][::way]
        if proven and proven.least is not None:
            ends[0] = str(way * proven.least)
        if x is not None:
            ends[1] = str(sum((c * x[j] for j, c in costs.items()), _ZERO))
        return " ".join(["range", *ends[::way]])

    def _state(
        self, lines: list[_Line], names: Iterable[str], *sides: list[Fraction | None]
    ) -> None:
        for line, name, *ends in zip(lines, _words(names), *sides, strict=True):
            for way, end in zip((1, -1), ends, strict=True):
                if end is not None:
                    line.limits[way] = _Limit(len(self._lines), _rational(end))
                    label = f"{name}_{'lower' if way > 0 else 'upper'}"
                    self._lines.append(
                        f"{label} {_SENSES[way]} {_rational(end)} {_listed(line.terms)}"
                    )

    def _tree(self, goal: _Goal, steps: Iterable[Step]) -> _Derived:
        """The stack has each split on the way, its first side's conclusion, and the old bounds."""
        stack: list[tuple[Split, str | None, fmpq | None, dict[int, _Line]]] = []
        for step in steps:
            if isinstance(step, Split):
                stack.append((step, None, None, self._assume(step, -1)))
                continue
            assert isinstance(step, Leaf)
            derived = self._leaf(goal, step)
            while stack:
                split, first, least, before = stack.pop()
                for j, column in before.items():
                    self._columns[j] = column
                [assumption] = self._path.pop().limits.values()
                side = f"{derived.number} {assumption.number}"
                if first is None:
                    stack.append((split, side, derived.least, self._assume(split, 1)))
                    break
                bounds = [bound for bound in (least, derived.least) if bound is not None]
                derived = self._conclude(goal, min(bounds, default=None), f"uns {first} {side}")
        return derived

    def _assume(self, split: Split, way: int) -> dict[int, _Line]:
        terms, end = {j: fmpq(a) for j, a in split.terms.items()}, fmpq(split.at + (way > 0))
        number = self._add(way, end, _listed(terms), "asm")
        self._path.append(_Line(terms, {way: _Limit(number, end)}))
        return self._narrow(self._path[-1])

    def _narrow(self, line: _Line) -> dict[int, _Line]:
        """A limit on x_j or -x_j may be a better bound. Return the columns as they were."""
        if len(line.terms) != 1:
            return {}
        [(j, a)], [(way, (number, end))] = line.terms.items(), line.limits.items()
        column, side = self._columns[j], way * int(a)
        old = column.limits.get(side)
        if abs(a) != 1 or (old and side * old.end >= way * end):
            return {}
        if a < 0:
            number = self._add(side, -end, f"1 {j} 1", f"lin 1 {number} -1")
        self._columns[j] = _Line(column.terms, column.limits | {side: _Limit(number, a * end)})
        return {j: column}

    def _leaf(self, goal: _Goal, leaf: Leaf) -> _Derived:
        reduced = {j: goal.way * leaf.weight * g for j, g in goal.terms.items()}
        used = [(self._rows[i] if i >= 0 else self._path[~i], y) for i, y in leaf.terms.items()]
        for row, y in used:
            for j, a in row.terms.items():
                reduced[j] = reduced.get(j, _ZERO) - y * a
        total, weights = _ZERO, dict[int, fmpq]()
        bounds = [(self._columns[j], d) for j, d in reduced.items() if d]
        for line, share in [*((row, fmpq(y)) for row, y in used), *bounds]:
            number, end = line.limits[1 if share > 0 else -1]
            total, weights[number] = total + share * end, weights.get(number, _ZERO) + share
        unit = goal.way * fmpq(leaf.weight) if leaf.weight else total
        reason = f"lin {_listed({number: y / unit for number, y in weights.items()})}"
        return self._conclude(goal, total / leaf.weight if leaf.weight else None, reason)

    def _rounded(self, goal: _Goal, derived: _Derived) -> _Derived:
        """VIPR rounds only a row of whole coefficients, so the goal is divided by their gcd."""
        if derived.least is None or not goal.terms or goal.terms.keys() - self._integers:
            return derived
        step = _ZERO
        for g in goal.terms.values():
            step = step.gcd(g)
        steps = fmpq((derived.least / step).ceil())
        if steps * step == derived.least:
            return derived
        whole = _listed({j: g / step for j, g in goal.terms.items()})
        number = self._add(goal.way, goal.way * steps, whole, f"rnd 1 {derived.number} {1 / step}")
        return self._conclude(goal, steps * step, f"lin 1 {number} {step}")

    def _conclude(self, goal: _Goal, least: fmpq | None, reason: str) -> _Derived:
        if least is None:
            return _Derived(self._add(1, _ONE, "0", reason), None)
        return _Derived(self._add(goal.way, goal.way * least, goal.text, reason), least)

    def _add(self, way: int, end: fmpq, terms: str, reason: str) -> int:
        """The closing -1 lets a checker keep the constraint to the end."""
        number = len(self._lines)
        self._lines.append(f"D{number} {_SENSES[way]} {end} {terms} {{ {reason} }} -1")
        return number


def _listed(terms: _Terms) -> str:
    return " ".join([str(len(terms)), *(f"{k} {value}" for k, value in terms.items())])


def _words(names: Iterable[str]) -> list[str]:
    """Names are only labels there, but must be single words, and a % would open a comment."""
    words = ("_".join(name.split()) for name in names)
    return ["_" + word if word[:1] in ("", "%") else word for word in words]


def _rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)
