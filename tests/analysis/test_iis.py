"""HiGHS confirms that each conflict is infeasible, and feasible without any one member."""

import warnings

import numpy as np
import pytest
from helpers import INF, oracle, public_models, random_model

import adaptive
from adaptive import Model, solve
from adaptive.analysis.iis import _Search


def only(model, rows, bounds):
    """Rows are kept whole, as a user would keep them."""
    kept = [model.row_names.index(limit.name) for limit in rows]
    limits = {"lower": np.full(len(model.c), -INF), "upper": np.full(len(model.c), INF)}
    for name, side, value in bounds:
        j = model.column_names.index(name)
        assert getattr(model, side)[j] == value
        limits[side][j] = value
    A = model.A.tocsr()[kept]
    return Model(0 * model.c, A, model.row_lower[kept], model.row_upper[kept], **limits)


def assert_irreducible(model, conflict, most_tried=INF):
    rows, bounds = conflict.rows, conflict.bounds
    assert conflict.irreducible
    assert oracle(only(model, rows, bounds))[0] == "infeasible"
    members = [(rows, k) for k in range(len(rows))] + [(bounds, k) for k in range(len(bounds))]
    for kind, k in members[:: int(len(members) // most_tried) + 1]:
        fewer = kind[:k] + kind[k + 1 :]
        rest = (fewer, bounds) if kind is rows else (rows, fewer)
        assert oracle(only(model, *rest))[0] == "optimal"


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"exact": True, "method": "pam"}])
def test_random_conflicts(options):
    found = 0
    for model in (random_model(seed, 12) for seed in range(400)):
        result = solve(model, explain=True, **options)
        assert (result.conflict is not None) == (result.status == "infeasible")
        if result.conflict:
            assert_irreducible(model, result.conflict)
            found += len(result.conflict.rows) > 1
    assert found > 30


@pytest.mark.parametrize(("path", "objective"), public_models("infeasible", 1400))
def test_public_conflicts(path, objective):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", adaptive.ReadWarning)
        model = adaptive.read(path)
    result = solve(model, explain=True)
    if path.name != "cplex2.mps.gz":  # infeasible by less than the tolerance
        assert_irreducible(model, result.conflict, most_tried=8)


def test_crossed_bounds():
    conflict = solve(Model([1, 1], lower=[0, 3], upper=2), explain=True).conflict
    assert conflict.bounds == (("x2", "lower", 3), ("x2", "upper", 2))


NEARLY_PARALLEL = Model([0, 0], [[1, -1], [-1, 1 + 1e-14]], [1, 0], lower=-INF, upper=[INF, 1e6])


def test_an_exact_conflict_keeps_a_member_with_a_tiny_multiplier():
    conflict = solve(NEARLY_PARALLEL, explain=True, exact=True).conflict
    assert (len(conflict.rows), conflict.bounds) == (2, (("x2", "upper", 1e6),))


def test_a_search_in_doubt_turns_to_the_exact_proof(monkeypatch):
    monkeypatch.setattr(_Search, "reduce", lambda _: False)
    conflict = solve(NEARLY_PARALLEL, explain=True).conflict
    assert (conflict.irreducible, conflict.bounds) == (True, (("x2", "upper", 1e6),))


def test_bounds_that_cross_only_in_fractions(write):
    text = "min\n x\nst\n a: x >= 1\nbounds\n 1.00000000000000000002 <= x <= 1\nend\n"
    conflict = solve(adaptive.read(write("m.lp", text)), explain=True, exact=True).conflict
    assert (conflict.rows, [limit.side for limit in conflict.bounds]) == ((), ["lower", "upper"])


def test_a_narrow_conflict_in_one_row_is_preferred_to_a_long_one():
    """Three rows conflict by far; the fourth misses its column's bound by 5e-8 of it."""
    A = [[1, 1, 0, 0], [0, 1, 1, 0], [1, 2, 1, 0], [0, 0, 0, 1]]
    limits = [5, 5, -INF, -INF], [INF, INF, 1, 100]
    model = Model([0] * 4, A, *limits, lower=[-INF, -INF, -INF, 100.000005])
    result = solve(model, explain=True)
    assert np.count_nonzero(result.ray) == 3
    assert [limit.name for limit in result.conflict.rows + result.conflict.bounds] == ["r4", "x4"]
