"""What a driver does not list is refused."""

import inspect

import pytest

import adaptive
from adaptive import SOS, Model, ModelError, _drivers
from adaptive.core.options import Options

MODEL = Model([1, 1], [[1, 1]], 1, upper=1)
# The arguments of `Model` that make an LP, or that no solver looks at.
PLAIN = {
    "c", "A", "row_lower", "row_upper", "lower", "upper", "sense", "constant",
    "name", "row_names", "column_names", "objective_name", "more_objectives",
}  # fmt: skip
FEATURED = {
    "integer": {"integer": True},
    "semicontinuous": {"semicontinuous": True},
    "sos": {"sos": [SOS(1, [0, 1])]},
    "indicators": {"indicators": [adaptive.Indicator(0, 0)], "integer": True},
}


def test_each_argument_of_a_model_is_plain_or_a_feature():
    assert inspect.signature(Model).parameters.keys() == PLAIN | FEATURED.keys()
    assert _drivers.driver_for(MODEL, Options()) == "engine"
    for fields in FEATURED.values():
        assert _drivers.driver_for(MODEL.replace(**fields), Options()) == "search"


@pytest.mark.parametrize("settings", [{}, {"method": "pam"}, {"exact": True}])
def test_a_feature_that_no_driver_lists_is_refused_by_name(monkeypatch, settings):
    new = _drivers.Feature("a quadratic objective", lambda model, _: model.name == "with Q")
    monkeypatch.setattr(_drivers, "FEATURES", (*_drivers.FEATURES, new))
    assert adaptive.solve(MODEL, **settings).status == "optimal"
    with pytest.raises(ModelError, match="cannot honour a quadratic objective"):
        adaptive.solve(MODEL.replace(name="with Q"), **settings)


@pytest.mark.parametrize(
    ("fields", "settings", "cause"),
    [
        ("sos", {"method": "pam"}, "method='pam' cannot honour the model's 1 special ordered set"),
        ("integer", {"sensitivity": True}, "sensitivity=True has no meaning with integer"),
        ("integer", {"exact": True, "cuts": lambda _: None}, "exact=True cannot honour cuts"),
    ],
)
def test_a_feature_that_the_option_s_drivers_do_not_list_is_refused(fields, settings, cause):
    with pytest.raises(ModelError, match=cause.replace("'", ".")):
        adaptive.solve(MODEL.replace(**FEATURED[fields]), **settings)
