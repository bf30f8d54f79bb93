"""Random models, an oracle and independent checks, shared by the tests."""

import csv
from pathlib import Path

import highspy
import numpy as np
import pytest
from scipy import sparse

from adaptive import Model, solve
from adaptive._dispatch import as_asked, solve_observed
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.core.parts import Parts
from adaptive.integer.worker import Worker
from adaptive.lp.float_driver import solve_in_floats

ROOT = Path(__file__).parents[1]
INSTANCES = ROOT / "instances"
PUBLIC = ROOT.parent / "shared" / "models"
IN_FRACTIONS = "floating point could not decide this model, so it was solved in exact fractions"
INF = np.inf

VARIANTS = {
    "adaptive": {},
    "short": {"step": "short"},
    "dual": {"method": "dual"},
    "support": {"method": "support"},
}
VARIANTS |= {f"{name}, no presolve": {**rest, "presolve": False} for name, rest in VARIANTS.items()}


def in_floats(model, **settings):
    """Solve an LP by the list of remedies without its last entry, the exact fallback."""
    options = Options(**settings)
    return solve_in_floats(model, options, Limits(options))


def public_models(folder, max_nonzeros=INF):
    """Parameters (path, objective) for a public test set, or one visible skip."""
    table = PUBLIC / folder / "expected.csv"
    if not table.exists():
        skip = pytest.mark.skip(reason=f"../shared/models/{folder} is not there")
        return [pytest.param(None, None, marks=skip)]
    with table.open() as lines:
        return [
            pytest.param(
                table.parent / row["file"], float(row["objective"] or "nan"), id=row["file"]
            )
            for row in csv.DictReader(lines)
            if int(row["nonzeros"]) <= max_nonzeros
        ]


def random_ranges(rng, centre, shares):
    """Free, lower, upper, boxed or fixed ranges that hold `centre`, often at an end."""
    kind = rng.choice(5, len(centre), p=shares)
    lower = centre - rng.integers(0, 3, len(centre)) * (kind != 4)
    upper = centre + rng.integers(0, 3, len(centre)) * (kind != 4)
    return np.where(np.isin(kind, (0, 2)), -INF, lower), np.where(kind <= 1, INF, upper)


def random_model(seed, size=8):
    """A degenerate model in small integers; about a quarter are infeasible, a quarter unbounded."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(0, size + 1, 2)
    A = rng.integers(-4, 5, (m, n)) * (rng.random((m, n)) < rng.uniform(1.5 / size, 8 / size))
    if m > 2 and rng.random() < 0.4:
        A[0] = rng.integers(-2, 3) * A[1] + rng.integers(-1, 2) * A[2]
    if n > 1 and rng.random() < 0.3:
        A[:, 0] = rng.integers(-2, 3) * A[:, 1]
    x = rng.integers(-2, 3, n)
    activity = A @ x
    if rng.random() < 0.5:
        activity += rng.integers(-6, 7, m) * (rng.random(m) < 0.5)
    lower, upper = random_ranges(rng, x, rng.dirichlet([1, 3, 1, 2, 0.4]))
    row_lower, row_upper = random_ranges(rng, activity, rng.dirichlet([0.3, 2, 2, 1, 2]))
    c = rng.integers(-3, 4, n) * (rng.random(n) < rng.uniform(0.3, 1.3))
    sense = ("min", "max")[rng.integers(2)]
    return Model(c, A, row_lower, row_upper, lower, upper, sense=sense, constant=rng.integers(5))


def disguised(model, seed, decades=2):
    """The same model with rows and columns shuffled, and rescaled by up to 10^decades."""
    rng = np.random.default_rng(seed)
    m, n = model.shape
    row, column = 10 ** rng.uniform(-decades, decades, m), 10 ** rng.uniform(-decades, decades, n)
    i, j = rng.permutation(m), rng.permutation(n)
    entries = model.A.tocoo()
    value = entries.data * row[entries.row] * column[entries.col]
    places = np.argsort(i)[entries.row], np.argsort(j)[entries.col]
    return Model(
        (model.c * column)[j],
        sparse.coo_array((value, places), shape=model.shape),
        (model.row_lower * row)[i],
        (model.row_upper * row)[i],
        (model.lower / column)[j],
        (model.upper / column)[j],
        sense=model.sense,
        constant=model.constant,
    )


def run_highs(model, c, presolve="off"):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", presolve)
    m, n = model.shape
    A = model.A
    highs.addRows(m, model.row_lower, model.row_upper, 0, np.zeros(m, np.int32), [], [])
    highs.addCols(n, c, model.lower, model.upper, A.nnz, A.indptr[:-1], A.indices, A.data)
    highs.addVar(0, 0)  # with no column at all, HiGHS does not look at the rows
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()), highs.getObjectiveValue()


def oracle(model):
    """HiGHS's status and objective."""
    sign = 1 if model.sense == "min" else -1
    status, objective = run_highs(model, sign * model.c)
    if status == "Optimal":
        return "optimal", sign * objective + model.constant
    # Its other verdicts may be "infeasible or unbounded"; without costs there is no doubt.
    status, _ = run_highs(model, 0 * model.c)
    if status == "Unknown":
        status, _ = run_highs(model, 0 * model.c, presolve="on")
    return {"Optimal": "unbounded", "Infeasible": "infeasible"}[status], None


def least(weights, lower, upper, negligible):
    """min weights'v over the box; a weight that points at a missing bound must be negligible."""
    side = np.where(weights > 0, lower, upper)
    is_open = np.isinf(side)
    assert np.all((np.abs(weights) <= negligible)[is_open])
    return weights[~is_open] @ side[~is_open]


def assert_plan(model, x):
    assert np.all(model.lower <= x)
    assert np.all(x <= model.upper)
    activity = model.A @ x
    slack = 1e-6 * np.maximum(1, np.abs(activity)) + 1e-13 * (abs(model.A) @ np.abs(x))
    assert np.all(model.row_lower - slack <= activity)
    assert np.all(activity <= model.row_upper + slack)


def assert_proven(model, result):
    """Check a verdict's evidence with none of the solver's code."""
    A, sign = model.A, 1 if model.sense == "min" else -1
    if result.status == "optimal":
        assert_plan(model, result.x)
        assert result.objective == pytest.approx(model.c @ result.x + model.constant, abs=1e-7)
        reduced = model.c - A.T @ result.duals
        noise = 1e-6 * np.maximum(1, np.abs(model.c)) + 1e-13 * (abs(A.T) @ np.abs(result.duals))
        assert np.all(np.abs(result.reduced_costs - reduced) <= noise)
        bound = least(sign * result.duals, model.row_lower, model.row_upper, 0)
        bound += least(sign * result.reduced_costs, model.lower, model.upper, noise)
        assert sign * bound + model.constant == pytest.approx(result.objective, rel=1e-6, abs=1e-6)
    elif result.status == "infeasible":
        noise = 1e-9 * (abs(A.T) @ np.abs(result.ray))
        rows = least(result.ray, model.row_lower, model.row_upper, 0)
        assert rows + least(-(A.T @ result.ray), model.lower, model.upper, noise) > 0
    else:
        assert result.status == "unbounded"
        assert_plan(model, result.x)
        assert sign * model.c @ result.ray < 0
        change, noise = A @ result.ray, 1e-9 * (abs(A) @ np.abs(result.ray))
        assert np.all(np.isinf(model.row_upper[change > noise]))
        assert np.all(np.isinf(model.row_lower[change < -noise]))
        assert np.all(np.isinf(model.upper[result.ray > 0]))
        assert np.all(np.isinf(model.lower[result.ray < 0]))


def transport_model(seed, size):
    """A feasible transportation problem that takes some iterations for each unit of `size`."""
    rng = np.random.default_rng(seed)
    ones, eye = np.ones((1, size)), sparse.eye_array(size)
    A = sparse.vstack([sparse.kron(eye, ones), sparse.kron(ones, eye)])
    demand = rng.integers(5, 20, size)
    row_lower = np.concatenate([np.full(size, -INF), demand])
    row_upper = np.concatenate([rng.permutation(demand) + 1, np.full(size, INF)])
    return Model(rng.integers(1, 100, size * size), A, row_lower, row_upper)


def assert_as_cold(result, model, note=None):
    cold = solve(model)
    assert result.status == cold.status, note
    if cold.status == "optimal":
        assert result.objective == pytest.approx(cold.objective, rel=1e-7, abs=1e-7), note


def solve_with(model, off=(), eager=False, **settings):
    """Solve with some parts switched off by name or kind, or with all of them on at once."""
    options = Options(_parts=Parts(frozenset(off), eager), **settings)
    return solve_observed(as_asked(model, options), options)


def worker_of(model, off=(), eager=False, **settings):
    options = Options(_parts=Parts(frozenset(off), eager), **settings)
    return Worker(model, options, Limits(options))
