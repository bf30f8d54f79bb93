"""An oracle in rational arithmetic, which shares no code with the solvers.

A float counts as its shortest decimal. LPs go to a dense two-phase simplex method with Bland's
rule, and integer columns are enumerated.
"""

import itertools
import math
from fractions import Fraction

import numpy as np
from flint import fmpq


def rational(value):
    """None stands for an infinity."""
    return fmpq(*Fraction(repr(float(value))).as_integer_ratio()) if math.isfinite(value) else None


def rationals(values):
    return [rational(value) for value in values]


def dot(a, b):
    return sum((p * q for p, q in zip(a, b, strict=True) if p), fmpq(0))


def true_verdict(model, box=None):
    """Return the status and the optimum. Every plan's integers lie in `box`, or else the bounds."""
    sign, whole = 1 if model.sense == "min" else -1, model.integer
    dense = model.A.toarray()
    A, W = ([rationals(row) for row in dense[:, part]] for part in (~whole, whole))
    c, w = (rationals(sign * model.c[part]) for part in (~whole, whole))
    limits = list(zip(rationals(model.row_lower), rationals(model.row_upper), strict=True))
    bounds = list(zip(rationals(model.lower[~whole]), rationals(model.upper[~whole]), strict=True))
    best = None
    for point in _whole_points(model, box):
        shifts = [dot(row, point) for row in W]
        shifted = [
            tuple(None if end is None else end - shift for end in ends)
            for ends, shift in zip(limits, shifts, strict=True)
        ]
        status, value = _minimum(c, A, shifted, bounds)
        if status == "unbounded":
            return status, None
        if status == "optimal" and (best is None or value + dot(w, point) < best):
            best = value + dot(w, point)
    if best is None:
        return "infeasible", None
    best = sign * best + rational(model.constant)
    return "optimal", Fraction(int(best.p), int(best.q))


def _whole_points(model, box):
    """Points that miss a row of integers by far more than floats can err are left out."""
    whole = model.integer
    lower, upper = (side[whole] for side in box or (model.lower, model.upper))
    ranges = map(range, map(math.ceil, lower), map(math.floor, upper + 1))
    points = list(itertools.product(*ranges))
    grid = np.array(points, float).reshape(len(points), whole.sum())
    dense = model.A.toarray()
    pure = ~dense[:, ~whole].any(axis=1)
    A = dense[pure][:, whole]
    activity, slack = grid @ A.T, 1e-12 * (np.abs(grid) @ np.abs(A.T))
    near = (activity + slack >= model.row_lower[pure]) & (activity - slack <= model.row_upper[pure])
    return itertools.compress(points, near.all(axis=1))


def _minimum(c, A, limits, bounds):
    """Write x as a corner plus steps z >= 0, and each limit as a row a'z <= b."""
    if not c:
        holds = all((low is None or low <= 0) and (up is None or up >= 0) for low, up in limits)
        return ("optimal", fmpq(0)) if holds else ("infeasible", None)
    corner = [next((end for end in ends if end is not None), fmpq(0)) for ends in bounds]
    steps = [(j, 1) for j, (low, up) in enumerate(bounds) if low is not None or up is None]
    steps += [(j, -1) for j, (low, _) in enumerate(bounds) if low is None]
    rows = [
        [fmpq(k == j) for k, _ in steps] + [up - low]
        for j, (low, up) in enumerate(bounds)
        if low is not None and up is not None
    ]
    for row, ends in zip(A, limits, strict=True):
        for side, end in zip((-1, 1), ends, strict=True):
            if end is not None:
                rows.append(
                    [side * s * row[j] for j, s in steps] + [side * (end - dot(row, corner))]
                )
    status, value = _simplex([s * c[j] for j, s in steps], rows)
    return status, None if value is None else value + dot(c, corner)


def _simplex(cost, rows):
    """Minimise cost'z over z >= 0 and the rows, on a condensed tableau with the costs last."""
    m, n = len(rows), len(cost)
    table = [*rows, [*cost, fmpq(0)]]
    outside, inside = list(range(n)), list(range(n, n + m))

    def pivot(r, k):
        inverse = 1 / table[r][k]
        table[r][k] = fmpq(1)
        table[r] = top = [entry * inverse for entry in table[r]]
        for i, row in enumerate(table):
            if i != r and (factor := row[k]):
                row[k] = fmpq(0)
                table[i] = [a - factor * b if b else a for a, b in zip(row, top, strict=True)]
        outside[k], inside[r] = inside[r], outside[k]

    # With no costs every basis is dual feasible, so dual steps find a plan.
    while broken := [r for r in range(m) if table[r][n] < 0]:
        r = min(broken, key=inside.__getitem__)
        helpful = [k for k in range(n) if table[r][k] < 0]
        if not helpful:
            return "infeasible", None
        pivot(r, min(helpful, key=outside.__getitem__))
    while gaining := [k for k in range(n) if table[m][k] < 0]:
        k = min(gaining, key=outside.__getitem__)
        blocks = [(table[r][n] / table[r][k], inside[r], r) for r in range(m) if table[r][k] > 0]
        if not blocks:
            return "unbounded", None
        pivot(min(blocks)[2], k)
    return "optimal", -table[m][n]
