"""From the engine's floating-point result to an exact one."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from adaptive.core.answer import Answer, Note, crossing
from adaptive.core.limits import Limits, Stopped
from adaptive.core.magnitudes import FAR
from adaptive.core.matrix import Floats, Places
from adaptive.core.model import Model
from adaptive.core.result import Exact
from adaptive.core.support import AT_LOWER, IN_SUPPORT, Support
from adaptive.exact.boosting import boosted, can_boost
from adaptive.exact.factors import dot
from adaptive.exact.form import (
    ExactForm,
    as_float,
    as_fraction,
    exact_form,
    over_one_denominator,
    timed,
)
from adaptive.exact.refinement import refined
from adaptive.exact.steps import Proof, prove
from adaptive.exact.vertex import AT_ZERO, Vertex, near_zero, regular_vertex
from adaptive.sparse.products import times, transposed_times

_REFINEMENTS, _BOOSTS = 8, 4


def solve_exactly(model: Model, rough: Answer, limits: Limits, most_steps: float) -> Answer:
    """`rough` only says where to begin: the exact verdict may be another."""
    form = exact_form(model, limits.check_time)
    if (line := form.crossed()) is not None:
        return crossing(line)
    limits.log.tell("exact", {}, milestone=True)
    return _result(form, proof_of(model, form, rough, limits, most_steps), limits.check_time)


def proof_of(
    model: Model, form: ExactForm, rough: Answer, limits: Limits, most_steps: float = math.inf
) -> Proof:
    """Go on from the support of `rough`. Too many steps in rationals are `numerical_trouble`."""
    is_far = np.zeros(form.n + form.m, bool)
    if rough.x is not None:
        is_far = np.abs(np.concatenate([rough.x, times(model, rough.x)[0]])) > FAR / 2
    vertex = regular_vertex(form, near_zero(form, _places(form, rough), is_far), limits.check_time)
    hints = _hints(model, rough)
    if can_boost(model):
        for _ in range(_BOOSTS):
            if proof := prove(vertex, hints, limits, 0):
                return proof
            if (better := boosted(model, vertex, limits)) is None:
                break
            vertex, hints = regular_vertex(form, better[0], limits.check_time), better[1]
    elif rough.ray is None:
        vertex = _refined(model, vertex, limits)
    if proof := prove(vertex, hints, limits, most_steps):
        return proof
    raise Stopped("numerical_trouble")


def _refined(model: Model, vertex: Vertex, limits: Limits) -> Vertex:
    for _ in range(_REFINEMENTS):
        if not (vertex.violations or vertex.usable(vertex.true_prices[1])):
            break
        if (places := refined(model, vertex, limits)) is None:
            break
        places = near_zero(vertex.form, places, places == vertex.places)
        if np.array_equal(places, vertex.places):
            break
        vertex = regular_vertex(vertex.form, places, limits.check_time)
    return vertex


def _places(form: ExactForm, rough: Answer) -> Places:
    if rough.support is None:
        return np.repeat(np.array([AT_LOWER, IN_SUPPORT], np.int8), [form.n, form.m])
    return np.concatenate([rough.support.columns, rough.support.rows])


def _hints(model: Model, rough: Answer) -> Floats:
    """Return how much each column of the form takes part in the engine's ray."""
    if rough.ray is None:
        return np.zeros(sum(model.shape))
    if rough.status == "infeasible":
        parts = transposed_times(model, rough.ray)[0], rough.ray
    else:
        parts = rough.ray, times(model, rough.ray)[0]
    hints: Floats = np.abs(np.concatenate(parts))
    return hints


def _result(form: ExactForm, proof: Proof, check_time: Callable[[], None]) -> Answer:
    vertex, n = proof.vertex, form.n
    places = np.where(vertex.places == AT_ZERO, np.int8(AT_LOWER), vertex.places)
    result = Answer(status=proof.status, support=Support(places[:n], places[n:]))
    if proof.status == "infeasible":
        return ray_result(result, [-u for u in proof.vector], check_time)
    result = plan_result(form, result, vertex.chi, check_time)
    if proof.status == "unbounded":
        _confirm_rows(form, proof.vector, check_time)
        return ray_result(result, proof.vector[:n], check_time)
    duals = [form.sign * u for u in proof.vector]
    reduced = [form.sign * gain for gain in vertex.true_prices[1][:n]]
    result = _with_floats(
        replace(result, bound=result.objective), duals=duals, reduced_costs=reduced
    )
    return replace(result, exact_evidence=_fractions(duals, check_time))


def plan_result(
    form: ExactForm, result: Answer, chi: list[fmpq], check_time: Callable[[], None]
) -> Answer:
    """Add a plan and its objective, both exactly and rounded."""
    _confirm_rows(form, chi, check_time)
    x = chi[: form.n]
    tops, below = over_one_denominator(x, check_time)
    objective = form.sign * dot(dict(enumerate(form.cost[: form.n])), tops) / below + form.constant
    result = replace(result, exact=Exact(as_fraction(objective), _fractions(x, check_time)))
    return _with_floats(result, x=x, objective=objective)


def _confirm_rows(form: ExactForm, point: Sequence[fmpq], check_time: Callable[[], None]) -> None:
    """The bounds and the signs were compared directly; only Ax = 0 rests on the factors."""
    if any(form.times(point, check_time)):
        raise ArithmeticError("an exact solve has left a residual")


def ray_result(result: Answer, ray: Sequence[fmpq], check_time: Callable[[], None]) -> Answer:
    largest = max(map(abs, ray))
    ray = [entry / largest for entry in timed(ray, check_time)]
    return replace(_with_floats(result, ray=ray), exact_evidence=_fractions(ray, check_time))


def _with_floats(result: Answer, **fields: fmpq | list[fmpq]) -> Answer:
    """A field that floats cannot hold stays None; the verdict is no less true."""
    for name, value in fields.items():
        try:
            rounded: Any = (
                np.array(list(map(as_float, value))) if isinstance(value, list) else as_float(value)
            )
        except OverflowError:
            result = replace(result, notes=Note.BEYOND_FLOATS)
        else:
            result = replace(result, **{name: rounded})
    return result


def _fractions(values: Sequence[fmpq], check_time: Callable[[], None]) -> tuple[Fraction, ...]:
    return tuple(map(as_fraction, timed(values, check_time)))
