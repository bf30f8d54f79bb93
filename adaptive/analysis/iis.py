"""A conflict, or IIS: an irreducible set of rows and bounds that cannot hold together.

The ray that the engine finds without presolve is a row of Γ, whose non-zeros form such a set in
exact arithmetic. Rounding may add members, so each is then tried for removal. If that leaves a
doubt, the set is taken from an exact proof instead.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from adaptive.core.answer import Answer
from adaptive.core.limits import Limits, Stopped
from adaptive.core.matrix import Flags, Floats, Matrix
from adaptive.core.model import Model
from adaptive.core.options import Options
from adaptive.core.result import Conflict, Limit
from adaptive.lp.float_driver import solve_in_floats
from adaptive.lp.live import LiveLP
from adaptive.lp.refutation import refutation
from adaptive.presolve.schedule import presolve
from adaptive.sparse.products import transposed_times


def with_conflict(model: Model, verdict: Answer, options: Options, limits: Limits) -> Answer:
    """At a limit or Ctrl-C, the set that has been reached is given, and called reducible."""
    search = conflict = None
    with suppress(Stopped, KeyboardInterrupt):
        if verdict.certificate is not None:  # that of a tree, which may need the integers
            relaxed = solve_in_floats(model, Options(), limits)
            conflict = _exact_conflict(model, relaxed, limits, is_proof=False)
        elif options.exact:
            conflict = _exact_conflict(model, verdict, limits, is_proof=not options.dense)
        elif verdict.ray is not None:
            ray = _shortest_ray(model, verdict.ray, limits) if options.presolve else verdict.ray
            search = _Search(model, ray, limits)
            if search.reduce():
                conflict = search.conflict(irreducible=True)
            else:
                conflict = _exact_conflict(model, verdict, limits, is_proof=False)
    if conflict is None and verdict.ray is not None:
        conflict = (search or _Search(model, verdict.ray, limits)).conflict(irreducible=False)
    return replace(verdict, conflict=conflict or _crossing(model))


def _shortest_ray(model: Model, ray: Floats, limits: Limits) -> Floats:
    """A conflict that presolve meets is local, and so is easier to read, even if it is narrow."""
    reduction = presolve(model, limits.check_time)
    local = refutation(model, reduction, clearly=False) if reduction else None
    if local is None or local.ray is None:
        return ray
    return min(ray, local.ray, key=np.count_nonzero)


def _exact_conflict(
    model: Model, verdict: Answer, limits: Limits, is_proof: bool
) -> Conflict | None:
    """`is_proof` says that the verdict has come from `made_exact` already."""
    from adaptive.exact.iis import exact_members
    from adaptive.lp.exact_stage import made_exact

    proof = verdict if is_proof else made_exact(model, verdict, limits)
    if proof.status != "infeasible":
        return None
    rows, columns = map(np.arange, model.shape)
    return _conflict(model, rows, columns, exact_members(model, proof, limits), irreducible=True)


def _conflict(
    model: Model, rows: np.ndarray, columns: np.ndarray, members: Flags, irreducible: bool
) -> Conflict:
    return Conflict(
        tuple(_row(model, rows[k], side) for k, side in np.argwhere(members[: len(rows)])),
        tuple(_bound(model, columns[k], side) for k, side in np.argwhere(members[len(rows) :])),
        irreducible,
    )


class _Search:
    """The members are marked in an array with a line for each row, then each column.

    Its two entries stand for the lower and the upper bound.
    """

    def __init__(self, model: Model, ray: Floats, limits: Limits) -> None:
        self._model = model
        self._rows = np.flatnonzero(ray)
        self._part, self._columns = _part_of(model, self._rows)
        self._members = _members(self._part, ray[self._rows])
        self._limits = limits

    def reduce(self) -> bool:
        """Drop each member without which the rest still conflict; False if one is in doubt."""
        live = LiveLP(self._part, self._limits)
        decided = self._try(live, self._members) == "infeasible"
        for line, side in np.argwhere(self._members):
            self._limits.check_time()
            if self._members[line, side]:
                others = self._members.copy()
                others[line, side] = False
                decided &= self._try(live, others) != "numerical_trouble"
        return decided

    def conflict(self, irreducible: bool) -> Conflict:
        return _conflict(self._model, self._rows, self._columns, self._members, irreducible)

    def _try(self, live: LiveLP, members: Flags) -> str:
        part, m = self._part, len(self._rows)
        model = part.replace(
            row_lower=np.where(members[:m, 0], part.row_lower, -np.inf),
            row_upper=np.where(members[:m, 1], part.row_upper, np.inf),
            lower=np.where(members[m:, 0], part.lower, -np.inf),
            upper=np.where(members[m:, 1], part.upper, np.inf),
        )
        result = live.attempt(model)
        if result.status == "infeasible" and result.ray is not None:
            self._members = _members(model, result.ray)
        return result.status


def _part_of(model: Model, rows: np.ndarray) -> tuple[Model, np.ndarray]:
    """Return the given rows with the columns that they touch, and no costs."""
    matrix = model.matrix
    kept = np.isin(matrix.index, rows)
    columns, counts = np.unique(matrix.entry_columns()[kept], return_counts=True)
    start = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
    index = np.searchsorted(rows, matrix.index[kept]).astype(np.int32)
    part = Model(
        np.zeros(len(columns)),
        Matrix(len(rows), start, index, matrix.value[kept]),
        *(model.row_lower[rows], model.row_upper[rows], model.lower[columns], model.upper[columns]),
    )
    return part, columns


def _members(model: Model, ray: Floats) -> Flags:
    """A positive multiplier uses a lower bound, and the columns' multipliers are -A'ray."""
    combined, size = transposed_times(model, ray)
    weights = np.concatenate([ray, np.where(np.abs(combined) > 1e-13 * size, -combined, 0.0)])
    lower = np.concatenate([model.row_lower, model.lower])
    upper = np.concatenate([model.row_upper, model.upper])
    return np.column_stack([(weights > 0) & (lower > -np.inf), (weights < 0) & (upper < np.inf)])


def _crossing(model: Model) -> Conflict | None:
    for j in np.flatnonzero(model.lower > model.upper).tolist():
        return Conflict((), (_bound(model, j, 0), _bound(model, j, 1)), True)
    for i in np.flatnonzero(model.row_lower > model.row_upper).tolist():
        return Conflict((_row(model, i, 0), _row(model, i, 1)), (), True)
    return None


def _row(model: Model, i: int, is_upper: int) -> Limit:
    value = (model.row_upper if is_upper else model.row_lower)[i]
    return Limit(model.row_names[i], "upper" if is_upper else "lower", float(value))


def _bound(model: Model, j: int, is_upper: int) -> Limit:
    value = (model.upper if is_upper else model.lower)[j]
    return Limit(model.column_names[j], "upper" if is_upper else "lower", float(value))
