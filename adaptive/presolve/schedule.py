"""The order in which the reductions run."""

from collections.abc import Callable

from adaptive.core.errors import ModelError
from adaptive.core.model import Model
from adaptive.presolve._columns import absorb_slacks, reduce_columns
from adaptive.presolve._dominance import use_dual_bounds
from adaptive.presolve._dominated import fix_dominated_columns
from adaptive.presolve._locks import use_locks
from adaptive.presolve._parallel import merge_parallel_columns, merge_parallel_rows
from adaptive.presolve._propagation import conflict_rays
from adaptive.presolve._rows import reduce_rows
from adaptive.presolve._substitution import substitute_doubletons, substitute_free
from adaptive.presolve._workspace import Workspace
from adaptive.presolve.reduction import Reduction, workspace_of

_ROUNDS = 20
_WORTHWHILE = 0.03  # the share of lines that a round must remove for another to follow

# Each is followed by the simple reductions that it has made possible.
_PASSES = (
    substitute_doubletons,
    lambda w: substitute_free(w, most_products=8, most_growth=0),
    merge_parallel_rows,
    merge_parallel_columns,
    use_dual_bounds,
    lambda w: substitute_free(w, most_products=400, most_growth=8),
    absorb_slacks,
)
# Only the values can be undone after these.
_INTEGER_PASSES = (use_locks, *_PASSES, fix_dominated_columns)


def presolve(
    model: Model, check_time: Callable[[], None] = lambda: None, keep_integers: bool = False
) -> Reduction | None:
    """Return a smaller model with the same optimum, or None if presolve finds nothing.

    Its `rays` are the signs of infeasibility that presolve has met, unless integers are kept.
    """
    w = workspace_of(model, keep_integers)
    _simplify(w)
    for _ in range(_ROUNDS):
        before = w.lines_left
        for reduce in _INTEGER_PASSES if w.has_integers else _PASSES:
            check_time()
            if not w.conflict:
                reduce(w)
                _simplify(w)
        if before - w.lines_left <= _WORTHWHILE * before:
            break
    check_time()
    rays = [] if keep_integers else conflict_rays(w)  # a search propagates for itself
    if w.lines_left == sum(model.shape) and not (w.conflict or w.is_narrowed or rays):
        return None
    try:
        return Reduction(model, w, rays)
    except ModelError:  # a number has overflowed
        return None


def _simplify(w: Workspace) -> None:
    while reduce_rows(w) | reduce_columns(w):
        pass
