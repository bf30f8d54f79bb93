"""Missing bounds derived from the rows, and duals that do without them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from adaptive.textbook.arithmetic import Array, Number, finite, is_finite
from adaptive.textbook.form import Form


class Derived(NamedTuple):
    column: int
    side: Literal["lower", "upper"]
    row: int
    value: Number


def with_derived_bounds(
    form: Form, check_time: Callable[[], None] = lambda: None
) -> tuple[Form, list[Derived]]:
    """Fill in every missing bound that a row implies. Each rests only on those before it."""
    form = replace(form, lower=form.lower.copy(), upper=form.upper.copy())
    derived: list[Derived] = []
    rows = list(range(len(form.rows)))
    while found := _tightest(form, rows, check_time):
        for j, side, _, value in found:
            # Bounds that would cross are left touching; phase 1 then finds the contradiction.
            getattr(form, side)[j] = min(max(value, form.lower[j]), form.upper[j])
        derived += found
        rows = np.unique(np.nonzero(form.A[:, [bound.column for bound in found]])[0]).tolist()
    return form, derived


def without_derived_bounds(form: Form, derived: Sequence[Derived], u: Array, delta: Array) -> Array:
    """Return potentials whose gains point at no derived bound, and whose bound is no worse.

    Such a gain δ_j moves to the row i that implied the bound: u_i += δ_j / a_ij.
    """
    u = u.copy()
    for j, side, i, _ in reversed(derived):
        if delta[j] > 0 if side == "upper" else delta[j] < 0:
            share = delta[j] / form.A[i, j]
            u[[i]] = form.arithmetic.minus(u[[i]], np.array([-share]))
            delta = form.arithmetic.minus(delta, share * form.A[i])
    return u


def _tightest(form: Form, rows: list[int], check_time: Callable[[], None]) -> list[Derived]:
    best: dict[tuple[int, str], Derived] = {}
    for i in rows:
        check_time()
        for bound in (*_implied(form, i, 1), *_implied(form, i, -1)):
            known = best.setdefault((bound.column, bound.side), bound)
            if bound.value < known.value if bound.side == "upper" else bound.value > known.value:
                best[bound.column, bound.side] = bound
    return list(best.values())


def _implied(form: Form, i: int, sign: int) -> Iterator[Derived]:
    """Yield the missing bounds that a_j x_j <= b - Σ_{k≠j} min a_k x_k gives, for sign · row i."""
    columns = np.flatnonzero(form.A[i])
    a = sign * form.A[i, columns]
    ends = np.where(a > 0, form.lower[columns], form.upper[columns])
    known = finite(ends)
    if (~known).sum() > 1:
        return
    room = sign * form.b[i] - form.arithmetic.inner(a[known], ends[known])
    for k in np.flatnonzero(known if known.all() else ~known):
        j = int(columns[k])
        value = room / a[k] + (ends[k] if known[k] else 0)
        side: Literal["lower", "upper"] = "upper" if a[k] > 0 else "lower"
        if is_finite(value) and not is_finite(getattr(form, side)[j]):
            yield Derived(j, side, i, value)
