import numpy as np
import pytest
from planted import planted

from adaptive import Model, solve
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.core.support import AT_LOWER, IN_SUPPORT
from adaptive.exact._boosting import MODULUS
from adaptive.exact.boosting import boosted
from adaptive.exact.form import exact_form
from adaptive.exact.steps import prove
from adaptive.exact.vertex import Vertex


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 7, 9, 45, 93])
def test_from_the_slacks_no_step_in_rationals_is_left(seed):
    model, status, _ = planted(seed)
    limits, (m, n) = Limits(Options()), model.shape
    form = exact_form(model, limits.check_time)
    slacks = np.repeat(np.array([AT_LOWER, IN_SUPPORT], np.int8), [n, m])
    vertex = Vertex(form, slacks, True, limits.check_time)
    assert prove(vertex, np.zeros(m + n), limits, 0) is None
    places, hints = boosted(model, vertex, limits)
    assert prove(Vertex(form, places, False, limits.check_time), hints, limits, 0).status == status


@pytest.mark.parametrize("entry", [MODULUS, 1e300, 1e-300])
def test_numbers_that_mislead_it_do_no_harm(entry):
    model = Model([1, 1], [[entry, -entry], [1, 1.000000000001]], row_upper=[0, 1], sense="max")
    expected = solve(model, method="pam", exact=True).exact
    assert solve(model, exact=True, max_iter=1000).exact == expected
