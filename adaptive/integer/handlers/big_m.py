"""Conditions as rows on binaries, wherever the model's own bounds imply a moderate big M."""

import math
from decimal import ROUND_CEILING, Context
from itertools import count

import numpy as np
from scipy.sparse import coo_array

from adaptive.core.limits import Limits
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.integer._domain import Domain
from adaptive.integer.handlers.branching import Unlinked
from adaptive.integer.handlers.disjunctions import Disjunctions
from adaptive.lp.edits import with_added_columns, with_added_rows
from adaptive.sparse._safe import roundings

_LEAST, _MOST = 1e-3, 1e6  # of a binary's coefficient; beyond them branching is the safer way
_UPWARDS = Context(prec=6, rounding=ROUND_CEILING)

Terms = dict[int, float]


class BigM:
    """A formulation: `model` has rows for the conditions with an M, and `unlinked` the others.

    It keeps every plan whose objective, which is to be minimised, is at most `objective`.
    """

    def __init__(
        self, relaxed: Model, disjunctions: Disjunctions, objective: float, limits: Limits
    ) -> None:
        self.objective = objective
        self._disjunctions, self._stated = disjunctions, disjunctions.model
        self._new_columns = count(relaxed.shape[1])
        self._rows: list[tuple[Terms, float, float]] = []
        # The first new column for a set, a semi-continuous column, or a binary's negation.
        self._windows: dict[int, int] = {}
        self._switches: dict[int, int] = {}
        self._negations: dict[int, int] = {}
        self._slacks: list[tuple[int, int, int]] = []  # each with its binary and that one's value
        self._lower, self._upper = _implied_bounds(relaxed, objective)
        self._by_rows = relaxed.A.tocsr()
        self._check_time = limits.check_time
        sets = [each for k, each in enumerate(disjunctions.sets) if not self._link_set(k)]
        semis = [j for j in disjunctions.semis.tolist() if not self._link_semi(j)]
        for each in self._stated.indicators:
            self._link_row(*each)
        self.unlinked = Unlinked(self._stated, sets, semis, self._slacks)
        self.model = self._with_links(relaxed)

    def extended(self, x: Floats) -> Floats:
        """Return a plan with values for the new binaries, and with the slacks at zero."""
        longer = np.concatenate([x, np.zeros(self.model.shape[1] - len(x))])
        for k, first in self._windows.items():
            longer[first + self._disjunctions.window(k, x)] = 1.0
        longer[list(self._switches.values())] = x[list(self._switches)] != 0
        longer[list(self._negations.values())] = 1 - x[list(self._negations)]
        return longer

    def _link_set(self, k: int) -> bool:
        """One binary stands for each window of neighbours, and one window at most is open."""
        self._check_time()
        kind, members, *_ = self._disjunctions.sets[k]
        if not all(map(self._is_moderate, members)):
            return False
        windows = [next(self._new_columns) for _ in range(len(members) - kind + 1)]
        self._windows[k] = windows[0]
        self._rows.append((dict.fromkeys(windows, 1.0), -math.inf, 1.0))
        for place, j in enumerate(members):
            self._zero_unless(j, windows[max(place - kind + 1, 0) : place + 1])
        return True

    def _link_semi(self, j: int) -> bool:
        way = 1.0 if self._stated.lower[j] > 0 else -1.0
        least = min(way * self._stated.lower[j], way * self._stated.upper[j])
        if not (self._is_moderate(j) and _LEAST <= least <= _MOST):
            return False
        switch = self._switches[j] = next(self._new_columns)
        self._zero_unless(j, [switch])
        self._rows.append(({j: way, switch: -least}, 0.0, math.inf))
        return True

    def _link_row(self, i: int, binary: int, value: int) -> None:
        """The M multiplies a binary that is 0 where the row holds, so the limit is not rounded.

        A limit with no M gets a slack column instead.
        """
        self._check_time()
        entries = slice(*self._by_rows.indptr[i : i + 2])
        columns, values = self._by_rows.indices[entries], self._by_rows.data[entries]
        is_own = value == 0 and binary in columns
        for a, most in (values, self._stated.row_upper[i]), (-values, -self._stated.row_lower[i]):
            if most == math.inf or (excess := self._excess(columns, a, most)) <= 0:
                continue
            terms = dict(zip(columns.tolist(), a.tolist(), strict=True))
            if is_own or not excess <= _MOST:
                self._slacks.append((slack := next(self._new_columns), binary, value))
                terms[slack] = -1.0
            else:
                terms[self._negation(binary) if value else binary] = -_rounded_up(excess)
            self._rows.append((terms, -math.inf, most))

    def _excess(self, columns: np.ndarray, a: Floats, most: float) -> float:
        """Return by how much a'x can exceed `most`, widened by the error of that sum."""
        ends = np.where(a > 0, self._upper[columns], self._lower[columns])
        terms, factors = np.append(a * ends, -most), np.concatenate([a, ends, [most]])
        size = np.abs(terms).sum(keepdims=True)
        is_exact = size[0] < 2.0**53 and (factors == np.round(factors)).all()
        error = 0.0 if is_exact else roundings(size, np.array([len(terms)], np.int32))[0]
        return float(terms.sum() + error)

    def _negation(self, binary: int) -> int:
        if binary not in self._negations:
            self._negations[binary] = next(self._new_columns)
            self._rows.append(({binary: 1.0, self._negations[binary]: 1.0}, 1.0, 1.0))
        return self._negations[binary]

    def _is_moderate(self, j: int) -> bool:
        return bool(max(-self._lower[j], self._upper[j]) <= _MOST)

    def _zero_unless(self, j: int, binaries: list[int]) -> None:
        """A side of zero that the column's own bounds close needs no row."""
        own = self._stated.lower[j], self._stated.upper[j]
        for way, reach in ((1.0, self._upper[j]), (-1.0, -self._lower[j])):
            if max(way * own[0], way * own[1]) > 0:
                terms = {j: way} | dict.fromkeys(binaries, -_rounded_up(reach))
                self._rows.append((terms, -math.inf, 0.0))

    def _with_links(self, relaxed: Model) -> Model:
        if not self._rows:
            return relaxed
        n = next(self._new_columns)
        is_binary = ~np.isin(np.arange(len(relaxed.c), n), [slack for slack, *_ in self._slacks])
        upper = np.where(is_binary, 1.0, np.inf)
        wider = with_added_columns(relaxed, np.zeros(len(upper)), None, 0.0, upper, is_binary, None)
        rows, *limits = zip(*self._rows, strict=True)
        entries = ((a, i, j) for i, terms in enumerate(rows) for j, a in terms.items())
        values, *places = zip(*entries, strict=True)
        A = coo_array((values, places), (len(rows), n))
        return with_added_rows(wider, A, limits[0], limits[1], None)


def _implied_bounds(relaxed: Model, objective: float) -> tuple[Floats, Floats]:
    """Return the bounds that propagation proves for the plans with at most this objective."""
    if objective < math.inf:
        room = 1e-6 * max(1.0, abs(objective), abs(relaxed.constant))
        most = objective - relaxed.constant + room
        relaxed = with_added_rows(relaxed, relaxed.c[None], -math.inf, most, None)
    domain = Domain(relaxed)
    if not domain.propagate():  # the search will find that there is no plan, and check it
        return relaxed.lower, relaxed.upper
    lower, upper = domain.bounds()
    return lower.copy(), upper.copy()


def _rounded_up(reach: float) -> float:
    return float(_UPWARDS.create_decimal(repr(max(float(reach), _LEAST))))
