"""What each driver takes: the features of a model, and the options. Anything else is refused."""

from collections.abc import Callable
from typing import NamedTuple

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
    asked = _asked(options)
    if not (present or asked or more):  # on the path of each warm solve
        return DRIVERS[0].name
    names, asked = {feature.name for feature in present}, asked | dict(more)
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
    """Return the special options that are set, each with its words."""
    asked = {}
    if options.tables:
        asked["tables"] = spelled("tables", True)
    if options.dense:
        asked["dense method"] = spelled("method", options.method)
    if options.method == "interior":
        asked["interior method"] = spelled("method", options.method)
    if options.exact:
        asked["exact"] = spelled("exact", True)
    if options.sensitivity:
        asked["sensitivity"] = spelled("sensitivity", True)
    if options.support is not None:
        asked["support"] = spelled("support")
    if options.explain:
        asked["explain"] = spelled("explain", True)
    return asked


def _refusal(asked: str, feature: str) -> ModelError:
    return ModelError(f"{asked} cannot honour {feature}")
