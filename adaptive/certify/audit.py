"""`adaptive check`: a solution's claims against the model as written, in rational arithmetic.

It shares no code with the solvers, nor with their own checks. Every comparison is a `Finding`, an
error over the size of the numbers concerned, which must be within the tolerance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from adaptive.decimals import exact_numbers
from adaptive.io.claims import Claims, Vector
from adaptive.model import Model

_ZERO, _ONE = fmpq(0), fmpq(1)
_ROUNDING = fmpq(1, 10**7)  # of the magnitudes in a sum, times the tolerance: what floats lose
_RAY = fmpq(1, 1000)  # likewise for a ray, which has no scale and so gets nothing absolute


class Finding(NamedTuple):
    kind: str
    name: str | None
    error: fmpq  # relative


@dataclass
class Audit:
    findings: list[Finding] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # claims without evidence
    notes: list[str] = field(default_factory=list)
    objective: fmpq | None = None
    bound: fmpq | None = None


class _Line(NamedTuple):
    """A column or a row."""

    kind: str
    name: str
    lower: fmpq | None
    upper: fmpq | None


def audit(model: Model, claims: Claims, tolerance: fmpq, relax: bool) -> Audit:
    auditor = _Auditor(model, tolerance)
    auditor.examine(claims, relax or claims.relaxed)
    return auditor.audit


class _Auditor:
    def __init__(self, model: Model, tolerance: fmpq) -> None:
        numbers, matrix = exact_numbers(model), model.matrix
        self.audit = Audit()
        self._model = model
        self._tolerance = tolerance
        self._sign = 1 if model.sense == "min" else -1
        self._cost, self._constant = list(map(_exact, numbers.c)), _exact(numbers.constant)
        places = matrix.index.tolist(), matrix.entry_columns().tolist()
        self._entries = list(zip(*places, map(_exact, numbers.A), strict=True))
        self._columns = _lines("column", model.column_names, numbers.lower, numbers.upper)
        self._rows = _lines("row", model.row_names, numbers.row_lower, numbers.row_upper)

    def examine(self, claims: Claims, relax: bool) -> None:
        audit, status = self.audit, claims.status
        if claims.x is not None:
            self._plan(claims.x, claims.objective, relax)
        elif status in ("optimal", "gap_reached", "unbounded") or claims.objective is not None:
            audit.faults.append("there is no plan")
        if status == "infeasible":
            self._contradiction(claims.ray)
        elif status == "unbounded":
            self._runaway(claims.ray)
        elif claims.duals is not None:
            self._duals(claims)
        elif status is None or (claims.by_search and claims.x is not None):
            audit.notes.append("only feasibility and the objective can be verified, not optimality")
        elif status in ("optimal", "gap_reached") or claims.bound is not None:
            audit.faults.append("there are no duals to prove the bound")
        elif claims.x is None:
            audit.faults.append("the file holds neither a plan nor a bound")

    def _find(self, kind: str, name: str | None, error: fmpq, *sizes: fmpq) -> None:
        if error > 0:
            self.audit.findings.append(Finding(kind, name, error / max(map(abs, sizes))))

    def _product(self, vector: Vector, transposed: bool) -> Iterator[tuple[fmpq, fmpq]]:
        """Yield each entry of A vector, or of A'vector, with the magnitudes in its sum."""
        totals = [_ZERO] * len(self._columns if transposed else self._rows)
        sizes = totals.copy()
        for i, j, entry in self._entries:
            source, target = (i, j) if transposed else (j, i)
            if vector[source]:
                term = entry * vector[source]
                totals[target] += term
                sizes[target] += abs(term) if self._tolerance else _ONE
        return zip(totals, sizes, strict=True)

    def _plan(self, x: Vector, stated: fmpq | None, relax: bool) -> None:
        values = [*((value, _ZERO) for value in x), *self._product(x, transposed=False)]
        for line, (value, size) in zip(self._columns + self._rows, values, strict=True):
            for side, way, end in (("lower", -1, line.lower), ("upper", 1, line.upper)):
                if end is not None:
                    kind = f"{side} bound of {line.kind}"
                    self._find(kind, line.name, way * (value - end), _ONE, end, _ROUNDING * size)
        for line, value, integer in zip(self._columns, x, self._model.integer, strict=True):
            if integer and not relax:
                self._find(
                    "integrality of column",
                    line.name,
                    abs(value - (value + fmpq(1, 2)).floor()),
                    _ONE,
                )
        objective = sum((c * v for c, v in zip(self._cost, x, strict=True)), self._constant)
        self.audit.objective = objective
        if stated is not None:
            self._find("stated objective", None, abs(stated - objective), _ONE, objective)

    def _duals(self, claims: Claims) -> None:
        """For a minimum, c'x = y'Ax + d'x with d = c - A'y, and each term has a least value."""
        assert claims.duals is not None
        sign, audit, y, least = self._sign, self.audit, [], _ZERO
        for line, dual in zip(self._rows, claims.duals, strict=True):
            term = _least(sign * dual, line)
            if term is None:
                self._find("sign of the dual of row", line.name, abs(dual), _ONE)
            y.append(_ZERO if term is None else dual)
            least += term or _ZERO
        for j, (priced, size) in enumerate(self._product(y, transposed=True)):
            line, reduced = self._columns[j], self._cost[j] - priced
            sizes = _ONE, self._cost[j], _ROUNDING * size
            is_rounding = abs(reduced) <= self._tolerance * _ROUNDING * (size + abs(self._cost[j]))
            term = _ZERO if is_rounding else _least(sign * reduced, line)
            if term is None:
                self._find("sign of the reduced cost of column", line.name, abs(reduced), *sizes)
            least += term or _ZERO
            if claims.reduced_costs is not None:
                error = abs(claims.reduced_costs[j] - reduced)
                self._find("stated reduced cost of column", line.name, error, *sizes, reduced)
        bound = audit.bound = sign * least + self._constant
        if claims.bound is not None:
            self._find("stated bound", None, sign * (claims.bound - bound), _ONE, bound)
        if claims.status == "optimal" and audit.objective is not None:
            # A large constant must not excuse a gap.
            size = min(abs(bound), abs(least))
            self._find("gap", None, abs(audit.objective - bound), _ONE, size)

    def _contradiction(self, ray: Vector | None) -> None:
        """y'Ax - (A'y)'x is 0 for every x, so no plan exists if its least value is positive."""
        lines = self._rows + self._columns
        if any(None not in line[2:] and line.lower > line.upper for line in lines):  # type: ignore[operator]
            return
        if ray is None:
            self.audit.faults.append("there is no ray, so infeasibility cannot be verified")
            return
        weights = [(y, abs(y)) for y in ray] + [(-a, s) for a, s in self._product(ray, True)]
        least = _ZERO
        for line, (weight, size) in zip(lines, weights, strict=True):
            is_rounding = abs(weight) <= self._tolerance * _ROUNDING * size
            term = _ZERO if is_rounding else _least(weight, line)
            if term is None:
                self._find(f"missing bound of {line.kind}", line.name, abs(weight), _RAY * size)
            least += term or _ZERO
        if least <= 0:
            self.audit.faults.append("the ray's combination of rows is no contradiction")

    def _runaway(self, ray: Vector | None) -> None:
        gains = [-self._sign * c * step for c, step in zip(self._cost, ray or (), strict=False)]
        if ray is None or sum(gains, _ZERO) <= self._tolerance * _RAY * sum(map(abs, gains), _ZERO):
            self.audit.faults.append("there is no ray that improves the objective")
            return
        changes = [*((step, abs(step)) for step in ray), *self._product(ray, transposed=False)]
        for line, (change, size) in zip(self._columns + self._rows, changes, strict=True):
            if (line.upper if change > 0 else line.lower) is not None:
                self._find(f"ray against {line.kind}", line.name, abs(change), _RAY * size)


def _least(weight: fmpq, line: _Line) -> fmpq | None:
    """Return the least of weight · value within the bounds; None if there is none."""
    end = line.lower if weight > 0 else line.upper if weight < 0 else _ZERO
    return None if end is None else weight * end


def _exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _lines(kind: str, names: Sequence[str], *sides: Sequence[Fraction | None]) -> list[_Line]:
    lower, upper = ([None if end is None else _exact(end) for end in side] for side in sides)
    return [_Line(kind, *line) for line in zip(names, lower, upper, strict=True)]
