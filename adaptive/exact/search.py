"""Branch and bound in rational arithmetic, with no presolve and no cuts, for small models."""

import heapq
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from flint import fmpq

from adaptive.certify.plans import limit_rounding
from adaptive.core.answer import Answer
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.exact.driver import plan_result, proof_of, ray_result
from adaptive.exact.form import ONE, ZERO, ExactForm, exact_form
from adaptive.exact.tableau import Box, Tableau

_NODE_WORK = 300  # in the tableau's units
_NEGLIGIBLE = fmpq(1, 10**13)  # of the objective: a plan that is better by less is not sought
_HALF = fmpq(1, 2)


class _Node(NamedTuple):
    loss: fmpq  # minus its parent's value
    distance: fmpq  # of its parent's integers from zero, which breaks ties
    order: int
    box: Box  # as solved for the parent, but with its own bounds
    support: list[int]


class ExactSearch:
    """It maximises the form's cost, best bound first, and can be resumed."""

    def __init__(self, model: Model, relaxed: Answer, limits: Limits) -> None:
        """`relaxed` is the relaxation as solved in floats, from whose support the root starts."""
        self.nodes = 0
        self._limits = limits
        self._integers: list[int] = model.integer.nonzero()[0].tolist()
        form = exact_form(model, limits.check_time)
        self._steps = _steps(form, self._integers)
        self._form = form = _on_grid(form, self._steps)
        self._open: list[_Node] = []
        self._order = count(0, -1)
        self._best: list[fmpq] | None = None
        self._cutoff: fmpq | None = None
        self._ray: list[fmpq] | None = None
        self._cost = form.cost
        self._root: _Node | None = None
        if form.crossed() is None:
            self._open_root(model, relaxed)

    @property
    def is_done(self) -> bool:
        return not self._open or self._is_hopeless(-self._open[0].loss)

    def try_integers(self, x: Floats) -> None:
        """Take the best plan with the integers of x, if there is one."""
        if self._root is None:
            return
        box, tableau = self._root.box.copy(), self._tableau
        tableau.move_to(self._root.support)
        for j in self._integers:
            value = fmpq(int(x[j]))
            if j not in tableau.support:
                tableau.shift(box, j, value - box.chi[j])
            box.chi[j], kept = value, box.chi[j]
            if box.excess(j):
                return
            box.lower[j], box.upper[j], box.chi[j] = value, value, kept
        if tableau.mend(box) and not self._is_hopeless(self._value(box.chi)):
            self._keep(box.chi)

    def run(self, work: int) -> None:
        """Go on until the search is done, or has done so much more work."""
        until = self._work() + work if self._open else 0
        while not self.is_done and self._work() < until:
            self._plunge()

    def result(self) -> Answer:
        """Return the verdict, or before the end the plan and the bound, as `numerical_trouble`."""
        form, check_time = self._form, self._limits.check_time
        result = Answer(status="infeasible" if self.is_done else "numerical_trouble")
        if self._best is not None:
            result = plan_result(form, replace(result, status="optimal"), self._best, check_time)
        if self._ray is not None:
            if self._best is None:
                return result
            return ray_result(replace(result, status="unbounded"), self._ray, check_time)
        if self.is_done:
            return replace(result, bound=result.objective)
        bound = form.constant - form.sign * self._open[0].loss
        is_float = abs(bound) < 10**308
        return replace(result, status="numerical_trouble", bound=float(bound) if is_float else None)

    def _open_root(self, model: Model, rough: Answer) -> None:
        """An improving ray leaves only the question whether there is a plan at all."""
        proof, form = proof_of(model, self._form, rough, self._limits), self._form
        if proof.status == "infeasible":
            return
        if proof.status == "unbounded":
            self._ray, self._cost = proof.vector[: form.n], [ZERO] * len(form.cost)
        self._tableau = Tableau(replace(form, cost=self._cost), self._limits.check_time)
        box = Box(form.lower.copy(), form.upper.copy(), proof.vertex.chi.copy())
        self._root = _Node(-self._value(box.chi), ZERO, 0, box, proof.vertex.support)
        self._open = [self._root]

    def _work(self) -> int:
        return self._tableau.work + _NODE_WORK * self.nodes

    def _plunge(self) -> None:
        """Follow the best node's children, but not for ever: integers may have no bounds."""
        node = heapq.heappop(self._open)
        self._tableau.move_to(node.support)
        children = self._children(node.box.copy())
        for _ in range(2 * len(self._integers) + 10):
            if not children or (self._best and self._open and self._open[0] < children[0]):
                break
            heapq.heappush(self._open, children[1])
            children = self._children(children[0].box)
        for node in children:
            heapq.heappush(self._open, node)

    def _children(self, box: Box) -> list[_Node]:
        """Solve a node from the support in hand, and split it; the nearer side comes first."""
        self.nodes += 1
        self._limits.check_time()
        if not self._tableau.mend(box) or self._is_hopeless(value := self._value(box.chi)):
            return []
        chi = box.chi
        fractional = [j for j in self._integers if chi[j].q != 1]
        if not fractional:
            self._keep(chi)
            return []
        j = min(fractional, key=lambda j: _reluctance(box, j))
        if self._misses_grid(box, j):
            return []
        below, above = box.copy(), box.copy()
        below.upper[j], above.lower[j] = fmpq(chi[j].floor()), fmpq(chi[j].ceil())
        is_far = abs(chi[j]) > 100
        up_first = chi[j] < 0 if is_far else chi[j] - chi[j].floor() > _HALF
        distance, support = max(abs(chi[k]) for k in self._integers), self._tableau.support.copy()
        return [
            _Node(-value, distance, next(self._order), side, support)
            for side in ((above, below) if up_first else (below, above))
        ]

    def _misses_grid(self, box: Box, j: int) -> bool:
        """Whole steps, with what the continuous columns add, may never make column j whole."""
        unit, least, most = ONE, box.chi[j], box.chi[j]
        for k, entry in enumerate(self._tableau.row(self._tableau.support.index(j))):
            lower, upper, step = box.lower[k], box.upper[k], self._steps[k]
            if not entry or k == j or (lower is not None and lower == upper):
                continue
            if step is not None:
                unit = unit.gcd(entry * step)
            elif lower is None or upper is None:
                return False
            else:
                changes = entry * (box.chi[k] - lower), entry * (box.chi[k] - upper)
                least, most = least + min(changes), most + max(changes)
        return bool((most / unit).floor() < least / unit)

    def _value(self, chi: list[fmpq]) -> fmpq:
        return sum((c * x for c, x in zip(self._cost, chi, strict=True) if c), ZERO)

    def _is_hopeless(self, value: fmpq) -> bool:
        return self._cutoff is not None and value <= self._cutoff

    def _keep(self, chi: list[fmpq]) -> None:
        value = self._value(chi)
        size = min(abs(value), abs(self._form.sign * value + self._form.constant))
        self._best, self._cutoff = chi, value + _NEGLIGIBLE * size


def _reluctance(box: Box, j: int) -> tuple[bool, fmpq]:
    """Columns with both bounds come first, as they run out; then the most fractional."""
    lower, upper, value = box.lower[j], box.upper[j], box.chi[j]
    is_wide = lower is None or upper is None or upper - lower > 1000
    return is_wide, abs(value - value.floor() - _HALF)


def _steps(form: ExactForm, integers: list[int]) -> list[fmpq | None]:
    """Return the number of which each column's value is a multiple, or None if it is continuous."""
    whole = set(integers)
    rows: list[fmpq | None] = [ZERO] * form.m
    for j in range(form.n):
        for i, entry in form.columns[j].items():
            step = rows[i]
            rows[i] = step.gcd(entry) if step is not None and j in whole else None
    return [ONE if j in whole else None for j in range(form.n)] + [step or None for step in rows]


def _on_grid(form: ExactForm, steps: list[fmpq | None]) -> ExactForm:
    """Round the bounds inwards to their steps. A row's limit is allowed its last digits."""

    def rounded(j: int, upper: fmpq | None) -> fmpq | None:
        if upper is None or (step := steps[j]) is None:
            return upper
        ease = fmpq(*float(limit_rounding(float(upper))).as_integer_ratio())
        is_eased = j >= form.n and 100 * ease < step
        return step * ((upper + ease * int(is_eased)) / step).floor()

    def negated(end: fmpq | None) -> fmpq | None:
        return None if end is None else -end

    return replace(
        form,
        lower=[negated(rounded(j, negated(end))) for j, end in enumerate(form.lower)],
        upper=[rounded(j, end) for j, end in enumerate(form.upper)],
    )
