"""Seeded models of 40 to 150 columns, too large to enumerate, with a planted optimum or ray.

All data are built in fractions and have so few digits that their floats say the same, so the
planted evidence is exact. `python tests/planted.py COUNT [FIRST]` tries many, and prints the tally.
"""

import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from awkward import INF, judged, tally

from adaptive import Model, solve

UNDECIDED_SHARE = 0.005


class Planted(NamedTuple):
    model: Model
    status: str
    optimum: Fraction | None


class Draft:
    """A minimisation with a whole plan x, and multipliers y and d that have the right signs for x.

    With the costs A'y + d, x is optimal. Further costs keep it so if x is optimal for them too.
    """

    def __init__(self, rng, A, integer, reach=10):
        self.rng, self.A, self.integer = rng, A, integer
        self.x = exact(rng.integers(-9, 10, A.shape[1]))
        self.costs = 0 * self.x
        self.lower, self.upper, self.d = self._ranges(self.x, reach)
        self.row_lower, self.row_upper, self.y = self._ranges(A @ self.x, 10)

    def _ranges(self, values, reach):
        """Each side of a value binds, leaves some room, or is open."""
        rng, shape = self.rng, (2, len(values))
        side = rng.choice(["binds", "room", "open"], shape, p=[0.4, 0.35, 0.25])
        room = exact(rng.integers(1, reach + 1, shape)) * (side == "room")
        lower = np.where(side[0] == "open", -INF, values - room[0])
        upper = np.where(side[1] == "open", INF, values + room[1])
        weights = rng.integers(0, 10, shape) * (side == "binds")
        return lower, upper, exact(weights[0] - weights[1])

    def add_row(self, row, lower, upper):
        self.A, self.y = np.vstack([self.A, row]), np.append(self.y, 0)
        self.row_lower = np.append(self.row_lower, lower)
        self.row_upper = np.append(self.row_upper, upper)

    def optimal(self):
        c = self.y @ self.A + self.d + self.costs
        return self._finished(c, "optimal", c @ self.x)

    def infeasible(self):
        """Some of the multipliers bound a sum from below, and a new row asks for less."""
        rng = self.rng
        y, d = (v * (rng.random(len(v)) < rng.uniform(0.05, 0.5)) for v in (self.y, self.d))
        row = y @ self.A + d
        self.add_row(row, -INF, row @ self.x - Fraction(1, int(rng.choice([1, 1, 10, 100]))))
        return self._finished(self._any_costs(), "infeasible")

    def unbounded(self):
        """One column is changed so that the ray keeps most rows, and what it meets is opened."""
        rng, (m, n) = self.rng, self.A.shape
        ray, j = exact(rng.integers(-3, 4, n) * (rng.random(n) < 0.2)), rng.integers(n)
        ray[j] = 1
        change = -(self.A @ ray) * (rng.random(m) < 0.7)
        self.A[:, j] += change
        self.row_lower, self.row_upper = (
            ends + change * self.x[j] for ends in (self.row_lower, self.row_upper)
        )
        drift, c = self.A @ ray, self._any_costs()
        self.lower[ray < 0], self.row_lower[drift < 0] = -INF, -INF
        self.upper[ray > 0], self.row_upper[drift > 0] = INF, INF
        c[j] -= c @ ray + 1
        return self._finished(c, "unbounded")

    def _any_costs(self):
        return exact(self.rng.integers(-9, 10, len(self.x)))

    def _finished(self, c, status, optimum=None):
        sign = int(self.rng.choice([1, -1]))
        data = sign * c, self.A, self.row_lower, self.row_upper, self.lower, self.upper
        sense = "min" if sign > 0 else "max"
        model = Model(*map(as_floats, data), integer=self.integer, sense=sense)
        return Planted(model, status, None if optimum is None else sign * Fraction(optimum))


def exact(whole):
    return np.asarray(whole).astype(int).astype(object)


def as_floats(values):
    floats = values.astype(float)
    pairs = zip(values[values != 0].tolist(), floats[values != 0].tolist(), strict=True)
    assert all(abs(near) == INF or Fraction(repr(near)) == true for true, near in pairs)
    return floats


def powers_of_ten(exponents):
    return np.vectorize(lambda k: Fraction(10) ** int(k), otypes=[object])(exponents)


def digits(rng, m, n, length):
    """Return rows with about `length` entries of one digit."""
    A = rng.integers(1, 10, (m, n)) * rng.choice([-1, 1], (m, n))
    return exact(A * (rng.random((m, n)) < length / n))


def shape(rng):
    n = rng.integers(40, 151)
    return rng.integers(n // 4, n), n


def some_integers(rng, n):
    """One model in four has a few."""
    return rng.random(n) < 0.1 * (rng.random() < 0.25)


def dependent(rng):
    """Rows that differ from a sum of others only in their fourth to eighth digit."""
    m, n = shape(rng)
    A, is_copy = digits(rng, m, n, rng.integers(4, 16)), rng.random(m) < rng.uniform(0.1, 0.5)
    is_copy[:3], has_decimals = False, rng.random() < 0.3
    for i in np.flatnonzero(is_copy):
        sources = rng.choice(np.flatnonzero(~is_copy), rng.integers(1, 4), replace=False)
        scale = 10 ** int(rng.integers(3, 8))
        A[i] = scale * A[sources].sum(axis=0) + np.sign(digits(rng, 1, n, 3)[0])
        A[i] *= Fraction(1, scale) if has_decimals else 1
    return Draft(rng, A, some_integers(rng, n))


def magnitudes(rng):
    """Entries whose span of up to 1e9 no scaling removes."""
    (m, n), span = shape(rng), rng.integers(2, 5)
    A = digits(rng, m, n, rng.integers(3, 10))
    A[A != 0] *= powers_of_ten(rng.integers(-span, span + 1, np.count_nonzero(A)))
    return Draft(rng, A, some_integers(rng, n))


def big_m(rng):
    """Entries near 1e6 on integers that range over up to 20,000, and demands that need a switch.

    Each demand is best served by one flow, which the relaxation gets without its fixed cost.
    """
    m, n = shape(rng)
    A = digits(rng, m // 2, n, rng.integers(3, 6))
    A += np.sign(A) * 10**6 * (rng.random(A.shape) < 0.2)
    draft = Draft(rng, A, rng.random(n) < 0.4, reach=rng.choice([3, 10, 20_000]))
    x, activity = draft.x, A @ draft.x
    for flows, switches in rng.permutation(n)[: 6 * rng.integers(1, 6)].reshape(-1, 2, 3):
        demand, unit, fixed = (
            int(rng.integers(1, 10)),
            *exact(rng.integers(1, [[9], [900]], (2, 3))),
        )
        is_best = exact(np.arange(3) == np.argmin(unit * demand + fixed))
        for columns, value, upper, cost in ((flows, demand, INF, unit), (switches, 1, 1, fixed)):
            x[columns], draft.costs[columns], draft.d[columns] = is_best * value, cost, 0
            draft.lower[columns], draft.upper[columns] = 0, upper
        draft.integer[switches] = True
        draft.add_row(exact(np.isin(np.arange(n), flows)), demand, INF)
        for flow, switch in zip(flows, switches, strict=True):
            row = exact(np.arange(n) == flow)
            row[switch] = -(10 ** int(rng.integers(4, 10)))
            draft.add_row(row, -INF, 0)
    for ends in (draft.row_lower, draft.row_upper):
        ends[: len(A)] += A @ x - activity
    return draft


FAMILIES = (dependent, magnitudes, big_m)
VERDICTS = (Draft.optimal, Draft.infeasible, Draft.optimal, Draft.unbounded)


def planted(seed):
    """The seeds take the families and the verdicts in turn."""
    draft = FAMILIES[seed % len(FAMILIES)](np.random.default_rng(seed))
    return VERDICTS[seed % len(VERDICTS)](draft)


def outcomes(seed):
    """Yield the true status and the judgement of each way to solve the model."""
    model, status, optimum = planted(seed)
    other = {"presolve": False} if seed % 5 < 3 else {"interior": "always"}
    for way in ({}, other):
        yield status, judged(model, solve(model, time_limit=10, **way), status, optimum)


if __name__ == "__main__":
    sys.exit(tally(outcomes, *map(int, sys.argv[1:]), undecided_share=UNDECIDED_SHARE))
