"""From a model and its options to the driver that solves it, and to the analyses asked for."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from adaptive._drivers import driver_for, needs_search
from adaptive.certify.evidence import crossed_bounds
from adaptive.certify.messages import message
from adaptive.core.answer import Answer
from adaptive.core.conditions import (
    relaxation,
    with_conditions_dropped,
)
from adaptive.core.errors import ModelError, ReadWarning, warn
from adaptive.core.keywords import spelled
from adaptive.core.limits import Limits
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.progress import Observer
from adaptive.core.result import Result
from adaptive.core.text import quote
from adaptive.lp.driver import decided, solve_lp

if TYPE_CHECKING:
    from adaptive.lp.warm_start import WarmStart

_PRIVATE_FIELDS = Answer.__dataclass_fields__.keys() - Result.__dataclass_fields__.keys()


def as_asked(model: Model, options: Options) -> Model:
    """Return the model that the options ask to have solved, or refuse it."""
    if options.relax:
        model = with_conditions_dropped(model)
    is_lp = driver_for(model, options) != "search"
    if options.interior == "always" and options.start is not None and is_lp:
        both = f"{spelled('interior', 'always')} and {spelled('start')}"
        raise ModelError(f"{both} exclude each other on an LP")
    model = with_one_objective(model)
    if options.sense not in (None, model.sense):
        return model.replace(sense=options.sense)
    return model


def with_one_objective(model: Model) -> Model:
    if not model.more_objectives:
        return model
    first, count = quote(model.objectives[0].name), len(model.objectives)
    text = f"only the first of {count:,} objectives, {first}, is optimised; `pareto` takes all"
    warn(ReadWarning(text))
    return model.replace(more_objectives=())


def solve_observed(model: Model, options: Options, observer: Observer | None = None) -> Result:
    """Solve a model that `as_asked` returned."""
    return solve_within(model, options, Limits(options, observer))


def solve_within(
    model: Model, options: Options, limits: Limits, warm: "WarmStart | None" = None
) -> Result:
    try:
        # Overflow on extreme data ends in a failed check, not in a warning.
        with np.errstate(all="ignore"):
            result = crossed_bounds(relaxation(model)) or _solve(model, options, limits, warm)
            result = _analysed(model, result, options, limits)
    except KeyboardInterrupt:
        result = Answer(status="interrupted")
    return published(model, result, options, limits)


def published(model: Model, answer: Answer, options: Options, limits: Limits) -> Result:
    """The fields are set at once: one by one, they would take a tenth of a tiny warm solve."""
    fields = answer.__dict__ | {
        "message": message(model, answer),
        "method": options.method,
        "stages": limits.log.stages(),
        "iterations": limits.iterations,
        "seconds": limits.seconds,
        "_exact_evidence": answer.exact_evidence,
        "_certificate": answer.certificate,
    }
    for name in _PRIVATE_FIELDS:
        del fields[name]
    result = object.__new__(Result)
    object.__setattr__(result, "__dict__", fields)
    return result


def _solve(model: Model, options: Options, limits: Limits, warm: "WarmStart | None") -> Answer:
    """What a plain solve does not need is loaded only when asked for, to keep start-up short."""
    options = with_support_read(model, _without_empty_start(model, options))
    if (driver := driver_for(model, options)) == "search":
        return _search(model, options, limits, warm)
    if driver == "textbook":
        result = _solve_densely(model, options, limits)
        # A method that is being studied keeps its failures, but no wrong verdict.
        is_final = result.exact or result.steps is not None or result.status == "numerical_trouble"
        return result if is_final or options.exact else decided(model, result, limits)
    if options.start is None and options.support is None:
        return (warm.solve if warm else solve_lp)(model, options, limits)
    from adaptive.lp.start import beginning

    result = solve_lp(model, options, limits, *beginning(model, options, limits))
    if warm:
        warm.remember(model, result)
    return result


def _search(model: Model, options: Options, limits: Limits, warm: "WarmStart | None") -> Answer:
    from adaptive.integer.driver import solve_integer

    known = warm.incumbent(relaxation(model)) if warm else None
    result = solve_integer(model, options, limits, known)
    if warm:
        warm.keep_incumbent(result)
    return result


def with_support_read(model: Model, options: Options) -> Options:
    """No solver reads a file."""
    source: Any = options.support
    if source is None:
        return options
    from adaptive.io.solutions.basis import read_basis
    from adaptive.io.text.source import is_basis_file

    return replace(options, support=read_basis(source, model)) if is_basis_file(source) else options


def _without_empty_start(model: Model, options: Options) -> Options:
    """A result that holds nothing to start from means a cold start."""
    start, support = options.start, options.support
    if start is None and support is None:
        return options
    needs_plan = options.dense or needs_search(model, options)
    if isinstance(start, Result) and start.x is None and (needs_plan or not start.support):
        options = replace(options, start=None)
    if isinstance(support, Result) and support.support is None and support.x is None:
        options = replace(options, support=None)
    return options


def _solve_densely(model: Model, options: Options, limits: Limits) -> Answer:
    if options.method == "ellipsoid":
        from adaptive.textbook.ellipsoid import solve_ellipsoid

        return solve_ellipsoid(model, options, limits)
    from adaptive.lp.start import completed, support_names
    from adaptive.textbook.driver import solve_dense

    if options.start is not None:
        options = replace(options, start=completed(model, options.start, Limits(Options())))
    if options.support is not None:
        options = replace(options, support=support_names(model, options.support))
    return solve_dense(model, options, limits)


def _analysed(model: Model, result: Answer, options: Options, limits: Limits) -> Answer:
    if options.exact and not (options.dense or needs_search(model, options)):
        from adaptive.lp.exact_stage import made_exact

        result = made_exact(model, result, limits)
    if options.explain and result.status == "infeasible":
        from adaptive.analysis.iis import with_conflict

        with limits.log.stage("conflict"):
            return with_conflict(model, result, options, limits)
    if not (options.sensitivity and result.status == "optimal"):
        return result
    from adaptive.analysis.sensitivity import with_sensitivity

    with limits.log.stage("sensitivity"):
        return with_sensitivity(model, result, limits)
