"""Random small models with conditions, against HiGHS on every choice of their sides."""

import itertools
import math

import numpy as np
import pytest
from helpers import assert_plan, oracle

import adaptive
from adaptive import SOS, Indicator, Model
from adaptive.bench.rivals import run_highs
from adaptive.core.options import Options
from adaptive.io.writer import model_text

INF = math.inf
KINDS = ("sos1", "sos2", "semi", "indicator", "mixed")


def random_discrete_model(kind, seed):
    """A third have finite bounds, a third some, and a third none but on their integers."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    n, m, open_share = rng.integers(4, 7), rng.integers(2, 6), (0, 0.5, 1)[seed % 3]
    unit = rng.choice([1, 1, 0.1, 1e4])
    lower = np.where(rng.random(n) < 0.6, 0.0, rng.integers(-5, 2, n)) * unit
    upper = lower + rng.integers(1, 9, n) * unit
    semi = (rng.random(n) < 0.5) & (kind in ("semi", "mixed"))
    shift = np.where(semi, rng.choice([-12, 2, 3.5], n) * unit, 0)
    integer = (rng.random(n) < rng.choice([0, 0.4])) & (unit <= 1)
    lower, upper = lower + shift, upper + shift
    upper[~integer & (rng.random(n) < open_share) & (shift >= 0)] = INF
    lower[~integer & (rng.random(n) < 0.4 * open_share) & (shift <= 0)] = -INF
    A = rng.integers(-4, 6, (m, n)) * (rng.random((m, n)) < 0.7)
    centre = A @ np.clip(rng.integers(-2, 5, n) * unit, lower, upper).round(1) // 2
    row_lower = np.where(rng.random(m) < 0.4, centre - rng.integers(0, 6, m) * unit, -INF)
    row_upper = np.where(rng.random(m) < 0.8, centre + rng.integers(0, 9, m) * unit, INF)
    sets, indicators = [], []
    for order in {"sos1": [1, 1], "sos2": [2, 2], "mixed": [rng.integers(1, 3)]}.get(kind, []):
        members = rng.permutation(n)[: rng.integers(2, 5)]
        sets.append(SOS(order, members, rng.permutation(len(members))))
    if kind in ("indicator", "mixed"):
        lower[:2], upper[:2], integer[:2] = 0, 1, True
        rows = rng.permutation(m)[:3]
        indicators = [Indicator(i, rng.integers(2), rng.integers(2)) for i in rows]
    return Model(
        *(rng.integers(-5, 8, n), A, row_lower.round(1), row_upper.round(1)),
        *(lower.round(2), upper.round(2)),
        sense=rng.choice(["min", "min", "max"]),
        constant=3,
        integer=integer,
        semicontinuous=semi,
        sos=sets,
        indicators=indicators,
    )


def pieces(model):
    """Yield the ordinary models whose plans together are the model's."""
    semis = np.flatnonzero(model.semicontinuous)
    binaries = sorted({each.column for each in model.indicators})
    windows = [range(max(len(each.columns) - each.kind, 0) + 1) for each in model.sos]
    switches = (itertools.product((0, 1), repeat=len(part)) for part in (semis, binaries))
    for firsts, are_on, values in itertools.product(itertools.product(*windows), *switches):
        lower, upper = model.lower.copy(), model.upper.copy()
        off = semis[np.array(are_on) == 0]
        lower[off] = upper[off] = 0
        fixed = list(zip(binaries, values, strict=True))
        for each, first in zip(model.sos, firsts, strict=True):
            fixed += [(j, 0) for j in each.columns[:first] + each.columns[first + each.kind :]]
        for j, value in fixed:
            lower[j], upper[j] = max(lower[j], value), min(upper[j], value)
        row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
        idle = [i for i, j, value in model.indicators if values[binaries.index(j)] != value]
        row_lower[idle], row_upper[idle] = -INF, INF
        lower = np.where(model.integer, np.ceil(lower), lower)
        upper = np.where(model.integer, np.floor(upper), upper)
        if np.all(lower <= upper):
            ranges = row_lower, row_upper, lower, upper
            yield Model(
                model.c, model.A, *ranges, sense=model.sense, constant=3, integer=model.integer
            )


def answer(piece):
    """The integers have bounds, so a piece with a plan is unbounded if its relaxation is."""
    status, objective = oracle(piece)
    if status == "infeasible" or not piece.integer.any():
        return status, objective
    asked = piece.replace(c=0 * piece.c) if status == "unbounded" else piece
    run = run_highs(asked, Options())
    return (status if run.status == "optimal" else run.status), run.objective


def enumerated(model):
    answers = list(map(answer, pieces(model)))
    if any(status == "unbounded" for status, _ in answers):
        return "unbounded", None
    optima = [objective for status, objective in answers if status == "optimal"]
    if not optima:
        return "infeasible", None
    return "optimal", min(optima) if model.sense == "min" else max(optima)


def assert_as_enumerated(model, **settings):
    result, (status, objective) = adaptive.solve(model, threads=1, **settings), enumerated(model)
    assert result.status == status
    if status == "optimal":
        assert result.objective == pytest.approx(objective, rel=1e-6, abs=1e-6)
    if result.x is not None:
        assert any(holds(piece, result.x) for piece in pieces(model))
    return result


def holds(piece, x):
    """Bounds hold with no tolerance, so what must be zero is zero."""
    try:
        assert_plan(piece, x)
    except AssertionError:
        return False
    is_whole = ~piece.integer | (x == np.round(x))
    return np.all((piece.lower <= x) & (x <= piece.upper) & is_whole)


@pytest.mark.parametrize("kind", KINDS)
def test_random_models_agree_with_enumeration(kind):
    statuses = {assert_as_enumerated(random_discrete_model(kind, s)).status for s in range(24)}
    assert statuses == {"optimal", "infeasible", "unbounded"}


@pytest.mark.filterwarnings("ignore::adaptive.ReadWarning")
@pytest.mark.parametrize("file_format", ["lp", "mps"])
def test_random_models_survive_writing(file_format, write):
    for seed in range(20):
        model = random_discrete_model("mixed", seed)
        again = adaptive.read(write("m", model_text(model, file_format).text))
        assert (again.sos, set(again.indicators)) == (model.sos, set(model.indicators))
        for field in ("lower", "upper", "row_lower", "row_upper", "integer"):
            assert getattr(again, field).tolist() == getattr(model, field).tolist(), field
        has_gap = (model.lower > 0) | (model.upper < 0)  # the others are written as ordinary
        assert again.semicontinuous.tolist() == (model.semicontinuous & has_gap).tolist()
