"""The interior method runs under the loop with no support and no engine beside it."""

import pytest
from interior_models import packing

import adaptive
from adaptive.certify import evidence
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.core.turns import Join, Turn, take_turns
from adaptive.engine.form import Form
from adaptive.interior.driver import InteriorDriver


@pytest.mark.parametrize("beside", [False, True])
def test_it_proves_an_optimum_alone(beside):
    model, limits = packing(60), Limits(Options(threads=2))
    form = Form(model)

    def proven(driver):
        if driver.method and driver.is_over:
            x, potentials = driver.method.projected()
            yield evidence.optimal(model, form.model_columns(x), form.model_duals(potentials))

    def policy():
        while not driver.is_over:
            yield (turn := driver.turn_beside() if beside else Turn(driver))
            if beside:
                yield Join(turn)

    driver = InteriorDriver(form, limits, proven)
    try:
        answer = take_turns(policy(), lambda held: held)
    finally:
        driver.close()
    assert answer.objective == pytest.approx(adaptive.solve(model, interior="never").objective)
    assert [stage.name for stage in limits.log.stages()] == ["ordering", "interior"]
