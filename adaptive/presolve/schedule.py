"""The reductions by name, and the order in which they run."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from adaptive.core.errors import ModelError
from adaptive.core.matrix import Flags
from adaptive.core.model import Model
from adaptive.core.parts import DEFAULT_PARTS, Parts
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


class Pass(NamedTuple):
    """A presolver that works in place. Each is followed by the simple reductions that it allows."""

    name: str
    run: Callable[[Workspace], object]
    needs_integers: bool = False  # only the values can be undone after it


_PASSES = (
    Pass("locks", use_locks, needs_integers=True),
    Pass("doubleton equations", substitute_doubletons),
    Pass("short substitutions", lambda w: substitute_free(w, most_products=8, most_growth=0)),
    Pass("parallel rows", merge_parallel_rows),
    Pass("parallel columns", merge_parallel_columns),
    Pass("dual bounds", use_dual_bounds),
    Pass("long substitutions", lambda w: substitute_free(w, most_products=400, most_growth=8)),
    Pass("slack columns", absorb_slacks),
    Pass("dominated columns", fix_dominated_columns, needs_integers=True),
)
_SIMPLE = Pass("simple reductions", lambda _: None)


def presolve(
    model: Model,
    check_time: Callable[[], None] = lambda: None,
    parts: Parts = DEFAULT_PARTS,
    locked: Flags | None = None,
) -> Reduction | None:
    """Return a smaller model with the same optimum, or None if presolve finds nothing.

    A search gives the `locked` columns, which stay unless they are fixed, and integers then stay
    whole. An LP gets `rays`, the signs of infeasibility that presolve has met.
    """
    w = workspace_of(model, locked)
    passes = [each for each in _PASSES if parts.is_on("presolver", each.name)]
    _run(_SIMPLE, w, parts)
    for _ in range(_ROUNDS):
        before = w.lines_left
        for each in passes:
            check_time()
            if not w.conflict and (w.has_integers or not each.needs_integers):
                _run(each, w, parts)
        if before - w.lines_left <= _WORTHWHILE * before:
            break
    check_time()
    rays = conflict_rays(w) if locked is None else []  # a search propagates for itself
    if w.lines_left == sum(model.shape) and not (w.conflict or w.is_narrowed or rays):
        return None
    try:
        return Reduction(model, w, rays)
    except ModelError:  # a number has overflowed
        return None


def _run(each: Pass, w: Workspace, parts: Parts) -> None:
    began, lines = perf_counter(), w.lines_left
    each.run(w)
    while reduce_rows(w) | reduce_columns(w):
        pass
    parts.note("presolver", each.name, began, lines - w.lines_left)
