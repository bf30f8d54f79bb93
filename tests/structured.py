"""Seeded small models with the kinds of row that presolve for integers lives on."""

import itertools
import math

import numpy as np
from awkward import planted

from adaptive import Model

INF = math.inf


def structured(seed, continuous=True):
    """Return a model with a planted plan: packing rows, switches, slacks and like columns."""
    rng = np.random.default_rng(seed)
    k = rng.integers(3, 8)
    n = k + (rng.integers(0, 5) if continuous else 0)
    integer = np.arange(n) < k
    is_binary = integer & (np.arange(n) >= rng.integers(0, 3))
    lower = np.where(is_binary, 0, rng.choice([0, 0, 0, -1, 1], n)).astype(float)
    upper = lower + np.where(is_binary, 1, rng.integers(1, 4, n))
    x = lower + rng.integers(0, upper - lower + 1) * (rng.random(n) < 0.6)
    upper[~integer & (rng.random(n) < 0.3)] = INF
    entries = [[1], [1, 1, 1, 2, 3], [1, 1, 0.1, 0.3, 2.5, 7], [1, 1, 1, 999, 1e6]][seed % 4]
    A = np.zeros((rng.integers(1, 6), n))
    for row in A:
        some = rng.choice(n, rng.integers(2, min(n, 4) + 1), replace=False)
        row[some] = rng.choice(entries, len(some)) * rng.choice([-1, 1], len(some))
    c = rng.choice([0, 0, 1, 2, 3, 5, -1, -2, -4], n) / rng.choice([1, 1, 10])
    if rng.random() < 0.3:
        i, j = rng.choice(n, 2, replace=False)
        A[:, i], c[i] = A[:, j], c[j] + rng.choice([0, 0, 1])
    model = planted(rng, c, A, x, lower, upper, integer, equations=0.2).replace(sense="min")
    rows = [_packing_row(rng, is_binary, x) for _ in range(rng.integers(0, 7))]
    rows += [_switch_row(rng, is_binary, x, j) for j in range(k, n) if rng.random() < 0.5]
    rows = [(row, most) for row, most in rows if row @ x <= most or seed % 7 == 0]
    return with_upper_rows(rng, model, rows)


def with_upper_rows(rng, model, rows):
    """Add each (row, most), as it is or negated."""
    sign = rng.choice([1, -1], len(rows))
    A = np.reshape([row for row, _ in rows], (-1, model.shape[1])) * sign[:, None]
    side = sign * np.array([most for _, most in rows])
    return model.replace(
        A=np.vstack([model.A.toarray(), A]),
        row_lower=np.append(model.row_lower, np.where(sign > 0, -INF, side)),
        row_upper=np.append(model.row_upper, np.where(sign > 0, side, INF)),
        row_names=None,
    )


def _packing_row(rng, is_binary, x):
    row = np.zeros(len(x))
    some = rng.permutation(np.flatnonzero(is_binary))[: rng.choice([2, 2, 3])]
    row[some] = rng.choice([1, 1, 1, -1], len(some))
    return row, 1.0 - (row < 0).sum()


def _switch_row(rng, is_binary, x, j):
    row = np.zeros(len(x))
    row[j], row[rng.choice(np.flatnonzero(is_binary))] = 1, -rng.choice([1, 2, 3, 50, 1e5])
    return row, 0.0


def symmetric(seed):
    """Return a pure model of like blocks, in a ring or all alike, with its columns shuffled."""
    rng = np.random.default_rng(seed)
    blocks, width = [(2, 3), (3, 2), (3, 3), (4, 2), (5, 1), (6, 1)][seed % 6]
    own, next_, shared = (rng.integers(-1, 3, (rng.integers(1, 3), width)) for _ in range(3))
    parts = [np.kron(np.eye(blocks), own), np.tile(shared, blocks)]
    if rng.random() < 0.5:
        ring = np.roll(np.eye(blocks), 1, axis=1)
        parts.append(
            np.kron(np.eye(blocks), next_) + np.kron(ring, rng.integers(0, 3, next_.shape))
        )
    most = np.concatenate([np.full(len(part), rng.integers(1, 5)) for part in parts])
    order = rng.permutation(blocks * width)
    c = np.tile(rng.integers(-4, 1, width), blocks)[order]
    upper = 1 if blocks * width > 6 else rng.integers(1, 3)
    return Model(c, np.vstack(parts)[:, order], -INF, most, 0, upper, integer=True)


def plans(model, box=None):
    """Return each whole point of a pure model, within its bounds or those of `box`."""
    box = box or model
    ranges = (range(int(a), int(b) + 1) for a, b in zip(box.lower, box.upper, strict=True))
    points = np.array(list(itertools.product(*ranges)), float)
    activity = points @ model.A.toarray().T
    fits = (activity >= model.row_lower - 1e-9) & (activity <= model.row_upper + 1e-9)
    inside = (points >= model.lower) & (points <= model.upper)
    return points[fits.all(axis=1) & inside.all(axis=1)]


def like_jobs(seed):
    """Return a pure model in which several like jobs each choose among the same options."""
    rng = np.random.default_rng(seed)
    jobs, options = [(2, 2), (2, 3), (3, 2), (4, 2)][seed % 4]
    loads = np.tile(rng.integers(-2, 6, (2, options)), jobs)
    least = rng.integers(0, 3)
    most = least + rng.choice([0, 0, 1, INF])
    c = np.tile(rng.integers(-4, 5, options), jobs)
    c[0] += seed % 5 == 0  # one job is then not quite like the others
    lower = np.tile(rng.choice([0, 0, -1], options), jobs)
    return Model(
        *(c, np.vstack([np.kron(np.eye(jobs), np.ones(options)), loads])),
        *([least] * jobs + [-INF] * 2, [most] * jobs + rng.integers(0, 15, 2).tolist()),
        *(lower, 1 if jobs > 2 else 2),
        integer=True,
    )


def near_network(seed):
    """Return a model with whole data whose continuous part is a network, or is nearly one."""
    rng = np.random.default_rng(seed)
    block = np.zeros((4, 4))
    for line in block:
        some = rng.choice(4, rng.choice([1, 2, 2, 2, 2, 3]), replace=False)
        line[some] = rng.choice([1, 1, 1, 1, 1, -1, -1, 2], len(some))
    A = np.hstack([rng.integers(-1, 2, (4, 2)), block.T if seed % 2 else block])
    most = rng.choice([1, 1, 1, 1, 3, 3, 1.5], 4)
    least = np.where(rng.random(4) < 0.3, most, -INF)
    upper = [1, 1, *rng.choice([1, 2, 2, 2, 2, 0.5], 4)]
    return Model(rng.integers(-3, 1, 6), A, least, most, 0, upper, integer=np.arange(6) < 2)
