"""A support's exact χ and δ."""

from collections.abc import Callable, Sequence

import numpy as np
from flint import fmpq

from adaptive.core.caching import cached_property
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Flags, Places
from adaptive.core.support import AT_LOWER, AT_UPPER, IN_SUPPORT
from adaptive.exact.factors import Factors, Singular, dot
from adaptive.exact.form import ZERO, ExactForm, Sparse, over_one_denominator, timed

AT_ZERO = 3  # a further place, for a column that rests between its bounds and not at a far one


class Vertex:
    """`places` is by column of the form. See `Factors` for `is_regular`.

    `like` is a vertex of a form with the same columns. What still holds of it is taken over.
    """

    def __init__(
        self,
        form: ExactForm,
        places: Places,
        is_regular: bool,
        check_time: Callable[[], None],
        like: "Vertex | None" = None,
    ) -> None:
        self.form = form
        self.places = places
        self._check_time = check_time
        self.support: list[int] = np.flatnonzero(places == IN_SUPPORT).tolist()
        like = like if like and like.support == self.support else None
        columns = [form.columns[j] for j in self.support]
        self.factors: Factors = like.factors if like else Factors(columns, is_regular, check_time)
        if like and like.form.cost is form.cost:
            self.true_prices = like.true_prices
        self.chi: list[fmpq] = [self._target(j, place) for j, place in enumerate(places.tolist())]
        # Only the targets that have moved add to the right side.
        moves = self.chi
        if like:
            moves = [new - old for new, old in zip(self.chi, like.chi, strict=True)]
            for j in self.support:
                moves[j], self.chi[j] = ZERO, like.chi[j]
        if any(moves):
            side = dict(enumerate(form.times(moves, check_time)))
            for j, value in zip(self.support, self.factors.solve(side), strict=True):
                self.chi[j] -= value

    @cached_property
    def violations(self) -> Sparse:
        """By column, the change that would bring χ back to its bound."""
        found = {}
        for j in self.support:
            lower, upper, value = self.form.lower[j], self.form.upper[j], self.chi[j]
            if lower is not None and value < lower:
                found[j] = lower - value
            elif upper is not None and value > upper:
                found[j] = upper - value
        return found

    @cached_property
    def true_prices(self) -> tuple[list[fmpq], list[fmpq]]:
        return self.prices(self.form.cost)

    def prices(self, cost: Sequence[fmpq]) -> tuple[list[fmpq], list[fmpq]]:
        """Return u and δ = cost - A'u. δ is computed on the support too, which tests the solve."""
        u = self.factors.solve_transposed({r: cost[j] for r, j in enumerate(self.support)})
        tops, below = over_one_denominator(u, self._check_time)
        columns = timed(zip(cost, self.form.columns, strict=True), self._check_time)
        gains = [(c * below - dot(column, tops)) / below for c, column in columns]
        if any(gains[j] for j in self.support):
            raise ArithmeticError("an exact solve has left a residual")
        return u, gains

    def usable(self, gains: Sequence[fmpq]) -> Sparse:
        """Return the gains that point where their columns can move."""
        lower, upper = self.form.lower, self.form.upper
        ends = ((j, upper[j] if gain > 0 else lower[j]) for j, gain in enumerate(gains) if gain)
        return {j: gains[j] for j, end in ends if end is None or end != self.chi[j]}

    def _target(self, j: int, place: int) -> fmpq:
        ends = [self.form.lower[j], self.form.upper[j]][:: -1 if place == AT_UPPER else 1]
        is_zero = place in (IN_SUPPORT, AT_ZERO)
        return ZERO if is_zero else next((e for e in ends if e is not None), ZERO)


def near_zero(form: ExactForm, places: Places, stays: Flags) -> Places:
    """Move the columns at far bounds, but for those that stay, to their values nearest zero."""
    places = places.copy()
    for j in np.flatnonzero((places != IN_SUPPORT) & ~stays).tolist():
        lower, upper = form.lower[j], form.upper[j]
        end = upper if lower is None or (places[j] == AT_UPPER and upper is not None) else lower
        if end is not None and abs(end) >= int(FAR):
            places[j] = place_nearest_zero(form, j)
    return places


def place_nearest_zero(form: ExactForm, j: int) -> int:
    lower, upper = form.lower[j], form.upper[j]
    if lower is not None and lower >= 0:
        return AT_LOWER
    return AT_UPPER if upper is not None and upper <= 0 else AT_ZERO


def regular_vertex(form: ExactForm, places: Places, check_time: Callable[[], None]) -> Vertex:
    """A support that is regular in floats may be singular in fact; activities then stand in."""
    try:
        return Vertex(form, places, False, check_time)
    except Singular as singular:
        mended = places.copy()
        mended[np.flatnonzero(places == IN_SUPPORT)[singular.positions]] = AT_LOWER
        mended[form.n :][singular.rows] = IN_SUPPORT
    return Vertex(form, mended, True, check_time)
