"""`linprog`, with the signature and the result fields of SciPy's."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Method
from adaptive.core.result import Result
from adaptive.core.validation import real_numbers
from adaptive.interfaces.scipy import common

_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
_OPTIONS = common.OPTIONS | {
    "maxiter": common.Option("max_iter", Integral),
    "mip_max_nodes": common.Option("max_nodes", Integral),
}
_SIDES = ("ineqlin", "eqlin", "lower", "upper")


class _NotNumbers(ModelError, TypeError):
    """SciPy raises a TypeError for these."""


def linprog(
    c: ArrayLike,
    A_ub: Any = None,
    b_ub: ArrayLike | None = None,
    A_eq: Any = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> common.Fields:
    """Minimise c'x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds.

    Each of SciPy's names for a method selects the adaptive method, and "highs-ipm" gives it the
    interior start. Our own names are taken too.
    """
    if callback is not None:
        raise NotImplementedError("there is no callback, as with SciPy's HiGHS methods")
    c = _vector("c", c)
    (upper_rows, b_ub), (equations, b_eq) = _rows("ub", A_ub, b_ub, c), _rows("eq", A_eq, b_eq, c)
    sides = np.concatenate([np.full(len(b_ub), -np.inf), b_eq]), np.concatenate([b_ub, b_eq])
    A, ends = sparse.vstack([upper_rows, equations]), _bounds(bounds, len(c))
    model = common.scipy_model(c, A, sides, *ends, _kinds(integrality))
    keywords: dict[str, Any] = {"method": _method(method)}
    if x0 is not None:
        keywords["start"] = _vector("x0", x0)
    elif method.lower() == "highs-ipm" and A.nnz > A.shape[0]:  # else presolve does it all
        keywords["interior"] = "always"
    keywords |= common.settings(options, _OPTIONS, _warning)
    return _fields(model, common.solved(model, keywords), len(b_ub))


def _warning(message: str) -> Warning:
    from scipy.optimize import OptimizeWarning

    warning: Warning = OptimizeWarning(message)
    return warning


def _numbers(what: str, given: Any) -> Floats:
    try:
        return real_numbers(what, given)
    except ModelError as error:
        raise _NotNumbers(str(error)) from None


def _vector(what: str, given: ArrayLike) -> Floats:
    """A single row or column of a matrix is a vector too."""
    vector = np.atleast_1d(_numbers(what, given).squeeze())
    if vector.ndim != 1:
        raise ModelError(f"{what} must have one dimension, not the shape {vector.shape}")
    if np.isnan(vector).any():
        raise ModelError(f"{what} must not hold nan or None")
    return vector


def _rows(kind: str, A: Any, b: ArrayLike | None, c: Floats) -> tuple[Any, Floats]:
    given = A if sparse.issparse(A) else _numbers(f"A_{kind}", [] if A is None else A)
    if given.shape == (0,):
        given = given.reshape(0, len(c))
    sides = _vector(f"b_{kind}", [] if b is None else b)
    if given.shape != (len(sides), len(c)):
        raise ModelError(
            f"A_{kind} needs a row for each entry of b_{kind} and a column for each of c: "
            f"its shape must be {(len(sides), len(c))}, not {given.shape}"
        )
    rows = sparse.csr_array(given)
    if not np.isfinite(rows.data).all():
        raise ModelError(f"A_{kind} must not hold inf, nan or None")
    return rows, sides


def _bounds(bounds: Any, n: int) -> tuple[Floats, Floats]:
    if hasattr(bounds, "lb"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    pairs = _numbers("bounds", [] if bounds is None else bounds)
    if pairs.size in (0, 2):
        pairs = np.tile(pairs.ravel() if pairs.size else [0, np.inf], (n, 1))
    if pairs.shape != (n, 2):
        raise ModelError(f"bounds must be one pair or {n} pairs, not of shape {pairs.shape}")
    pairs = np.where(np.isnan(pairs), [-np.inf, np.inf], pairs)
    return pairs[:, 0], pairs[:, 1]


def _kinds(integrality: ArrayLike | None) -> ArrayLike:
    kinds = np.squeeze(0 if integrality is None else integrality)
    if not np.isin(kinds, (0, 1, 2, 3)).all():
        raise ModelError(
            "integrality must be 0, 1 (integer), 2 (semi-continuous) or 3 (semi-integer)"
        )
    return kinds


def _method(method: str) -> Any:
    if not isinstance(method, str) or method.lower() not in (*_SCIPY_METHODS, *get_args(Method)):
        raise ValueError(f"unknown method {method!r}")
    return None if method.lower() in _SCIPY_METHODS else method.lower()


def _fields(model: Model, result: Result, inequalities: int) -> common.Fields:
    status, message = common.STATUSES[result.status]
    x = None if result.status == "unbounded" else result.x
    fields = common.new_fields(
        x=x, fun=None if x is None else result.objective, slack=None, con=None
    )
    fields.update(success=status == 0, status=status, message=message)
    crossover = sum(each.iterations for each in result.stages or () if each.name == "crossover")
    fields.update(nit=result.iterations, crossover_nit=crossover)
    if x is None:
        fields.update({key: common.new_fields(residual=None, marginals=None) for key in _SIDES})
        return fields
    m, n = model.shape
    slack, con = np.split(model.row_upper - model.A @ x, [inequalities])
    duals = np.split(np.zeros(m) if result.duals is None else result.duals, [inequalities])
    reduced = np.zeros(n) if result.reduced_costs is None else result.reduced_costs
    fields.update(
        slack=slack,
        con=con,
        ineqlin=common.new_fields(residual=slack, marginals=duals[0]),
        eqlin=common.new_fields(residual=con, marginals=duals[1]),
        lower=common.new_fields(residual=x - model.lower, marginals=np.maximum(reduced, 0.0)),
        upper=common.new_fields(residual=model.upper - x, marginals=np.minimum(reduced, 0.0)),
        mip_node_count=result.nodes or 0,
        mip_dual_bound=0.0,
        mip_gap=0.0,
    )
    # At a limit the duals belong to the bound, not to x.
    if status != 0:
        for key in _SIDES:
            fields[key].marginals = None
    if result.nodes is not None:
        fields.update(common.search_fields(result))
    return fields
