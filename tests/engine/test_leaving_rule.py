"""With `leaving="blocking"` the sparse engine is the papers' method."""

import numpy as np
import pytest
from helpers import INSTANCES, assert_proven, oracle, random_model

from adaptive import Model, read, solve


def generic_case(seed):
    """Equations over a box, in numbers that leave no ties, with an inner plan and any support."""
    rng = np.random.default_rng(seed)
    m = rng.integers(2, 7)
    n = m + rng.integers(3, 10)
    A, x = rng.integers(-999, 1000, (m, n)), rng.integers(1, 100, n)
    upper = x + rng.integers(1, 100, n)
    model = Model(rng.integers(-999, 1000, n), A, A @ x, A @ x, 0, upper, sense="max")
    return model, {"start": x.tolist(), "support": [f"x{j + 1}" for j in rng.permutation(n)[:m]]}


def supports_of_the_engine(model, **settings):
    """The one on which it stops after each number of iterations."""
    count = solve(model, **settings).iterations
    stops = [solve(model, max_iter=k, **settings).support for k in range(count + 1)]
    return [{model.column_names[j] for j in np.flatnonzero(s.columns == 0)} for s in stops]


def supports_of_pam(model, **settings):
    steps = solve(model, method="pam", **settings).steps
    supports = [set(step["support"]) for step in steps if step["phase"] == 2 and "support" in step]
    return [s for s, before in zip(supports, [None, *supports], strict=False) if s != before]


@pytest.mark.parametrize("step", ["long", "short"])
def test_it_passes_through_the_supports_of_pam(step):
    lengths, departures = [], 0
    for seed in range(60):
        model, start = generic_case(seed)
        papers = supports_of_pam(model, step=step, **start)
        assert supports_of_the_engine(model, leaving="blocking", step=step, **start) == papers, seed
        departures += supports_of_the_engine(model, step=step, **start) != papers
        lengths.append(len(papers))
    assert np.mean(lengths) > 4
    assert departures > 20


def test_its_x_is_a_plan_throughout():
    model, seen = generic_case(1)[0], []
    solve(model, leaving="blocking", presolve=False, callback=seen.append)
    assert seen[0].phase == "find plan"
    assert {progress.residual for progress in seen if progress.phase == "adaptive"} == {0}


def test_it_agrees_with_highs_on_degenerate_models():
    for seed in range(300):
        model = random_model(seed, 12)
        result = solve(model, leaving="blocking", presolve=bool(seed % 2))
        status, objective = oracle(model)
        assert result.status == status, seed
        assert status != "optimal" or result.objective == pytest.approx(objective, abs=1e-7)
        assert_proven(model, result)


def test_the_flag(cli):
    path = INSTANCES / "workshop.mps"
    [record] = cli("solve", path, "--leaving", "blocking", "--json").records
    assert record["objective"] == solve(read(path)).objective
    assert "find plan" in [stage["name"] for stage in record["stages"]]
    refused = cli("solve", path, "--leaving", "blocking", "--method", "dual")
    assert (refused.code, "--leaving needs --method adaptive" in refused.err) == (2, True)
