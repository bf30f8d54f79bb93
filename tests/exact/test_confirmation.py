import numpy as np
import pytest
from helpers import random_model
from rational import true_verdict

from adaptive import Model, solve
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.exact.confirmation import Confirmer


def test_it_confirms_a_support_only_while_that_is_optimal():
    verdicts = []
    for seed in range(120):
        model, rng, confirmer = random_model(seed), np.random.default_rng(seed), Confirmer()
        if (first := solve(model)).status != "optimal" or 0 in model.shape:
            continue
        support = first.support
        for step in range(8):
            field = ("c", "upper", "row_lower", "row_upper")[step % 4]
            values = getattr(model, field)
            model = model.replace(**{field: values + rng.choice([0, 0, 0.1, -0.3], len(values))})
            found = confirmer.optimum(model, support, Limits(Options()))
            assert found == Confirmer().optimum(model, support, Limits(Options())), seed
            assert found is None or ("optimal", pytest.approx(found)) == true_verdict(model), seed
            verdicts.append(found is None)
            support = solve(model).support or support
    assert min(verdicts.count(True), verdicts.count(False)) > 50


def test_it_sees_what_floats_cannot():
    model, confirmer = Model([1, 1], [[1, 1e-9]], 1, 1, upper=[1, 0]), Confirmer()
    support = solve(model, presolve=False).support
    assert confirmer.optimum(model, support, Limits(Options())) == 1
    beyond = model.replace(row_lower=1 + 1e-15, row_upper=1 + 1e-15)
    assert confirmer.optimum(beyond, support, Limits(Options())) is None
