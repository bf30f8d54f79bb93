"""From the engine's floating-point result to an exact one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from flint import fmpq

from adaptive.certify._products import times, transposed_times
from adaptive.engine.verdict import solve_sparse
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
from adaptive.exact.vertex import Vertex, regular_vertex
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.options import Options
from adaptive.result import Exact, Result
from adaptive.support import AT_LOWER, IN_SUPPORT, Support
from adaptive.watch import Stopped, Watch

_REFINEMENTS = 8
_UNFINISHED = "the exact stage did not finish; these are floating-point figures"
_TOO_LARGE = "some values are too large for floats, and are given only in `exact`"


def made_exact(model: Model, rough: Result, watch: Watch) -> Result:
    """`rough` only says where to begin: the exact verdict may be another."""
    if rough.status in ("time_limit", "iteration_limit", "interrupted"):
        return rough
    try:
        return _decide(model, rough, watch)
    except Stopped as stop:
        return replace(rough, status=stop.status, ray=None, message=_UNFINISHED)
    except KeyboardInterrupt:
        return replace(rough, status="interrupted", ray=None, message=_UNFINISHED)


def _decide(model: Model, rough: Result, watch: Watch) -> Result:
    form = exact_form(model, watch.check_time)
    if (j := form.crossed()) is not None:
        name = (
            f"column {model.column_names[j]}"
            if j < form.n
            else f"row {model.row_names[j - form.n]}"
        )
        return Result(
            status="infeasible", message=f"{name} has its lower bound above its upper bound"
        )
    if rough.ray is not None:
        # Only without presolve does the support show the ray.
        rough = solve_sparse(model, Options(presolve=False), watch)
        if rough.status == "interrupted":
            raise KeyboardInterrupt
    watch.tell("exact", {}, milestone=True)
    vertex = _vertex(form, rough._support, watch)
    for _ in range(_REFINEMENTS if rough.ray is None else 0):
        if not (vertex.violations or vertex.usable(vertex.true_prices[1])):
            break
        places = refined(model, vertex, watch)
        if places is None or np.array_equal(places, vertex.places):
            break
        vertex = regular_vertex(form, places, watch.check_time)
    return _result(form, prove(vertex, _hints(model, rough), watch), watch.check_time)


def _vertex(form: ExactForm, support: Support | None, watch: Watch) -> Vertex:
    if support is None:
        places = np.repeat(np.array([AT_LOWER, IN_SUPPORT], np.int8), [form.n, form.m])
    else:
        places = np.concatenate([support.columns, support.rows])
    return regular_vertex(form, places, watch.check_time)


def _hints(model: Model, rough: Result) -> Floats:
    """Return how much each column of the form takes part in the engine's ray."""
    entries = model.matrix.start, model.matrix.index, model.matrix.value
    if rough.ray is None:
        return np.zeros(sum(model.shape))
    if rough.status == "infeasible":
        parts = transposed_times(*entries, rough.ray)[0], rough.ray
    else:
        parts = rough.ray, times(model.matrix.rows, *entries, rough.ray)[0]
    hints: Floats = np.abs(np.concatenate(parts))
    return hints


def _result(form: ExactForm, proof: Proof, check_time: Callable[[], None]) -> Result:
    vertex, n = proof.vertex, form.n
    result = Result(status=proof.status, _support=Support(vertex.places[:n], vertex.places[n:]))
    if proof.status == "infeasible":
        return _with_ray(result, [-u for u in proof.vector], check_time)
    _confirm_rows(form, vertex.chi, check_time)
    x = vertex.chi[:n]
    tops, below = over_one_denominator(x, check_time)
    objective = form.sign * dot(dict(enumerate(form.cost[:n])), tops) / below + form.constant
    result = replace(result, exact=Exact(as_fraction(objective), _fractions(x, check_time)))
    result = _with_floats(result, x=x, objective=objective)
    if proof.status == "unbounded":
        _confirm_rows(form, proof.vector, check_time)
        return _with_ray(result, proof.vector[:n], check_time)
    duals = [form.sign * u for u in proof.vector]
    reduced = [form.sign * gain for gain in vertex.true_prices[1][:n]]
    result = _with_floats(result, bound=objective, duals=duals, reduced_costs=reduced)
    return replace(result, _exact_evidence=_fractions(duals, check_time))


def _confirm_rows(form: ExactForm, point: Sequence[fmpq], check_time: Callable[[], None]) -> None:
    """The bounds and the signs were compared directly; only Ax = 0 rests on the factors."""
    if any(form.times(point, check_time)):
        raise ArithmeticError("an exact solve has left a residual")


def _with_ray(result: Result, ray: Sequence[fmpq], check_time: Callable[[], None]) -> Result:
    largest = max(map(abs, ray))
    ray = [entry / largest for entry in timed(ray, check_time)]
    return replace(_with_floats(result, ray=ray), _exact_evidence=_fractions(ray, check_time))


def _with_floats(result: Result, **fields: fmpq | list[fmpq]) -> Result:
    """A field that floats cannot hold stays None; the verdict is no less true."""
    for name, value in fields.items():
        try:
            rounded: Any = (
                np.array(list(map(as_float, value))) if isinstance(value, list) else as_float(value)
            )
        except OverflowError:
            result = replace(result, message=_TOO_LARGE)
        else:
            result = replace(result, **{name: rounded})
    return result


def _fractions(values: Sequence[fmpq], check_time: Callable[[], None]) -> tuple[Fraction, ...]:
    return tuple(map(as_fraction, timed(values, check_time)))
