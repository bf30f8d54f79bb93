"""A plan and a support, with Γ and δ kept up to date by pivoting."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from adaptive.textbook.arithmetic import Array, Number, distance, finite, magnitude
from adaptive.textbook.form import Form

_HAIR = 1e-9


class SingularSupport(Exception):
    """The column at `position` is a combination of those before it."""

    def __init__(self, position: int) -> None:
        super().__init__(position)
        self.position = position


class Tableau:
    """Holds [Γ | A_B⁻¹] with Γ = A_B⁻¹A, and the gains δ = c - Γ'c_B."""

    def __init__(
        self,
        form: Form,
        x: Array,
        support: Sequence[int],
        check_time: Callable[[], None] = lambda: None,
    ) -> None:
        self.form = form
        self.check_time = check_time  # may stop a pivot, which then changes nothing
        self.x = x
        self.chi = x.copy()  # on N; it is state, because a zero gain points at no bound
        self.support = list(support)
        self._factor()

    @property
    def gamma(self) -> Array:
        return self._table[:, : len(self.x)]

    def potentials(self) -> Array:
        """u = A_B⁻ᵀc_B"""
        inverse = self._table[:, len(self.x) :]
        return self.form.arithmetic.times(inverse.T, self.form.c[self.support])

    def objective(self) -> Number:
        return self.form.arithmetic.inner(self.form.c, self.x) + self.form.constant

    def pointed_at(self) -> tuple[Array, Array]:
        """Return the columns with a gain, and the bound that each gain points at."""
        gaining = np.flatnonzero(self.delta)
        rises = self.delta[gaining] > 0
        return gaining, np.where(rises, self.form.upper[gaining], self.form.lower[gaining])

    def beta(self) -> Number:
        """β = Σ_{δ_j>0} δ_j(upper_j - x_j) + Σ_{δ_j<0} δ_j(lower_j - x_j) >= optimum - F."""
        gaining, bounds = self.pointed_at()
        if not finite(bounds).all():
            return math.inf
        return self.form.arithmetic.inner(self.delta[gaining], bounds - self.x[gaining])

    def direction(self, moves: Array) -> Array:
        """Complete d_N, given with zeros on B, by d_B = -Γ_N d_N."""
        d = moves.copy()
        d[self.support] = -self.form.arithmetic.times(self.gamma, moves)
        return d

    def bound_towards(self, j: int, change: Number) -> Number:
        bound: Number = self.form.upper[j] if change > 0 else self.form.lower[j]
        return bound

    def room(self, j: int, change: Number) -> Number:
        """θ_j = (upper_j - x_j)/d_j if d_j > 0, (lower_j - x_j)/d_j if d_j < 0, else infinite."""
        gap = distance(self.bound_towards(j, change), self.x[j]) if change else math.inf
        return gap if gap == math.inf else gap / magnitude(change)

    def first_to_block(self, thetas: dict[int, Number], d: Array, cautious: bool) -> int:
        """Return the column of least θ_j; of equals, the first.

        In floats, as in Harris's test, a column may pass its bound by a hair for the sake of a
        larger pivot.
        """
        if self.form.arithmetic.exact or cautious:
            return min(thetas, key=lambda j: (thetas[j], j))
        reach = min((thetas[j] + _HAIR / abs(d[j]) for j in thetas if d[j]), default=math.inf)
        return max(thetas, key=lambda j: (thetas[j] <= reach, abs(d[j])))

    def move(self, theta: Number, d: Array, blocking: int | None) -> None:
        """x ← x + θd. The blocking column lands on its bound, whatever the rounding."""
        x = self.x + theta * d
        if blocking is not None:
            x[blocking] = self.bound_towards(blocking, d[blocking])
        self.x = self._within_bounds(x)

    def exchange(self, leaving: int, entering: int) -> None:
        """Pivot Γ and δ, and give the entering column the leaving one's position."""
        arithmetic, r = self.form.arithmetic, self.support.index(leaving)
        self._pivot(self._table, r, entering)
        self.delta: Array = arithmetic.minus(self.delta, self.delta[entering] * self.gamma[r])
        self.support[r] = entering

    def refresh(self) -> None:
        """Recompute Γ, δ and x_B from the data, which rids floats of their gathered rounding."""
        self._factor()
        residual = self.form.b - (self.form.A * self.x).sum(axis=1)
        x = self.x.copy()
        x[self.support] += (self._table[:, len(x) :] * residual).sum(axis=1)
        self.x = self._within_bounds(x)

    def _within_bounds(self, x: Array) -> Array:
        return x if self.form.arithmetic.exact else np.clip(x, self.form.lower, self.form.upper)

    def _factor(self) -> None:
        """Gauss-Jordan elimination of [A | I] on the support's columns, with row exchanges."""
        form, arithmetic = self.form, self.form.arithmetic
        identity = arithmetic.zeros(len(form.b), len(form.b))
        np.fill_diagonal(identity, arithmetic.number(1))
        table = np.hstack([form.A, identity])
        for r, j in enumerate(self.support):
            largest = r + int(np.abs(table[r:, j]).argmax())
            if not table[largest, j]:
                raise SingularSupport(r)
            table[[r, largest]] = table[[largest, r]]
            self._pivot(table, r, j)
        self._table = table
        self.delta = arithmetic.minus(form.c, arithmetic.times(self.gamma.T, form.c[self.support]))

    def _pivot(self, table: Array, r: int, j: int) -> None:
        """Turn column j into e_r by row operations. In fractions that can take seconds."""
        arithmetic, columns = self.form.arithmetic, np.flatnonzero(table[r])
        top = table[r, columns] / table[r, j] if table[r, j] != 1 else table[r, columns]
        rows = np.flatnonzero(table[:, j])
        rows = rows[rows != r]
        block = table[np.ix_(rows, columns)]
        self.check_time()
        for part in range(len(rows)) if arithmetic.exact else [slice(None)]:
            block[part] = arithmetic.minus(
                block[part], np.multiply.outer(table[rows[part], j], top)
            )
            self.check_time()
        table[np.ix_(rows, columns)], table[r, columns] = block, top
