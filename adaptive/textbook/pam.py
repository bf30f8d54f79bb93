"""The two halves of an iteration of the Pivot Adaptive Method.

After Belahcene, Marthon and Aidene (2018), with -|α0| as the first slope, where they print α0.
The treatment of zero gains and the cautious step are ours.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from adaptive.textbook.arithmetic import Array, Number, distance, is_finite, magnitude
from adaptive.textbook.tableau import Tableau


@dataclass(frozen=True, eq=False)
class PrimalStep:
    d: Array
    thetas: dict[int, Number]  # by support column
    limit: Number  # on θ, from the columns of N
    theta: Number
    blocking: int | None  # the support column that stops the step


class Breakpoint(NamedTuple):
    column: int
    sigma: Number
    jump: Number
    far: Number  # the bound that the gain points at once its sign has changed


@dataclass(frozen=True, eq=False)
class DualStep:
    long: bool
    leaving: int
    alpha: Number
    t: Array
    breakpoints: list[Breakpoint]  # by σ
    slopes: list[Number]  # s_0 to s_q
    entering: Breakpoint


def primal_step(tableau: Tableau) -> PrimalStep:
    """Move x towards χ by θ = min(1, min θ_j). F gains θβ, and β becomes (1 - θ)β.

    A column with no gain keeps its last target: choosing a bound afresh can go on for ever.
    """
    gaining, bounds = tableau.pointed_at()
    tableau.chi[gaining] = bounds
    tableau.chi[tableau.support] = tableau.x[tableau.support]
    d = tableau.direction(tableau.chi - tableau.x)
    tableau.chi[tableau.support] += d[tableau.support]
    one = tableau.form.arithmetic.number(1)
    thetas = {j: tableau.room(j, d[j]) for j in tableau.support}
    overshooting = {j: theta for j, theta in thetas.items() if theta < one}
    if not overshooting:
        tableau.x = np.clip(tableau.chi, tableau.form.lower, tableau.form.upper)
        return PrimalStep(d, thetas, one, one, None)
    blocking = tableau.first_to_block(overshooting, d, cautious=False)
    tableau.move(thetas[blocking], d, blocking)
    return PrimalStep(d, thetas, one, thetas[blocking], blocking)


def dual_step(tableau: Tableau, primal: PrimalStep, long: bool, cautious: bool) -> DualStep | None:
    """Change the support: δ ← δ - σt, with t = -sign(α0) · the leaving column's row of Γ.

    α0 is the amount by which the leaving column's target overshoots its bound: (1 - θ)d for the
    blocking column. A cautious step is Bland's rule for the dual simplex method, so it cannot
    cycle: a short one, on the first column that overshoots. Only rounding can leave no breakpoint.
    """
    assert primal.blocking is not None
    leaving = primal.blocking
    if cautious:
        leaving = min(j for j, theta in primal.thetas.items() if theta < 1)
    bound = tableau.bound_towards(leaving, primal.d[leaving])
    alpha = (1 - primal.thetas[leaving]) * primal.d[leaving]
    t = tableau.gamma[tableau.support.index(leaving)] * (-1 if alpha > 0 else 1)
    points = _breakpoints(tableau, t, leaving, cautious)
    if not points:
        return None
    long = long and not cautious
    slopes = _slopes(alpha, points if long else points[:1])
    *passed, entering = points[: len(slopes) - 1]
    for point in passed:
        tableau.chi[point.column] = point.far
    tableau.chi[leaving] = bound
    tableau.exchange(leaving, entering.column)
    return DualStep(long, leaving, alpha, t, points, slopes, entering)


def _breakpoints(tableau: Tableau, t: Array, leaving: int, cautious: bool) -> list[Breakpoint]:
    """Return where gains change sign: at σ_j = δ_j/t_j the slope jumps by |t_j|·|far_j - χ_j|."""
    points = []
    for j in np.flatnonzero(t).tolist():
        gain, far = tableau.delta[j], tableau.bound_towards(j, -t[j])
        if j != leaving and ((gain > 0) == (t[j] > 0) if gain else tableau.chi[j] != far):
            width = distance(far, tableau.chi[j])
            jump = abs(t[j]) * width if is_finite(width) else width
            points.append(Breakpoint(j, gain / t[j], jump, far))
    # Ties go to the smallest index; in floats to the largest pivot, which rounds least.
    by_index = tableau.form.arithmetic.exact or cautious
    return sorted(points, key=lambda p: (p.sigma, p.column if by_index else -abs(t[p.column])))


def _slopes(alpha: Number, points: list[Breakpoint]) -> list[Number]:
    """Return the slopes of β, s_0 = -|α0| and s_k = s_(k-1) + jump_k, until one is not negative."""
    slopes = [-magnitude(alpha)]
    for point in points:
        slopes.append(slopes[-1] + point.jump if is_finite(point.jump) else point.jump)
        if slopes[-1] >= 0:
            break
    return slopes
