"""`linprog`, with the signature and the result fields of SciPy's."""

import warnings
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from adaptive.core.conditions import has_conditions
from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.core.options import Method
from adaptive.core.result import Result
from adaptive.core.validation import real_numbers
from adaptive.solver import solve

_SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
_OPTIONS = {
    "maxiter": "max_iter",
    "time_limit": "time_limit",
    "mip_max_nodes": "max_nodes",
    "presolve": "presolve",
    "mip_rel_gap": "gap",
    "interior": "interior",
    "threads": "threads",
}
_SIDES = ("ineqlin", "eqlin", "lower", "upper")
_STATUSES = {
    "optimal": (0, "Optimization terminated successfully."),
    "gap_reached": (0, "Optimization terminated successfully, within the gap."),
    "iteration_limit": (1, "Iteration limit reached."),
    "node_limit": (1, "Node limit reached."),
    "time_limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "numerical_trouble": (4, "Numerical difficulties: no answer passed the check."),
}


class Fields(dict[str, Any]):
    """A dictionary whose keys are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return list(self)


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
) -> Fields:
    """Minimise c'x subject to A_ub x <= b_ub, A_eq x = b_eq and the bounds.

    Each of SciPy's names for a method selects the adaptive method; ours are taken too.
    """
    if callback is not None:
        raise NotImplementedError("there is no callback, as with SciPy's HiGHS methods")
    c = _vector("c", c)
    (upper_rows, b_ub), (equations, b_eq) = _rows("ub", A_ub, b_ub, c), _rows("eq", A_eq, b_eq, c)
    lower, upper = _bounds(bounds, len(c))
    # SciPy calls a lower bound of +inf infeasible, where a `Model` refuses it.
    impossible = (lower == np.inf) | (upper == -np.inf)
    kinds = _kinds(integrality)
    model = Model(
        c,
        sparse.vstack([upper_rows, equations]),
        np.concatenate([np.full(len(b_ub), -np.inf), b_eq]),
        np.concatenate([b_ub, b_eq]),
        np.where(impossible, 1.0, lower),
        np.where(impossible, 0.0, upper),
        integer=np.isin(kinds, (1, 3)),
        semicontinuous=np.isin(kinds, (2, 3)),
    )
    settings = _settings(options or {}, model)
    result = solve(
        model, method=_method(method), start=None if x0 is None else _vector("x0", x0), **settings
    )
    if result.status == "interrupted":
        raise KeyboardInterrupt
    fields = _fields(model, result, len(b_ub))
    if options and options.get("disp"):
        print(fields.message)
    return fields


def _vector(what: str, given: ArrayLike) -> Floats:
    """A single row or column of a matrix is a vector too."""
    vector = np.atleast_1d(real_numbers(what, given).squeeze())
    if vector.ndim != 1:
        raise ModelError(f"{what} must have one dimension, not the shape {vector.shape}")
    if np.isnan(vector).any():
        raise ModelError(f"{what} must not hold nan or None")
    return vector


def _rows(kind: str, A: Any, b: ArrayLike | None, c: Floats) -> tuple[Any, Floats]:
    given = A if sparse.issparse(A) else real_numbers(f"A_{kind}", [] if A is None else A)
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
    pairs = real_numbers("bounds", [] if bounds is None else bounds)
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
    if method.lower() not in (*_SCIPY_METHODS, *get_args(Method)):
        raise ValueError(f"unknown method {method!r}")
    return None if method.lower() in _SCIPY_METHODS else method.lower()


def _settings(options: Mapping[str, Any], model: Model) -> dict[str, Any]:
    if unknown := sorted(options.keys() - _OPTIONS.keys() - {"disp"}):
        warnings.warn(f"these options are ignored: {', '.join(unknown)}", stacklevel=3)
    settings = {
        ours: options[key] for key, ours in _OPTIONS.items() if options.get(key) is not None
    }
    if not (model.integer.any() or has_conditions(model)):
        settings.pop("gap", None)
    return settings


def _fields(model: Model, result: Result, inequalities: int) -> Fields:
    status, message = _STATUSES[result.status]
    x = None if result.status == "unbounded" else result.x
    fields = Fields(x=x, fun=None if x is None else result.objective, slack=None, con=None)
    fields.update(success=status == 0, status=status, message=message)
    fields.update(nit=result.iterations, crossover_nit=0)
    if x is None:
        fields.update({key: Fields(residual=None, marginals=None) for key in _SIDES})
        return fields
    m, n = model.shape
    slack, con = np.split(model.row_upper - model.A @ x, [inequalities])
    duals = np.split(np.zeros(m) if result.duals is None else result.duals, [inequalities])
    reduced = np.zeros(n) if result.reduced_costs is None else result.reduced_costs
    fields.update(
        slack=slack,
        con=con,
        ineqlin=Fields(residual=slack, marginals=duals[0]),
        eqlin=Fields(residual=con, marginals=duals[1]),
        lower=Fields(residual=x - model.lower, marginals=np.maximum(reduced, 0.0)),
        upper=Fields(residual=model.upper - x, marginals=np.minimum(reduced, 0.0)),
        mip_node_count=result.nodes or 0,
        mip_dual_bound=0.0,
        mip_gap=0.0,
    )
    # At a limit the duals belong to the bound, not to x.
    if status != 0:
        for key in _SIDES:
            fields[key].marginals = None
    if result.nodes is not None:
        bound = -np.inf if result.bound is None else result.bound
        gap = fields.fun - bound
        fields.update(
            mip_dual_bound=bound, mip_gap=gap / abs(fields.fun) if fields.fun else gap and np.inf
        )
    return fields
