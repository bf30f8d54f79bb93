"""From the engine's floating-point result to an exact one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import fmpq

from adaptive.certify._products import times, transposed_times
from adaptive.engine.verdict import solve_sparse
from adaptive.exact.factors import Singular, dot
from adaptive.exact.form import ZERO, ExactForm, as_float, as_fraction, exact_form
from adaptive.exact.refinement import refined
from adaptive.exact.steps import Proof, prove
from adaptive.exact.vertex import Vertex
from adaptive.matrix import Floats
from adaptive.model import Model
from adaptive.options import Options
from adaptive.result import Exact, Result
from adaptive.support import AT_LOWER, IN_SUPPORT, Support
from adaptive.watch import Stopped, Watch

_REFINEMENTS = 8
_UNFINISHED = "the exact stage did not finish; these are floating-point figures"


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
    form = exact_form(model)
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
        try:
            vertex = Vertex(form, places, watch.check_time)
        except Singular:
            break
    return _result(form, prove(vertex, _hints(model, rough), watch))


def _vertex(form: ExactForm, support: Support | None, watch: Watch) -> Vertex:
    """A support that is regular in floats may be singular in fact; the slacks never are."""
    if support is not None:
        try:
            return Vertex(form, np.concatenate([support.columns, support.rows]), watch.check_time)
        except Singular:
            pass
    slacks = np.repeat(np.array([AT_LOWER, IN_SUPPORT], np.int8), [form.n, form.m])
    return Vertex(form, slacks, watch.check_time)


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


def _result(form: ExactForm, proof: Proof) -> Result:
    vertex, n = proof.vertex, form.n
    result = Result(status=proof.status, _support=Support(vertex.places[:n], vertex.places[n:]))
    if proof.status == "infeasible":
        return _with_ray(result, [-u for u in proof.vector])
    _confirm_rows(form, vertex.chi)
    x = vertex.chi[:n]
    objective = form.sign * dot(dict(enumerate(form.cost[:n])), x) + form.constant
    exact = Exact(as_fraction(objective), tuple(map(as_fraction, x)))
    result = replace(result, x=_floats(x), objective=as_float(objective), exact=exact)
    if proof.status == "unbounded":
        _confirm_rows(form, proof.vector)
        return _with_ray(result, proof.vector[:n])
    duals = [form.sign * u for u in proof.vector]
    return replace(
        result,
        bound=result.objective,
        duals=_floats(duals),
        reduced_costs=form.sign * _floats(vertex.true_prices[1][:n]) + 0.0,
        _exact_evidence=tuple(map(as_fraction, duals)),
    )


def _confirm_rows(form: ExactForm, point: Sequence[fmpq]) -> None:
    """The bounds and the signs were compared directly; only Ax = 0 rests on the factors."""
    residual = [ZERO] * form.m
    for value, column in zip(point, form.columns, strict=True):
        for i, entry in column.items() if value else ():
            residual[i] += entry * value
    if any(residual):
        raise ArithmeticError("an exact solve has left a residual")


def _with_ray(result: Result, ray: Sequence[fmpq]) -> Result:
    largest = max(map(abs, ray))
    ray = [entry / largest for entry in ray]
    return replace(result, ray=_floats(ray), _exact_evidence=tuple(map(as_fraction, ray)))


def _floats(values: Sequence[fmpq]) -> Floats:
    return np.array(list(map(as_float, values)), np.float64)
