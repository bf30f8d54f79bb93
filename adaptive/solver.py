"""`solve` and `Solver`, the ways into the solvers from Python."""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from adaptive._dispatch import as_asked, solve_within, with_one_objective
from adaptive.core.limits import Limits
from adaptive.core.matrix import Indices, Origins
from adaptive.core.model import Model, require_model
from adaptive.core.options import (
    Interior,
    Leaving,
    Method,
    Options,
    RowFunction,
    Sense,
    Start,
    Step,
    SupportSource,
    chosen_method,
)
from adaptive.core.progress import Observer
from adaptive.core.result import Result
from adaptive.io.log import LogTarget, Reporter
from adaptive.lp import edits
from adaptive.lp.edits import Kind, Names, Side, Which
from adaptive.lp.warm_start import WarmStart

_Method = TypeVar("_Method", bound=Callable[..., Any])
_SETTINGS = frozenset(field.name for field in fields(Options)) - {"_parts"}
_DEFAULTS = Options(tables=None)


def solve(
    model: Model,
    *,
    method: Method | None = None,
    step: Step = "long",
    leaving: Leaving = "auto",
    interior: Interior = "auto",
    threads: int | None = None,
    presolve: bool = True,
    sense: Sense | None = None,
    relax: bool = False,
    time_limit: float | None = None,
    max_iter: int | None = None,
    max_nodes: int | None = None,
    eps: float | None = None,
    gap: float | None = None,
    start: Start | None = None,
    support: SupportSource | None = None,
    exact: bool = False,
    sensitivity: bool = False,
    explain: bool = False,
    tables: bool | None = None,
    lazy: RowFunction | None = None,
    cuts: RowFunction | None = None,
    log: LogTarget = False,
    callback: Observer | None = None,
) -> Result:
    """Solve a linear or integer model, and check the answer on it.

    A limit or Ctrl-C raises nothing: the result has that status, and the best plan and bound found.

    Args:
        model: What `adaptive.read` or `adaptive.Model` returns.
        method: On the sparse engine, "adaptive" (the default), "dual" (the dual simplex method)
            or "support" (the direct support method). For small models, "pam" or "ellipsoid".
            "interior" gives an LP's interior plan alone, which has no support.
        step: The dual step: "long" passes every breakpoint that pays, and "short" none.
        leaving: With "auto" the steepest edge mostly leaves the support. "blocking" is the papers'
            rule, which is slower: it finds a plan first, and the blocking position always leaves.
        interior: Whether the adaptive method starts from an interior plan: "always", "never" or
            "auto", which decides by counted work. "auto" applies only to the method "adaptive"
            with `leaving="auto"`, and with no start or support.
        threads: The most threads that the solve may use. None means the cores that the process
            may use.
        presolve: Whether to reduce the model first. A start or a support leaves presolve out.
        sense: "min" or "max", in place of the model's own.
        relax: Whether to treat integer columns as continuous, and to drop special ordered sets,
            semi-continuity and indicator rows, with a warning that names them.
        time_limit: Stop after so many seconds.
        max_iter: Stop after so many iterations.
        max_nodes: Stop branch and bound after so many nodes.
        eps: Stop once the plan's objective is proven to be within this of the optimum.
        gap: Stop once it is within this share of the objective's magnitude.
        start: A plan to start from: an array, a mapping from column names to numbers, or an
            earlier `Result`. One that is not feasible is repaired, with a `StartWarning`.
        support: A support (basis) to start from: a `result.support`, a `Result`, a list with the
            name of a column or a row for each row, or the path of a `.bas` file.
        exact: Whether to go on to the true verdict in rational arithmetic.
        sensitivity: Whether to add slacks and ranges to an LP's optimum.
        explain: Whether to add a conflict (an IIS) to the verdict "infeasible".
        tables: Whether to record each step of "pam" or "support" in `result.steps`. Alone, True
            selects "pam". None records the steps of "pam" on a small model.
        lazy: A function that gets each plan x before it is accepted. It returns None, or
            (A, lower, upper) for rows that x breaks, which then hold for the rest of the solve.
        cuts: A function like `lazy` that gets the fractional points of branch and cut. Its rows
            must hold for every plan.
        log: Where to write the iteration log: True for standard output, an open text stream, or
            the path of a file, which is overwritten.
        callback: A function that gets a `Progress` now and then while the solve runs. If it
            returns True, the solve stops with the status "interrupted".

    Raises:
        ValueError: If a keyword has a bad type or value, or two keywords exclude each other.
        ModelError: If the model cannot be solved in the way that was asked.
    """
    require_model("solve", model)
    options = Options(
        method=chosen_method(method, tables),
        step=step,
        leaving=leaving,
        interior=interior,
        threads=threads,
        presolve=presolve,
        sense=sense,
        relax=relax,
        time_limit=time_limit,
        max_iter=max_iter,
        max_nodes=max_nodes,
        eps=eps,
        gap=gap,
        start=start,
        support=support,
        exact=exact,
        sensitivity=sensitivity,
        explain=explain,
        tables=tables,
        lazy=lazy,
        cuts=cuts,
    )
    reporter = Reporter(log, callback)
    model = as_asked(model, options)
    with reporter:
        return reporter.ended(solve_within(model, options, Limits(options, reporter.observer)))


def _exclusive(method: _Method) -> _Method:
    """The kernels run without the GIL, so a second caller would corrupt their state.

    Ctrl-C can come between taking a lock and entering its `with`, and leave it held. So the claim
    is made within `try`, and given up without a call, at which Python would look for signals.
    """

    @wraps(method)
    def claiming(self: "Solver", /, *arguments: Any, **keywords: Any) -> Any:
        claim = object()
        try:
            if self.__dict__.setdefault("_claim", claim) is not claim:
                raise RuntimeError("the solver is busy: during a solve only cancel() may be called")
            return method(self, *arguments, **keywords)
        finally:
            if self._claim is claim:
                del self._claim

    return cast(_Method, claiming)


class Solver:
    """A model that can be changed and solved again, each time from where the last solve ended.

    It keeps the scaled matrix, the support (basis) and its factors, so a small change costs a few
    iterations. With integer columns it keeps the incumbent while that is a plan. Answers get the
    same check and the same remedies as those of `adaptive.solve`.

    `which` selects rows or columns: an index from 0, a name, a list of either, a slice or a mask.
    A cost or a bound is an array, or one number for all. A bad change raises `ModelError` and
    leaves the solver as it was. During a solve, any call but `cancel` raises `RuntimeError`.

    Args:
        model: The model to begin with, which is itself never changed.
    """

    _claim: object = None  # of the call under way

    def __init__(self, model: Model) -> None:
        require_model("Solver", model)
        self._model = with_one_objective(model)
        self._warm = WarmStart()
        self._limits: Limits | None = None

    @property
    def model(self) -> Model:
        """The model with all changes so far. Later changes do not affect it."""
        return self._model

    @_exclusive
    def solve(
        self, *, log: LogTarget = False, callback: Observer | None = None, **settings: Any
    ) -> Result:
        """Solve the present model. The keywords are those of `adaptive.solve`, for this call only.

        `start` or `support` takes the place of the support that was kept.
        """
        options, reporter = _options(settings), Reporter(log, callback)
        try:
            self._limits = limits = Limits(options, reporter.observer)
            model = as_asked(self._model, options)
            with reporter:
                return reporter.ended(solve_within(model, options, limits, self._warm))
        finally:
            self._limits = None

    def cancel(self) -> None:
        """Stop the solve under way, from any thread, with the status "interrupted".

        Between solves it does nothing.
        """
        if limits := self._limits:
            limits.cancel()

    @_exclusive
    def add_columns(
        self,
        c: ArrayLike,
        A: Any = None,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        integer: ArrayLike = False,
        names: Names = None,
    ) -> None:
        """Add columns after the others.

        Args:
            c: Their costs.
            A: Their entries, dense or SciPy sparse, with a row for each row of the model. A vector
                is one column, and None gives empty columns.
            lower: Their lower bounds.
            upper: Their upper bounds.
            integer: Whether each must be whole.
            names: New names for them; by default x and a number.
        """
        self._grow(edits.with_added_columns(self._model, c, A, lower, upper, integer, names))

    @_exclusive
    def add_rows(
        self, A: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf, names: Names = None
    ) -> None:
        """Add the rows lower <= Ax <= upper after the others.

        Args:
            A: Their entries, dense or SciPy sparse, with a column for each column of the model. A
                vector is one row.
            lower: Their lower bounds.
            upper: Their upper bounds.
            names: New names for them; by default r and a number.
        """
        self._grow(edits.with_added_rows(self._model, A, lower, upper, names))

    def delete_columns(self, which: Which) -> None:
        """Delete columns. The others keep their names and their order, and are numbered anew.

        A member of a special ordered set, or the binary of an indicator row, is refused.
        """
        self._delete("column", which)

    def delete_rows(self, which: Which) -> None:
        """Delete rows. The others keep their names and their order, and are numbered anew."""
        self._delete("row", which)

    @_exclusive
    def set_costs(self, which: Which, c: ArrayLike) -> None:
        """Give the selected columns the costs `c`."""
        self._model = edits.with_costs(self._model, which, c)

    @_exclusive
    def set_bounds(self, which: Which, lower: Side = ..., upper: Side = ...) -> None:
        """Give the selected columns other bounds. A side that is left out stays as it is."""
        self._model = edits.with_bounds(self._model, "column", which, lower, upper)

    @_exclusive
    def set_row_bounds(self, which: Which, lower: Side = ..., upper: Side = ...) -> None:
        """Give the selected rows other bounds. A side that is left out stays as it is."""
        self._model = edits.with_bounds(self._model, "row", which, lower, upper)

    def __repr__(self) -> str:
        return f"<Solver of {self._model!r}>"

    def __reduce__(self) -> tuple[type, tuple[Model]]:
        """A copy or a pickle holds the model alone, and so begins with a cold solve."""
        return type(self), (self._model,)

    @_exclusive
    def _go_on_with(self, model: Model) -> None:
        """Take a whole model whose matrix is the present one, or begins with it."""
        if model.shape == self._model.shape:
            self._model = model.replace(A=self._model.matrix)
        else:
            self._grow(model)

    def _grow(self, model: Model) -> None:
        self._warm.follow(Origins(*map(_first_of, self._model.shape, model.shape)))
        self._model = model

    @_exclusive
    def _delete(self, kind: Kind, which: Which) -> None:
        kept = {
            "row": np.ones(self._model.shape[0], bool),
            "column": np.ones(self._model.shape[1], bool),
        }
        kept[kind][edits.indices(self._model, kind, which)] = False
        model = edits.without(self._model, kind, kept[kind])
        self._warm.follow(Origins(*(np.flatnonzero(k).astype(np.int32) for k in kept.values())))
        self._model = model


def _options(settings: dict[str, Any]) -> Options:
    if not settings:
        return _DEFAULTS
    for name in settings.keys() - _SETTINGS:
        raise TypeError(f"solve() got an unexpected keyword argument {name!r}")
    tables = settings.get("tables")
    settings.update(method=chosen_method(settings.get("method"), tables), tables=tables)
    return Options(**settings)


def _first_of(old: int, new: int) -> Indices:
    """Return the origins of `new` lines, of which the first are the `old` ones."""
    origins = np.arange(new, dtype=np.int32)
    origins[old:] = -1
    return origins
