"""`milp` beside SciPy's. SciPy's own tests are in `conformance/`."""

import numpy as np
import pytest
from helpers import random_model
from scipy import optimize

from adaptive import linprog, milp


def test_random_models_agree_with_scipy():
    for seed in range(60):
        model = random_model(seed)
        if not (n := model.shape[1]):
            continue
        arguments = {
            "integrality": np.arange(n) % 2 == seed % 2,
            "bounds": optimize.Bounds(np.maximum(model.lower, -9), np.minimum(model.upper, 9)),
            "constraints": (model.A, model.row_lower, model.row_upper),
        }
        ours, theirs = milp(model.c, **arguments), optimize.milp(model.c, **arguments)
        assert isinstance(ours, optimize.OptimizeResult)
        assert (ours.keys(), ours.status) == (theirs.keys(), theirs.status), seed
        assert ours.fun == pytest.approx(theirs.fun, abs=1e-5), seed


def test_a_limit_leaves_a_plan_and_its_gap():
    A = np.random.default_rng(0).integers(1, 1000, (6, 40))
    rows = optimize.LinearConstraint(A, ub=A.sum(axis=1) // 2)
    result = milp(
        -A.sum(axis=0), constraints=rows, integrality=1, bounds=(0, 1), options={"node_limit": 1}
    )
    assert (result.status, result.success) == (1, False)
    assert result.mip_gap == (result.fun - result.mip_dual_bound) / -result.fun > 0


def test_semi_continuous_and_semi_integer():
    result = milp([1, 1, -1], integrality=[2, 3, 3], bounds=(0.5, 2.5))
    assert result.x.tolist() == [0, 0, 2]


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"presolve": "no"}, {"colour": 1}])
def test_a_bad_option_warns_as_in_scipy(options):
    with pytest.warns(RuntimeWarning, match=next(iter(options))):
        assert milp(1, options=options).success
    with pytest.warns(optimize.OptimizeWarning, match=next(iter(options))):
        assert linprog(1, options=options).success
