"""A node's LP in rational numbers, for what floats cannot settle."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flint import fmpq

from adaptive.core.answer import Answer
from adaptive.core.certificate import Leaf
from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.result import Status
from adaptive.core.support import Support
from adaptive.exact.driver import proof_of
from adaptive.exact.form import ONE, ZERO, ExactForm, over_one_denominator
from adaptive.exact.vertex import regular_vertex
from adaptive.integer.proof.relaxation import divisor
from adaptive.integer.proof.root import Root
from adaptive.integer.proof.system import System


class Exactly(NamedTuple):
    leaf: Leaf
    chi: list[fmpq] | None  # a point of the relaxation
    ray: list[fmpq] | None = None  # along which its objective improves for ever


class ExactLP:
    def __init__(self, form: ExactForm, root: Root, system: System, limits: Limits) -> None:
        """`form` is the model's own, with no cuts."""
        self._root, self._system, self._limits = root, system, limits
        cuts = [system.lemmas[i - form.m].cut for i in root.numbers[form.m :]]
        self._divisors = [1] * form.m + [divisor(cut) for cut in cuts]
        columns = [column.copy() for column in form.columns]
        for i, cut in enumerate(cuts, form.m):
            columns.append({i: -ONE})
            for j, a in cut.terms.items():
                columns[j][i] = fmpq(a, self._divisors[i])
        self._form = replace(
            form,
            m=form.m + len(cuts),
            cost=form.cost + [ZERO] * len(cuts),
            columns=columns,
            lower=form.lower + [fmpq(cut.lower, divisor(cut)) for cut in cuts],
            upper=form.upper + [None] * len(cuts),
        )

    def at_support(self, support: Support) -> Exactly:
        """Return the duals of a support, and its χ if that is within the bounds."""
        places = np.concatenate([support.columns, support.rows])
        vertex = regular_vertex(self._node(), places, self._limits.check_time)
        chi = None if vertex.violations else vertex.chi
        return Exactly(self._leaf(1, vertex.true_prices[0]), chi)

    def solve(self, support: Support, ray: Floats | None, is_farkas_ray: bool) -> Exactly:
        """Return the optimum or a Farkas ray, from the support and the ray of the floats."""
        status: Status = "infeasible" if is_farkas_ray else "unbounded"
        rough = Answer(status=status, support=support, ray=ray)
        proof = proof_of(self._root.lp.model, self._node(), rough, self._limits)
        if proof.status == "unbounded":
            return Exactly(Leaf(1, {}), proof.vertex.chi, proof.vector[: self._form.n])
        if proof.status == "infeasible":
            return Exactly(self._leaf(0, proof.vector), None)
        return Exactly(self._leaf(1, proof.vector), proof.vertex.chi)

    def _node(self) -> ExactForm:
        """Return the form within the system's present bounds."""
        form, system = self._form, self._system
        lower, upper = (
            [None if end is None else fmpq(end, system.unit) for end in ends] + rows[form.n :]
            for ends, rows in ((system.lower, form.lower), (system.upper, form.upper))
        )
        return replace(form, lower=lower, upper=upper)

    def _leaf(self, weight: int, potentials: list[fmpq]) -> Leaf:
        potentials = [u / by for u, by in zip(potentials, self._divisors, strict=True)]
        tops, below = over_one_denominator(potentials, self._limits.check_time)
        lines = zip(self._root.numbers, tops, strict=True)
        return Leaf(weight * int(below), {i: -int(top) for i, top in lines if top})
