"""Ranges against re-solving. The data are generic, so a change of support shows in the solution."""

import numpy as np
import pytest
from helpers import INF, random_model, random_ranges

from adaptive import Model, read, solve


def generic_model(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 6), rng.integers(4, 8)
    A, x = rng.normal(size=(m, n)) * 10.0 ** rng.integers(-1, 2, n), rng.normal(size=n)
    lower, upper = random_ranges(rng, x, [0.1, 0.3, 0.1, 0.5, 0])
    row_lower, row_upper = random_ranges(rng, A @ x, [0, 0.3, 0.3, 0.25, 0.15])
    gaps = rng.uniform(0.1, 1, (2, m)) * (row_lower < row_upper)
    limits = row_lower - gaps[0], row_upper + gaps[1], lower - rng.random(n), upper + rng.random(n)
    return Model(rng.normal(size=n), A, *limits, sense=("min", "max")[seed % 2])


def optima():
    results = ((m, solve(m, sensitivity=True)) for m in map(generic_model, range(60)))
    found = [(model, result) for model, result in results if result.status == "optimal"]
    assert len(found) > 25
    return found


def trials(value, ends):
    """Yield values just inside each end and just outside it, and whether each is inside."""
    for end, way in zip(ends, (-1, 1), strict=True):
        if np.isinf(end):
            yield value + way * 1000, True
        else:
            yield end - 1e-3 * (end - value), True
            yield end + way * 1e-3 * max(1, abs(end)), False


def test_the_plan_changes_just_outside_a_cost_range():
    for model, result in optima():
        for j, ends in enumerate(result.sensitivity.cost_range):
            for cost, inside in trials(model.c[j], ends):
                new = solve(model.replace(c=np.where(np.arange(len(model.c)) == j, cost, model.c)))
                assert inside == (new.status == "optimal" and np.allclose(new.x, result.x))


def test_the_shadow_prices_change_just_outside_a_row_range():
    for model, result in optima():
        found = result.sensitivity
        assert found.activity == pytest.approx(model.A @ result.x)
        assert found.slack == pytest.approx(np.abs(found.activity - found.row_bound))
        for i, (bound, ends) in enumerate(zip(found.row_bound, found.row_range, strict=True)):
            for value, inside in trials(bound, ends):
                lower, upper = (
                    np.where((np.arange(len(side)) == i) & (side == bound), value, side)
                    for side in (model.row_lower, model.row_upper)
                )
                new = solve(model.replace(row_lower=lower, row_upper=upper))
                assert inside == (new.status == "optimal" and np.allclose(new.duals, result.duals))


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"method": "pam"}])
def test_on_degenerate_models_the_objective_is_linear_within_the_ranges(options):
    for model in (random_model(seed, 6) for seed in range(150)):
        result = solve(model, sensitivity=True, **options)
        assert (result.sensitivity is not None) == (result.status == "optimal")
        for j, ends in enumerate(result.sensitivity.cost_range if result.sensitivity else ()):
            for cost in np.clip(ends, -50, 50):
                new = solve(model.replace(c=np.where(np.arange(len(model.c)) == j, cost, model.c)))
                change = (cost - model.c[j]) * result.x[j]
                assert new.objective == pytest.approx(result.objective + change, abs=1e-7)


def test_a_row_with_no_limit():
    found = solve(Model([1], [[2]], lower=3), sensitivity=True).sensitivity
    assert (found.activity[0], found.slack[0]) == (6, INF)


def test_a_plan_off_the_vertices_gives_way_to_one_that_the_ranges_fit():
    model = Model([1, 1], [[1, 1]], row_upper=4, upper=3, sense="max")
    result = solve(model, method="pam", start=[2, 2], sensitivity=True)
    assert sorted(result.exact.x) == sorted(result.x) == [1, 3]
    assert result.sensitivity.cost_range[result.x.argmax()].tolist() == [1, INF]
    assert "another optimum" in result.message


def test_an_exact_optimum_stands_where_floats_find_no_ranges(write):
    text = "max\n x\nst\n a: x - y <= 1\n b: - x + 1.00000000000000000001 y <= 1\nend\n"
    result = solve(read(write("m.lp", text)), exact=True, sensitivity=True)
    assert (result.status, result.sensitivity) == ("optimal", None)
    assert "ranges were not found" in result.message
