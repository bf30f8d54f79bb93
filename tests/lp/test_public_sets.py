"""Netlib. ADAPTIVE_ALL_MODELS=1 includes the large models for every method."""

import os
import warnings

import pytest
from helpers import INF, VARIANTS, assert_proven, disguised, public_models

import adaptive

SMALL = INF if os.environ.get("ADAPTIVE_ALL_MODELS") else 12_000


def read(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", adaptive.ReadWarning)
        return adaptive.read(path).replace(more_objectives=())


def assert_optimal(model, objective, **options):
    result = adaptive.solve(model, **options)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(objective, rel=1e-6)
    assert_proven(model, result)


@pytest.mark.parametrize(("path", "objective"), public_models("netlib"))
def test_netlib(path, objective):
    assert_optimal(read(path), objective)


@pytest.mark.parametrize(("path", "objective"), public_models("netlib", SMALL))
def test_netlib_shuffled_and_rescaled(path, objective):
    assert_optimal(disguised(read(path), seed=1), objective)


@pytest.mark.parametrize("variant", [name for name in VARIANTS if VARIANTS[name]])
@pytest.mark.parametrize(("path", "objective"), public_models("netlib", SMALL))
def test_netlib_by_the_other_methods(path, objective, variant):
    assert_optimal(read(path), objective, **VARIANTS[variant])


@pytest.mark.parametrize(("path", "objective"), public_models("infeasible"))
def test_infeasible_set(path, objective):
    model = read(path)
    result = adaptive.solve(model)
    # This one misses feasibility by less than the tolerance.
    assert result.status == "infeasible" or path.name == "cplex2.mps.gz"
    assert_proven(model, result)
