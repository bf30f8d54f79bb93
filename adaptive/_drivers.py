"""What each driver takes: the features of a model, and the options. Anything else is refused."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from adaptive.core.conditions import conditions_refusal, has_conditions
from adaptive.core.errors import ModelError
from adaptive.core.keywords import spelled
from adaptive.core.model import Model
from adaptive.core.options import Options


class Feature(NamedTuple):
    """What makes a model more than an LP, and the error for something that cannot honour it."""

    name: str
    is_present: Callable[[Model, Options], object]
    refusal: Callable[[str, Model], ModelError] | None = None


class Driver(NamedTuple):
    """A way to solve a model, with the features and the special options that it takes."""

    name: str
    features: frozenset[str]
    options: frozenset[str]


def _has_integers(model: Model, options: Options) -> bool:
    return not options.relax and bool(np.count_nonzero(model.integer))


def _integers_refusal(asked: str, model: Model) -> ModelError:
    return ModelError(
        f"{asked} has no meaning with integer variables, of which the model has "
        f"{model.integer.sum():,}; {spelled('relax', True)} treats them as continuous"
    )


FEATURES = (
    Feature("lazy rows", lambda _, options: options.lazy),
    Feature("conditions", lambda model, _: has_conditions(model), conditions_refusal),
    Feature("integers", _has_integers, _integers_refusal),
    # They hold for every plan, so an LP has no use for them.
    Feature("cuts", lambda model, options: options.cuts and _has_integers(model, options)),
)
_OF_LPS = frozenset({"exact", "explain", "sensitivity", "support"})
# The first that takes all that is asked is chosen.
DRIVERS = (
    Driver("engine", frozenset(), _OF_LPS | {"interior method"}),
    Driver("textbook", frozenset(), _OF_LPS | {"tables", "dense method"}),
    Driver("search", frozenset({"integers"}), frozenset({"exact", "explain"})),
    Driver("search", frozenset({"integers", "conditions", "lazy rows", "cuts"}), frozenset()),
)


def driver_for(model: Model, options: Options, *more: tuple[str, str]) -> str:
    """Name the driver, or refuse. `more` are the caller's own options, each with its words."""
    present = [feature for feature in FEATURES if feature.is_present(model, options)]
    names, asked = {feature.name for feature in present}, _asked(options) | dict(more)
    for driver in DRIVERS:
        if names <= driver.features and asked.keys() <= driver.options:
            return driver.name
    for option, spelling in asked.items():
        takers = [driver for driver in DRIVERS if option in driver.options]
        for name, _, refusal in present:
            if not any(name in driver.features for driver in takers):
                raise refusal(spelling, model) if refusal else _refusal(spelling, name)
    raise _refusal(" with ".join(asked.values()) or "this solver", " with ".join(sorted(names)))


def needs_search(model: Model, options: Options) -> bool:
    """Tell if a model that `as_asked` returned is more than one LP."""
    return any(feature.is_present(model, options) for feature in FEATURES)


def _asked(options: Options) -> dict[str, str]:
    method = "method", options.method
    asked: dict[str, tuple[object, tuple[Any, ...]]] = {
        "tables": (options.tables, ("tables", True)),
        "dense method": (options.dense, method),
        "interior method": (options.method == "interior", method),
        "exact": (options.exact, ("exact", True)),
        "sensitivity": (options.sensitivity, ("sensitivity", True)),
        "support": (options.support is not None, ("support",)),
        "explain": (options.explain, ("explain", True)),
    }
    return {name: spelled(*words) for name, (is_asked, words) in asked.items() if is_asked}


def _refusal(asked: str, feature: str) -> ModelError:
    return ModelError(f"{asked} cannot honour {feature}")
