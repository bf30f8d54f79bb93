"""Seeded models that trouble an interior-point method, or the engine."""

import numpy as np
from helpers import INF, assert_plan
from scipy import sparse

from adaptive import Model

KINDS = (
    *("plain", "free columns", "dense columns", "dense rows", "dependent rows", "fixed columns"),
    *("free rows", "ranges", "tall", "no rows", "no columns", "no bounds", "zero costs"),
    *("bad scaling", "degenerate", "no interior", "infeasible", "unbounded"),
)
_SHAPES = {"dense columns": (80, 100), "dense rows": (80, 100), "tall": (60, 8)}
_SHAPES |= {"no rows": (0, 6), "no columns": (6, 0)}


def troubled(kind, seed):
    """A model in small integers, built around an optimal plan and its duals."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    m, n = _SHAPES.get(kind, (14, 20))
    A = rng.integers(-4, 5, (m, n)) * (rng.random((m, n)) < 4 / max(min(m, n), 1))
    if kind == "dense columns":
        A[:, :2] = rng.integers(1, 5, (m, 2))
    elif kind == "dense rows":
        A[:2] = rng.integers(1, 5, (2, n))
    elif kind == "dependent rows":
        A[:4] = rng.integers(-1, 2, (4, m - 4)) @ A[4:]
    # The shares of free, lower, upper, boxed and fixed ranges.
    columns = {"free columns": (6, 2, 1, 1, 0), "fixed columns": (0, 2, 1, 2, 5)}
    rows = {"free rows": (5, 2, 2, 0, 1), "ranges": (0, 0, 0, 1, 0)}
    rows["dependent rows"] = 0, 0, 0, 0, 1
    columns["no bounds"], rows["no bounds"] = (1, 0, 0, 0, 0), (seed % 2, 0, 0, 0, 1)
    x, tight = rng.integers(-3, 4, n), 0.9 if kind == "degenerate" else 0.5
    lower, upper, reduced = _around(rng, x, columns.get(kind, (0, 5, 1, 4, 0)), tight)
    row_lower, row_upper, duals = _around(rng, A @ x, rows.get(kind, (0, 3, 3, 1, 3)), tight)
    c = (A.T @ duals + reduced) * (kind != "zero costs")
    if kind in ("no interior", "infeasible"):  # three rows whose sum leaves no room
        more = rng.integers(-2, 3, (2, n))
        more = np.vstack([more, -more.sum(axis=0)])
        A, row_lower = np.vstack([A, more]), np.append(row_lower, [-INF] * 3)
        row_upper = np.append(row_upper, more @ x - (kind == "infeasible"))
    if kind == "unbounded":
        A[:, 0], c[0] = -A[:, 1] - A[:, 2], -c[1] - c[2] - 1
        row_lower, row_upper, upper[:3] = A @ x - rng.integers(0, 2, m), A @ x, INF
    model = Model(c, A, row_lower, row_upper, lower, upper, constant=seed)
    if seed % 3 == 0:
        model = model.replace(c=-model.c, sense="max")
    return _rescaled(rng, model) if kind == "bad scaling" else model


def _rescaled(rng, model):
    """By powers of ten, so that in decimals it is exactly the same model."""
    row, column = (rng.integers(-4, 5, count) for count in model.shape)
    shifted = np.vectorize(lambda v, power: v if np.isinf(v) else float(f"{v}e{power}"))
    return Model(
        shifted(model.c, column),
        shifted(model.A.toarray(), row[:, None] + column),
        *(shifted(end, row) for end in (model.row_lower, model.row_upper)),
        *(shifted(end, -column) for end in (model.lower, model.upper)),
        sense=model.sense,
    )


def _around(rng, centre, shares, tight):
    """Return ranges that hold `centre`, and multipliers that are zero unless it is at an end."""
    kind = rng.choice(5, len(centre), p=np.divide(shares, sum(shares)))
    below, above = rng.integers(1, 4, (2, len(kind))) * (rng.random((2, len(kind))) > tight)
    above += (kind == 3) & (below + above == 0)
    lower = np.where(np.isin(kind, (0, 2)), -INF, centre - below * (kind != 4))
    upper = np.where(kind <= 1, INF, centre + above * (kind != 4))
    up, down = rng.integers(0, 4, (2, len(kind)))
    return lower, upper, up * (lower == centre) - down * (upper == centre)


def packing(rows, seed=0, ties=False):
    """Zero is a plan. The engine needs several iterations a row, on ever denser factors.

    With `ties` the optimal face is large, so a crossover has many steps to take.
    """
    rng, n, per_column = np.random.default_rng(seed), (4 if ties else 2) * rows, 8
    places = rng.integers(rows, size=per_column * n), np.repeat(np.arange(n), per_column)
    A = sparse.coo_array((0.1 + rng.random(per_column * n), places), shape=(rows, n)).tocsc()
    return Model(-A.sum(axis=0) * (1 if ties else rng.uniform(1, 1.1, n)), A, row_upper=1, upper=1)


def without_interior(model, seed=0):
    """Add threes of rows that zero keeps, and that every plan keeps with no slack."""
    rng, n = np.random.default_rng(seed), model.shape[1]
    pairs = rng.integers(-2, 3, (2, 5, n)) * (rng.random((2, 5, n)) < 10 / n)
    more = sparse.csr_array(np.vstack([*pairs, -pairs.sum(axis=0)]))
    return model.replace(
        A=sparse.vstack([model.A, more]),
        row_lower=np.append(model.row_lower, [-INF] * 15),
        row_upper=np.append(model.row_upper, [0] * 15),
        row_names=None,
    )


def stages(result):
    return {stage.name: stage.iterations for stage in result.stages}


def course(result):
    """All that two runs of one solve must share."""
    return result.status, result.x.tobytes(), result.iterations, stages(result)


def assert_encloses(model, result, optimum):
    """A minimised model has a plan and a bound, on either side of its optimum."""
    assert result.x is not None, "no plan"
    assert result.bound is not None, "no bound"
    assert_plan(model, result.x)
    error = 1e-7 * max(1, abs(optimum))
    assert abs(result.objective - model.c @ result.x - model.constant) <= error
    assert result.bound - error <= optimum <= result.objective + error
