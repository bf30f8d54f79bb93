"""The one way into the solvers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from adaptive.certify.evidence import crossed_bounds
from adaptive.engine.verdict import solve_sparse
from adaptive.errors import ModelError
from adaptive.model import Model
from adaptive.options import Method, Options, Sense, Start, Step, chosen_method
from adaptive.result import Observer, Result
from adaptive.watch import Watch


def solve(
    model: Model,
    *,
    method: Method | None = None,
    step: Step = "long",
    presolve: bool = True,
    sense: Sense | None = None,
    relax: bool = False,
    time_limit: float | None = None,
    max_iter: int | None = None,
    eps: float | None = None,
    start: Start | None = None,
    support: str | Sequence[str] | None = None,
    tables: bool | None = None,
) -> Result:
    """Solve a model. The keywords mirror the flags of `adaptive solve`.

    A limit or Ctrl-C raises nothing: the result has that status, and whatever was held.
    """
    if not isinstance(model, Model):
        raise TypeError(f"solve takes a Model, such as adaptive.read returns, not {model!r:.60}")
    options = Options(
        method=chosen_method(method, tables),
        step=step,
        presolve=presolve,
        sense=sense,
        relax=relax,
        time_limit=time_limit,
        max_iter=max_iter,
        eps=eps,
        start=start,
        support=support,
        tables=tables,
    )
    return solve_observed(as_asked(model, options), options)


def as_asked(model: Model, options: Options) -> Model:
    """Return the model that the options ask to have solved, or refuse it."""
    if model.integer.any() and not options.relax:
        raise ModelError(
            f"the model has integer variables ({model.integer.sum()} of {len(model.c)}), which "
            "cannot be solved yet; --relax (relax=True in Python) treats them as continuous"
        )
    if options.sense not in (None, model.sense):
        return model.replace(sense=options.sense)
    return model


def solve_observed(model: Model, options: Options, observer: Observer | None = None) -> Result:
    """Solve a model that `as_asked` returned."""
    watch = Watch(options, observer)
    try:
        # Overflow on extreme data ends in a failed check, not in a warning.
        with np.errstate(all="ignore"):
            result = crossed_bounds(model) or _solve(model, options, watch)
    except KeyboardInterrupt:
        result = Result(status="interrupted")
    return replace(
        result, method=options.method, iterations=watch.iterations, seconds=watch.seconds
    )


def _solve(model: Model, options: Options, watch: Watch) -> Result:
    """The dense methods are loaded only when asked for, which keeps start-up short."""
    if not options.dense:
        return solve_sparse(model, options, watch)
    if options.method == "ellipsoid":
        from adaptive.textbook.ellipsoid import solve_ellipsoid

        return solve_ellipsoid(model, options, watch)
    from adaptive.textbook.verdict import solve_dense

    return solve_dense(model, options, watch)
