"""Seeded small models with awkward numbers, and a judge of their results.

Each model is built around an exactly feasible plan. Its neighbour asks a little more of one row
than any plan can give. `python tests/awkward.py COUNT [FIRST]` tries many, and prints the tally.
"""

import math
import sys
from collections import Counter
from fractions import Fraction
from io import BytesIO
from typing import NamedTuple

import numpy as np
from helpers import solve_with
from rational import dot, rational, rationals, true_verdict

from adaptive import Model, Solver
from adaptive.certify.audit import audit
from adaptive.io.solutions.reader import read_solution
from adaptive.io.solutions.writer import json_text, solution_record

INF = math.inf


class Case(NamedTuple):
    model: Model
    box: tuple | None = None  # holds the integers of every plan, where their bounds are far


def decimal(digits, exponent):
    return float(f"{digits}e{exponent}")


def drawn(shape, draw):
    return np.array([draw() for _ in range(np.prod(shape))], float).reshape(shape)


def sparse_signs(rng, m, n):
    signs = rng.choice([-1, 1], (m, n)) * (rng.random((m, n)) < rng.uniform(0.3, 0.9))
    signs[np.arange(m), rng.integers(n, size=m)] = 1
    return signs


def outwards(value, way):
    """Return the nearest float whose decimal lies on that side of a rational."""
    near = int(value.p) / int(value.q)
    return near if way * (rational(near) - value) >= 0 else math.nextafter(near, way * INF)


def planted(rng, c, A, x, lower, upper, integer, equations=0.25):
    """Return a model whose rows x keeps, most of them with no slack."""
    limits = []
    for row in A:
        activity = dot(rationals(row), rationals(x))
        slack = rational(rng.choice([0, 0, 0, 0.01, 1, 7, 1000]))
        kind = "=" if rng.random() < equations else rng.choice(["<", "<", ">", ">", "range"])
        slack *= int(kind != "=")
        limits.append(
            (
                -INF if kind == "<" else outwards(activity - slack, -1),
                INF if kind == ">" else outwards(activity + slack, 1),
            )
        )
    sense = ("min", "max")[rng.integers(2)]
    return Model(c, A, *np.transpose(limits), lower, upper, integer=integer, sense=sense)


def columns(rng, kind):
    """Return a plan, bounds around it, and the integer flags: few enough to enumerate."""
    n = rng.integers(2, {"lp": 13, "mixed": 9, "pure": 8}[kind])
    integer = np.arange(n) < {"lp": 0, "mixed": rng.integers(1, min(n, 4)), "pure": n}[kind]
    widest = 11 if integer.sum() <= (3 if kind == "pure" else 1) else 4
    width = np.where(integer, rng.integers(1, widest, n), rng.choice([1, 10, 29, 1000], n))
    lower = rng.choice([0, 0, 0, -1, -3], n).astype(float)
    x = lower + rng.integers(0, np.minimum(width, 20) + 1)
    is_open = ~integer & (rng.random((2, n)) < [[0.15], [0.3]])
    return x, np.where(is_open[0], -INF, lower), np.where(is_open[1], INF, lower + width), integer


def with_entries(rng, kind, entry, cost):
    x, lower, upper, integer = columns(rng, kind)
    m, n = rng.integers(1, 8), len(x)
    A = sparse_signs(rng, m, n) * drawn((m, n), entry)
    return planted(rng, rng.choice([-1, 0, 1, 1], n) * drawn(n, cost), A, x, lower, upper, integer)


def wide(rng, kind):
    """Entries from 1e-6 to 1e8."""

    def entry():
        if rng.random() < 0.3:
            return rng.integers(1, 4)
        return decimal(rng.choice([1, 1, rng.integers(1, 100) / 10]), rng.integers(-6, 9))

    return Case(
        with_entries(rng, kind, entry, lambda: decimal(rng.integers(1, 99), -rng.integers(4)))
    )


def moderate(rng, kind):
    """Entries from 1 to 1,000, whose products are awkward enough."""

    def entry():
        return rng.choice([1, 1, 1, 2, 9, 30, 900, 999, 1000, 43.3, 83.5])

    return Case(with_entries(rng, kind, entry, lambda: rng.integers(1, 10)))


def cents(rng, kind):
    """Prices in cents beside millions."""

    def price():
        cheap, dear = rng.integers(1, 2000), rng.integers(1, 50) * 10 ** rng.integers(7, 10)
        return decimal(rng.choice([1, cheap, dear, dear + cheap]), -rng.choice([2, 2, 3]))

    return Case(with_entries(rng, kind, price, price if rng.random() < 0.5 else lambda: 1))


def noise(rng, kind):
    """Small whole numbers, and what rounding leaves of a zero."""

    def entry():
        if rng.random() < 0.2:
            return rng.choice([1e-16, 1e-32, 2.220446049250313e-16, 5.551115123125783e-17])
        return rng.integers(1, 10)

    return Case(with_entries(rng, kind, entry, entry))


def far(rng, kind):
    """Bounds and limits from 1e9 to 1e30, on columns that repeat or depend on each other."""
    x, lower, upper, integer = columns(rng, kind)
    m, n = rng.integers(1, 6), len(x)
    A = sparse_signs(rng, m, n) * rng.integers(1, 10, (m, n))
    c = rng.integers(-3, 4, m) @ A if rng.random() < 0.6 else rng.integers(-5, 6, n)
    for j in rng.integers(n, size=2):
        mix = rng.integers(-2, 3, n) * (rng.random(n) < 1.5 / n)
        A[:, j], c[j] = A @ mix, c @ mix
    A, c = A / rng.choice([1, 1, 10]), c / rng.choice([1, 10])
    size = decimal(rng.choice([1, 2, 3]), rng.integers(9, 31))
    model = planted(rng, c, A, x, lower, upper, integer)
    is_far = rng.random((2, n)) < 0.6
    # Rows keep the integers in their box, so that they can be enumerated.
    boxes = np.eye(n)[integer]
    row_lower = np.concatenate([model.row_lower, lower[integer]])
    row_upper = np.concatenate([model.row_upper, upper[integer]])
    reach = size if rng.random() < 0.3 else INF
    model = Model(
        *(c, np.vstack([A, boxes]), np.maximum(row_lower, -reach), np.minimum(row_upper, reach)),
        *(np.where(is_far[0], -size, lower), np.where(is_far[1], size, upper)),
        integer=integer,
        sense=model.sense,
    )
    return Case(model, (lower, upper))


def big_m(rng, kind):
    """Flows that need their switches on."""
    k, m = rng.integers(1, 5), rng.integers(1, 5)
    on = rng.random(k) < 0.6
    x = np.concatenate([on * rng.integers(0, 4, k), on])
    A = sparse_signs(rng, m, 2 * k) * rng.integers(1, 60, (m, 2 * k)) / rng.choice([1, 10])
    sizes = drawn(k, lambda: decimal(rng.integers(1, 10), rng.integers(4, 13)))
    A[:, k:] *= np.where(rng.random((m, k)) < 0.2, sizes, 1)
    c = np.concatenate([rng.integers(-9, 10, k), rng.integers(-2, 500, k)])
    upper = np.repeat([3 if kind == "pure" else rng.choice([10, 1e6, INF]), 1], k)
    integer = np.repeat([kind == "pure", kind != "lp"], k)
    model = planted(rng, c, A, x, 0, upper, integer)
    switches = np.hstack([np.eye(k), -np.diag(sizes)])
    return Case(with_rows(model, switches, np.full(k, -INF), np.zeros(k)))


def knapsacks(rng, kind):
    """Equations with nearly equal weights of up to 1e10."""
    m, n = rng.integers(1, 4), rng.integers(3, 7 if kind == "mixed" else 13)
    spread = 10 ** rng.integers(1, rng.integers(2, 9), (m, n))
    A = 10 ** rng.integers(6, 11) + rng.integers(0, spread)
    upper = 1 if n > 5 else 2
    integer = np.arange(n) < {"lp": 0, "mixed": n - 1, "pure": n}[kind]
    x, c = rng.integers(0, upper + 1, n), rng.integers(-20, 21, n)
    return Case(planted(rng, c, A, x, 0, upper, integer, equations=0.8))


FAMILIES = (wide, moderate, cents, noise, far, big_m, knapsacks)
KINDS = ("lp", "pure", "mixed")


def with_rows(model, A, lower, upper):
    return model.replace(
        A=np.vstack([model.A.toarray(), A]),
        row_lower=np.append(model.row_lower, lower),
        row_upper=np.append(model.row_upper, upper),
        row_names=None,
    )


def neighbour(rng, case):
    """Ask of a row, or of the objective, a little more than its greatest value."""
    model = case.model
    lines = np.vstack([model.A.toarray(), model.c])
    for row in rng.permutation(lines) * rng.choice([-1, 1]):
        status, most = true_verdict(model.replace(c=row, sense="max"), case.box)
        if status == "optimal" and abs(most) < 1e18:
            margin = max(rng.choice([1, 1, 0.01, 1e-4]), 1e-13 * abs(most))
            return Case(with_rows(model, [row], float(most) + margin, INF), case.box)
    return case


def case_of(seed):
    """The seeds take the families and kinds in turn, and every fourth gives a neighbour."""
    rng = np.random.default_rng(seed)
    case = FAMILIES[seed % len(FAMILIES)](rng, KINDS[seed % len(KINDS)])
    return neighbour(rng, case) if seed % 4 == 3 else case


def judged(model, result, status, optimum):
    """Return "right", "undecided", or what is wrong."""
    if result.status not in ("optimal", "infeasible", "unbounded"):
        is_held = result.status != "gap_reached" and _holds(model, result, status, optimum)
        return "undecided" if is_held else "wrong figures at a stop"
    if result.status != status:
        return f"{result.status}, not {status}"
    if status == "optimal" and abs(Fraction(result.objective) - optimum) > _allowed(optimum):
        return "wrong objective"
    has_evidence = status != "infeasible" or result.ray is not None or not model.integer.any()
    return "right" if not has_evidence or passes_check(model, result) else "refused by check"


def _allowed(optimum):
    return max(1, abs(optimum)) / 10**6


def _holds(model, result, status, optimum):
    if result.bound is None or status == "infeasible":
        return True
    sign = 1 if model.sense == "min" else -1
    return status == "optimal" and sign * (Fraction(result.bound) - optimum) <= _allowed(optimum)


def passes_check(model, result):
    """Tell if `adaptive check` accepts the record of a result."""
    record = BytesIO(json_text(solution_record("", model, result, 0)).encode())
    tolerance = rational(1e-6)
    found = audit(model, read_solution(record, model), tolerance, relax=False)
    return not found.faults and all(finding.error <= tolerance for finding in found.findings)


def solved_live(model, seed):
    """Reach the model through a `Solver`, which solves it on the way with parts of it missing."""
    rng, (m, n) = np.random.default_rng(seed), model.shape
    A, i, j = model.A.toarray(), rng.integers(m + 1), rng.integers(n + 1)
    rows, columns = (model.row_lower, model.row_upper), (model.lower, model.upper, model.integer)
    lower, upper, integer = (part[:j] for part in columns)
    first = Model(-model.c[:j], A[:i, :j], *(side[:i] for side in rows), lower, upper)
    lp = Solver(first.replace(sense=model.sense, constant=model.constant, integer=integer))
    for change in (
        lambda: lp.add_columns(model.c[j:], A[:i, j:], *(part[j:] for part in columns)),
        lambda: lp.add_rows(A[i:], *(side[i:] for side in rows)),
        lambda: lp.set_costs(slice(j), model.c[:j]),
    ):
        lp.solve(callback=lambda progress: (progress.nodes or 0) > 100)
        change()
    return lp.solve(time_limit=10)


def outcomes(seed):
    """Yield the true status and the judgement of each way to solve the model."""
    model, box = case_of(seed)
    status, optimum = true_verdict(model, box)
    ways = [{"presolve": p, "interior": i} for i in ("auto", "always") for p in (True, False)]
    if not model.integer.any():
        ways.append({"presolve": seed % 3 == 0, "method": "interior"})
    for way in ways:
        # Eager parts give a tiny integer model what waits for a long search.
        result = solve_with(model, eager=way.get("interior") == "always", time_limit=10, **way)
        yield status, judged(model, result, status, optimum)
    yield status, judged(model, solved_live(model, seed), status, optimum)


def tally(outcomes, count, first=0, undecided_share=1.0):
    """Print how the solves of some seeds were judged, and tell if that is a failure."""
    seen = Counter()
    for seed in range(first, first + count):
        for status, judgement in outcomes(seed):
            seen[status, judgement] += 1
            if judgement != "right":
                print(f"seed {seed}: {judgement}", flush=True)
    for (status, judgement), times in sorted(seen.items()):
        print(f"{times:7,} solves of {status} models: {judgement}")
    undecided = sum(times for (_, judgement), times in seen.items() if judgement == "undecided")
    is_wrong = any(judgement not in ("right", "undecided") for _, judgement in seen)
    return is_wrong or undecided > undecided_share * seen.total()


if __name__ == "__main__":
    sys.exit(tally(outcomes, *map(int, sys.argv[1:])))
