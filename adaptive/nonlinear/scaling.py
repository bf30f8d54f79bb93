"""Units for the variables and weights for the constraints, so that one box and one σ suit all."""

from dataclasses import replace

import numpy as np

from adaptive.certify.plans import worst_breach
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.nonlinear.descent import Descent
from adaptive.nonlinear.functions import Functions, Point

_USUAL = 100  # a unit within this factor of 1 is taken as 1
_LONGER, _MOST_PROBES = 30.0, 10


def scaled(plain: Functions, point: Point, least_units: Floats, sigma: float) -> Functions:
    """Return the functions in the units and with the weights that suit this point."""
    jacobians = [np.nan_to_num(each) for each in plain.jacobians(point)]
    units = np.maximum(_variable_units(point, jacobians), least_units)
    weights = _constraint_weights(point, [each * units for each in jacobians])
    return replace(plain, units=units, penalties=sigma * weights)


def _variable_units(point: Point, jacobians: list[Floats]) -> Floats:
    """A large x_j is its own unit. So is a small one, if a step that small changes a function."""
    slopes, size = np.abs(np.vstack(jacobians)), np.abs(point.x)
    heights = np.maximum(np.abs(np.concatenate(point.parts)), (slopes * size).max(axis=1))
    with np.errstate(all="ignore"):
        lengths = np.nan_to_num(heights[:, None] / slopes, nan=np.inf).min(axis=0)
    units = np.maximum(size, np.where(size > 0, np.minimum(lengths, 1.0), 1.0))
    return np.where((units > _USUAL) | (units < 1 / _USUAL), _power_of_two(units), 1.0)


def _constraint_weights(point: Point, jacobians: list[Floats]) -> Floats:
    """Each makes its constraint three times as steep as f. The Jacobians are in the units."""
    own, *others = (np.abs(each).max(axis=1, initial=0.0) for each in jacobians)
    if not others:
        return np.zeros(0)
    steepness = np.maximum(np.concatenate(others), 0.01 * np.abs(np.concatenate(point.parts[1:])))
    return 3 * (float(own.max()) or 1.0) / np.where(steepness > 0, steepness, 1.0)


def longer_units(descent: Descent, region: Model) -> Floats:
    """Return a new unit for each variable that only seems to be at rest, and 0 for the others.

    A slope of Σ u_i f_i that is too faint to count may go on for so long that it matters after all.
    """
    functions, point, rates = descent.functions, descent.best, descent.rates
    units, noise = np.zeros(len(rates)), 1e-6 * descent.negligible
    for j in np.flatnonzero(rates):
        length = 0.01 * max(1.0, abs(point.x[j]))
        for _ in range(_MOST_PROBES):
            x = point.x - np.sign(rates[j]) * length * (np.arange(len(rates)) == j)
            if worst_breach(region, x * functions.units) or (far := functions.at(x)).top == np.inf:
                break
            gain, promise = descent.u @ (point.values - far.values), abs(rates[j]) * length
            if abs(gain - promise) > promise / 2 + noise:
                break
            if gain > descent.negligible and length > 2:
                units[j] = _power_of_two(length * functions.units)[j]
            length *= _LONGER
    return units


def in_units(region: Model, units: Floats) -> Model:
    if (units == 1).all():
        return region
    bounds = {"lower": region.lower / units, "upper": region.upper / units}
    return region.replace(A=region.A.toarray() * units, **bounds)


def _power_of_two(values: Floats) -> Floats:
    """Such a unit changes no digit, so a bound still holds exactly."""
    return np.asarray(2.0 ** np.round(np.log2(values)), float)
