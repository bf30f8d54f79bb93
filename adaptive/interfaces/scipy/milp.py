"""`milp`, with the signature, the errors and the result fields of SciPy's.

Callers match SciPy's messages for bad input, so ours begin with the same words.
"""

from collections.abc import Mapping
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Floats
from adaptive.interfaces.scipy import common

_Rows = tuple[Any, Floats, Floats]

_OPTIONS = common.OPTIONS | {"node_limit": common.Option("max_nodes", Integral)}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> common.Fields:
    """Minimise c'x subject to the `constraints`, each lb <= Ax <= ub, and the `bounds`.

    `integrality` is 0 for a continuous variable, 1 for an integer one, 2 for a semi-continuous one
    and 3 for a semi-integer one. By default all variables are continuous and at least 0.
    """
    c = _costs(c)
    A, *sides = _rows(constraints, len(c))
    lower, upper = _bounds(bounds, c)
    model = common.scipy_model(c, A, sides, lower, upper, _kinds(integrality, c))
    result = common.solved(model, common.settings(options, _OPTIONS, RuntimeWarning))
    status, message = common.STATUSES[result.status]
    fields = common.new_fields(status=status, message=message, success=status == 0)
    fields.update(dict.fromkeys(("x", "fun", "mip_node_count", "mip_dual_bound", "mip_gap")))
    if result.x is not None and result.status != "unbounded":
        fields.update(x=result.x, fun=result.objective)
        fields.update(common.search_fields(result) if result.nodes is not None else {})
    return fields


def _costs(given: Any) -> Floats:
    if sparse.issparse(given):
        raise ModelError("`c` must be a dense array")
    c = np.atleast_1d(given).astype(np.float64)
    if c.ndim != 1 or not (len(c) and np.isfinite(c).all()):
        raise ModelError("`c` must be a one-dimensional array of finite numbers with an entry")
    return c


def _kinds(given: Any, c: Floats) -> Any:
    if sparse.issparse(given):
        raise ModelError("`integrality` must be a dense array")
    kinds = np.asarray(0 if given is None else given)
    if kinds.shape not in ((), (1,), c.shape) or not np.isin(kinds, range(4)).all():
        raise ModelError(
            "`integrality` must contain integers 0-3 and be broadcastable to `c.shape`."
        )
    return np.broadcast_to(kinds, c.shape)


def _bounds(given: Any, c: Floats) -> list[Floats]:
    pair = (given.lb, given.ub) if hasattr(given, "lb") else (0.0,) if given is None else given
    if not np.iterable(pair):
        raise ModelError("`bounds` must be convertible into an instance of `Bounds`, as a pair is")
    ends: list[Any] = list(pair)[:2]
    ends += [-np.inf, np.inf][len(ends) :]
    if any(map(sparse.issparse, ends)):
        raise ModelError("Lower and upper bounds must be dense arrays.")
    try:
        ends = list(np.broadcast_arrays(*ends))
    except ValueError:
        raise ModelError("`lb`, `ub`, and `keep_feasible` must be broadcastable.") from None
    try:
        return [np.broadcast_to(end, c.shape).astype(np.float64) for end in ends]
    except (TypeError, ValueError):
        raise ModelError("`bounds.lb` and `bounds.ub` must contain reals and fit `c`") from None


def _rows(given: Any, n: int) -> _Rows:
    blocks = [_block((np.zeros((0, n)),)), *_blocks(given)]
    if any(A.shape[1] != n for A, _, _ in blocks):
        raise ModelError("The shape of `A` must be (len(b_l), len(c)).")
    matrices, lower, upper = zip(*blocks, strict=True)
    return sparse.vstack(matrices), np.concatenate(lower), np.concatenate(upper)


def _blocks(given: Any) -> list[_Rows]:
    """Three items are one constraint (A, lb, ub) if they can be, and otherwise three."""
    if given is None or hasattr(given, "lb"):
        return [] if given is None else [_block(given)]
    items: list[Any] = list(given) if np.iterable(given) else [None]
    with suppress(TypeError, ValueError):
        if len(items) == 3:
            return [_block(items)]
    with suppress(TypeError, ValueError):
        if all(hasattr(i, "lb") or isinstance(i, tuple) or len(i) == 3 for i in items):
            return list(map(_block, items))
    raise ModelError(
        "`constraints` (or each element within `constraints`) must be a `LinearConstraint`, "
        "or a triple (A, lb, ub) whose sizes agree"
    )


def _block(given: Any) -> _Rows:
    A, *sides = (given.A, given.lb, given.ub) if hasattr(given, "lb") else given
    A = sparse.csr_array(A if sparse.issparse(A) else np.atleast_2d(np.asarray(A, np.float64)))
    sides = [*sides, *[-np.inf, np.inf][len(sides) :]]
    lower, upper = (np.broadcast_to(np.asarray(side, np.float64), A.shape[0]) for side in sides[:2])
    return A, lower, upper
