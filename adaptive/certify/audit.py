"""`adaptive check`: a solution's claims against the model as written, in rational arithmetic.

It shares no code with the solvers, nor with their own checks. Every comparison is a `Finding`, an
error over the size of the numbers concerned, which must be within the tolerance. The evidence must
not be able to choose that size: huge terms that cancel would hide any error.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from adaptive.certify.conditions import as_chosen_by, impossible_set, set_breach, with_zeros
from adaptive.certify.rational_model import FAR, ONE, ZERO, Line, RationalModel, Sum, largest
from adaptive.certify.trees import Flaw, proven_bound
from adaptive.core.certificate import Certificate
from adaptive.core.conditions import condition_counts
from adaptive.core.model import Model
from adaptive.core.parsed_solution import ParsedSolution, Vector, is_rounding_of
from adaptive.core.text import quote

_ROUNDING = fmpq(1, 10**7)  # of the magnitudes in a sum, times the tolerance: what floats lose
_MOST_ROUNDING = fmpq(1000)  # times the tolerance, however large those are
_CLEAN, _NOISE = fmpq(1, 10**8), fmpq(2, 10**5)  # like _ROUNDING and like 1, for `unbounded`
_RAY = fmpq(1, 1000)  # like _ROUNDING, for a ray, which has no scale and so gets nothing absolute
_FAR_GAIN = fmpq(1, 10**6)  # of the largest cost, times the tolerance: noise before a far bound
_LIMIT_ROUNDING = fmpq(4, 10**15)  # of a limit: so near to a whole number, it counts as that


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


def audit(
    model: Model,
    solution: ParsedSolution,
    tolerance: fmpq,
    relax: bool,
    tick: Callable[[], None] = lambda: None,
) -> Audit:
    """`tick` is called for each step of a certificate."""
    auditor = _Auditor(RationalModel(model), tolerance, tick)
    auditor.examine(solution, relax or solution.relaxed)
    if (relax or solution.relaxed) and (dropped := condition_counts(model)):
        auditor.audit.notes.append(f"the relaxation drops {', '.join(dropped)}")
    return auditor.audit


class _Auditor:
    def __init__(self, rational: RationalModel, tolerance: fmpq, tick: Callable[[], None]) -> None:
        self.audit = Audit()
        self._tick = tick
        self._model = rational
        self._chosen = rational  # with the ranges and the indicator rows that the plan has chosen
        self._tolerance = tolerance
        # Measured against 1, costs that are all tiny could be ignored altogether.
        self._unit_cost = min(ONE, rational.largest_cost) or ONE

    def examine(self, solution: ParsedSolution, relax: bool) -> None:
        audit, status = self.audit, solution.status
        audit.faults += _misplaced(solution)
        audit.notes += [f"`{key}` is not verified" for key in solution.unverified]
        if solution.x is not None:
            self._plan(solution.x, solution, relax)
        elif status in ("optimal", "gap_reached", "unbounded") or solution.objective is not None:
            audit.faults.append("there is no plan")
        if solution.certificate is not None and status != "unbounded":
            self._certificate(solution, solution.certificate, relax)
        elif status == "infeasible":
            self._farkas_ray(solution.ray, relax)
        elif status == "unbounded":
            self._primal_ray(solution.ray)
        elif solution.duals is not None:
            self._bound(solution, self._usable(solution.duals, self._model.sign, "dual", ONE))
        elif solution.x is not None and (status is None or solution.by_search):
            audit.notes.append("only feasibility and the objective can be verified, not optimality")
            self._unproven_bound(solution.bound)
        elif solution.by_search and solution.bound is not None:
            audit.notes.append("there is no plan, and a search's bound cannot be verified")
        elif status in ("optimal", "gap_reached") or solution.bound is not None:
            audit.faults.append("there are no duals to prove the bound")
        elif solution.x is None:
            audit.notes.append("the file holds neither a plan nor a bound: nothing is verified")

    def _find(self, kind: str, name: str | None, error: fmpq, *sizes: fmpq) -> None:
        if error > 0:
            self.audit.findings.append(Finding(kind, name, error / largest(sizes)))

    def _plan(self, x: Vector, solution: ParsedSolution, relax: bool) -> None:
        """Judge x with its integers rounded, since a big M lets much through one that is not."""
        model, is_unbounded = self._model, solution.status == "unbounded"
        first = len(self.audit.findings)
        if not relax:
            x = self._conditions(self._rounded(x), solution.ray if is_unbounded else None)
        elif any(model.integer):
            self.audit.notes.append("integer columns are taken as continuous")
        self._bounds_and_rows(x, is_unbounded)
        if solution.has_exact_plan or solution.certificate is not None:
            self._demand_exactness(self.audit.findings[first:])
        if any(model.integer) and not relax:
            self._whole_rows(x)
        objective = sum((c * v for c, v in zip(model.cost, x, strict=True) if c), model.constant)
        self.audit.objective = objective
        if solution.objective is not None:
            error = abs(solution.objective - objective)
            self._find("stated objective", None, error, ONE, objective)

    def _rounded(self, x: Vector) -> Vector:
        """A value that is far from whole fails by itself, and no row is blamed for it."""
        model, whole = self._model, x.copy()
        for j, line in enumerate(model.columns):
            if model.integer[j]:
                nearest = fmpq((x[j] + fmpq(1, 2)).floor())
                self._find("integrality of column", line.name, abs(x[j] - nearest), ONE)
                whole[j] = nearest if abs(x[j] - nearest) <= self._tolerance else x[j]
        return whole

    def _conditions(self, x: Vector, ray: Vector | None) -> Vector:
        self._chosen = as_chosen_by(self._model, x, ray)
        for members in self._model.sets:
            self._find("special ordered set", members.name, set_breach(members, x, ray), ONE)
        zeroed = with_zeros(self._model, self._chosen, x, self._tolerance)
        for j, line in self._model.semis.items():
            self._find(f"zero of {line.kind}", line.name, abs(x[j] - zeroed[j]), ONE)
        return zeroed

    def _bounds_and_rows(self, x: Vector, must_be_clean: bool) -> None:
        """An infeasible model may have a ray too, so its plan is allowed only rounding errors."""
        model = self._chosen
        values = [Sum(value, ZERO) for value in x] + model.times(x)
        for line, (value, size) in zip(model.columns + model.rows, values, strict=True):
            rounding = _rounding(size, model.largest_bound)
            for side, way, end in (("lower", -1, line.lower), ("upper", 1, line.upper)):
                if end is not None:
                    unit = largest((ONE, end, rounding))
                    unit = min(unit, _CLEAN * size + _NOISE) if must_be_clean else unit
                    self._find(f"{side} bound of {line.kind}", line.name, way * (value - end), unit)

    def _demand_exactness(self, findings: list[Finding]) -> None:
        if findings:
            kind, name, _ = max(findings, key=lambda finding: finding.error)
            self.audit.faults.append(
                "a plan that comes with fractions or a certificate must hold exactly, "
                f"but this one breaks the {kind} {name}"
            )

    def _whole_rows(self, x: Vector) -> None:
        """Whole coefficients on whole values leave nothing to round, so no tolerance applies."""
        model, activities = self._chosen, self._model.times(x)
        broken = [
            (excess, model.rows[i].name)
            for i in model.whole_rows()
            for way, end in ((-1, model.rows[i].lower), (1, model.rows[i].upper))
            if end is not None
            and (excess := way * (activities[i].total - end))
            > min(_LIMIT_ROUNDING * max(ONE, abs(end)), fmpq(1, 1000))
        ]
        if broken:
            excess, name = max(broken)
            self.audit.faults.append(
                f"row {name} has whole coefficients on integer columns and must hold exactly, "
                f"but is broken by {nearest_float(excess):.12g}"
            )

    def _usable(self, y: Vector, sign: int, noun: str, unit: fmpq) -> Vector:
        """Report the multipliers that point at a missing bound, and return y without them."""
        usable = y.copy()
        for i, line in enumerate(self._model.rows):
            if line.end(sign * y[i]) is None:
                self._find(f"sign of the {noun} of row", line.name, abs(y[i]), unit)
                usable[i] = ZERO
        return usable

    def _bound(self, solution: ParsedSolution, y: Vector) -> None:
        """For a minimum, c'x = y'Ax + d'x with d = c - A'y, and each term has a least value."""
        model, sign = self._model, self._model.sign
        least, ignored = _least_sum(model.rows, [sign * dual for dual in y]), ZERO
        noise = self._tolerance * _FAR_GAIN * model.largest_cost
        for j, (priced, size) in enumerate(model.transposed_times(y)):
            line, cost = model.columns[j], model.cost[j]
            reduced = cost - priced
            unit = largest((self._unit_cost, cost, _rounding(size, model.largest_cost)))
            end = self._near_end(line, sign * reduced, size + abs(cost))
            if end is not None and abs(end) >= FAR and abs(reduced) <= noise:
                end = None
            if end is None:
                self._find("sign of the reduced cost of column", line.name, abs(reduced), unit)
                ignored = max(ignored, abs(reduced))
            else:
                least += sign * reduced * end
            if solution.reduced_costs is not None:
                error = abs(_excess(solution.reduced_costs[j], reduced, solution))
                self._find("stated reduced cost of column", line.name, error, unit, reduced)
        if ignored:
            self.audit.notes.append(f"the bound is for costs changed by up to {_rough(ignored)}")
        self._compare_bound(solution, sign * least + model.constant)

    def _compare_bound(self, solution: ParsedSolution, bound: fmpq) -> None:
        audit, model = self.audit, self._model
        audit.bound = bound
        if solution.bound is not None:
            error = model.sign * _excess(solution.bound, bound, solution)
            self._find("stated bound", None, error, ONE, bound)
        if solution.status == "optimal" and audit.objective is not None:
            # A large constant must not excuse a gap.
            size = min(abs(bound), abs(bound - model.constant))
            self._find("gap", None, abs(audit.objective - bound), ONE, size)

    def _certificate(self, solution: ParsedSolution, certificate: Certificate, relax: bool) -> None:
        """It is exact, so no tolerance applies."""
        audit, model = self.audit, self._model
        if relax:
            audit.faults.append("the certificate is for the integer model, not for its relaxation")
            return
        try:
            least, place = proven_bound(model, certificate, self._tick)
        except Flaw as flaw:
            audit.faults.append(f"in the certificate, {flaw}")
            return
        if least is None:
            if solution.status != "infeasible":
                audit.faults.append("the certificate proves that there is no plan")
            return
        bound = model.sign * least + model.constant
        shortfall = f"in the certificate, {place} proves only the bound {nearest_float(bound):.12g}"
        if solution.status == "infeasible":
            audit.faults.append(f"{shortfall}, and not that there is no plan")
            return
        self._compare_bound(solution, bound)
        gap = ZERO if audit.objective is None else model.sign * (audit.objective - bound)
        if solution.status == "optimal" and gap > 0:
            audit.faults.append(f"{shortfall}, so the plan is not shown to be the best")

    def _unproven_bound(self, bound: fmpq | None) -> None:
        """Without duals, a bound can still be refuted by the plan beside it."""
        objective = self.audit.objective
        if bound is not None and objective is not None:
            self._find("stated bound", None, self._model.sign * (bound - objective), ONE, objective)

    def _near_end(self, line: Line, weight: fmpq, size: fmpq) -> fmpq | None:
        """A far bound would blow up a weight that is mere rounding, so it counts as missing."""
        end = line.end(weight)
        is_far = end is not None and abs(end) * self._tolerance > 1
        return None if is_far and abs(weight) <= self._tolerance * _ROUNDING * size else end

    def _farkas_ray(self, ray: Vector | None, relax: bool) -> None:
        """y'Ax - (A'y)'x is 0 for every x, so no plan exists if its least value is positive.

        A leak is an entry of A'y that points at a missing bound, so a large enough x_j makes up
        the margin. That x_j must be beyond 1 / tolerance, times the largest bound that y uses.
        """
        model = self._model
        if any(line.is_crossed for line in model.rows + model.columns):
            return
        if ray is None and not relax and (name := impossible_set(model)):
            self.audit.notes.append(f"rows and bounds force set {quote(name)} to be broken")
            return
        if ray is None:
            self.audit.faults.append("there is no ray, so infeasibility cannot be verified")
            return
        y = self._usable(ray, 1, "multiplier", _RAY * largest(ray))
        margin, leaks = _least_sum(model.rows, y), []
        for line, (combined, size) in zip(model.columns, model.transposed_times(y), strict=True):
            end = self._near_end(line, -combined, size)
            if end is None:
                leaks.append((line, Sum(combined, size)))
            else:
                margin -= combined * end
        if margin <= 0:
            self.audit.faults.append("the ray's combination of rows is no contradiction")
        elif leaks:
            ends = (line.end(weight) or ZERO for line, weight in zip(model.rows, y, strict=True))
            reach = self._leaks("missing bound of", leaks, margin, max(ONE, largest(ends)))
            self.audit.notes.append(f"the ray rules out the plans with values below {reach}")

    def _primal_ray(self, ray: Vector | None) -> None:
        """A leak is a drift towards a bound, which a large enough dual would set against the gain.

        That dual must be beyond 1 / tolerance, times the largest cost that the ray uses.
        """
        model = self._chosen
        moving = [(c, step) for c, step in zip(model.cost, ray or (), strict=False) if step]
        gain = -model.sign * sum((c * step for c, step in moving), ZERO)
        if ray is None or gain <= 0:
            self.audit.faults.append("there is no ray that improves the objective")
            return
        changes = [Sum(step, abs(step)) for step in ray] + model.times(ray)
        pairs = zip(model.columns + model.rows, changes, strict=True)
        leaks = [(line, s) for line, s in pairs if s.total and line.end(-s.total) is not None]
        if leaks:
            reach = self._leaks("ray against", leaks, gain, largest(c for c, _ in moving))
            self.audit.notes.append(f"the ray rules out the optima with duals below {reach}")

    def _leaks(self, kind: str, leaks: list[tuple[Line, Sum]], margin: fmpq, unit: fmpq) -> str:
        """Hold each against its own terms and against the margin; return margin / Σ |leak|."""
        for line, (leak, size) in leaks:
            allowed = min(_RAY * size, margin / unit)
            self._find(f"{kind} {line.kind}", line.name, abs(leak), allowed)
        return _rough(margin / sum((abs(leak.total) for _, leak in leaks), ZERO))


def _misplaced(solution: ParsedSolution) -> list[str]:
    """Return a fault for each claim that nothing else would look at."""
    has_ray = solution.status in ("infeasible", "unbounded")
    unfit = {"bound": solution.bound, "duals": solution.duals} if has_ray else {"ray": solution.ray}
    if solution.status == "infeasible":
        unfit["x"] = solution.x
    faults = [
        f"`{key}` does not go with the status {solution.status}"
        for key, value in unfit.items()
        if value is not None
    ]
    has_other = solution.status == "unbounded" or solution.ray or solution.duals
    if solution.certificate is not None and has_other:
        faults.append("a certificate does not go with duals or a ray")
    if solution.reduced_costs is not None and solution.duals is None:
        faults.append("there are no duals behind the reduced costs")
    return faults


def _excess(stated: fmpq, true: fmpq, solution: ParsedSolution) -> fmpq:
    return ZERO if solution.rounded and is_rounding_of(stated, true) else stated - true


def _rounding(size: fmpq, largest_datum: fmpq) -> fmpq:
    """Terms earn room for rounding only as far as the model's own numbers are that large."""
    return min(_ROUNDING * min(size, largest_datum), _MOST_ROUNDING)


def _least_sum(rows: list[Line], y: Vector) -> fmpq:
    """Return min y'r over the row ranges, for a y that points at no missing bound."""
    ends = (line.end(weight) for line, weight in zip(rows, y, strict=True))
    return sum((weight * end for weight, end in zip(y, ends, strict=True) if end), ZERO)


def nearest_float(value: fmpq) -> float:
    """JSON has no infinity, so 1e308 stands for anything beyond it."""
    limit = fmpq(10**308)
    within = max(-limit, min(value, limit))
    return int(within.p) / int(within.q)


def _rough(value: fmpq) -> str:
    return f"{nearest_float(value):.1e}"
