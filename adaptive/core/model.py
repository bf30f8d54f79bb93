"""The linear programme as the user states it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core.errors import ModelError
from adaptive.core.magnitudes import SMALLEST_INFINITY, means_infinity
from adaptive.core.matrix import Flags, Floats, Matrix, as_matrix
from adaptive.core.options import Sense

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from adaptive.core.decimals import Decimals

_COPIED_FIELDS = (
    "c", "row_lower", "row_upper", "lower", "upper",
    "sense", "constant", "integer", "name", "row_names", "column_names",
    "objective_name", "more_objectives",
)  # fmt: skip
# The arrays that change most often, each with the one infinity that it may hold.
_MISSING = {
    "c": 0.0,
    "lower": -math.inf,
    "upper": math.inf,
    "row_lower": -math.inf,
    "row_upper": math.inf,
}
_OTHER_END = {
    "lower": "upper",
    "upper": "lower",
    "row_lower": "row_upper",
    "row_upper": "row_lower",
}
MOST_OBJECTIVE_ENTRIES = 50_000_000  # objectives are dense, so a file may not have any number


class Objective(NamedTuple):
    """c'x + constant, to be minimised or maximised."""

    c: Any
    sense: Sense = "min"
    constant: float = 0.0
    name: str = ""


class Model:
    """Minimise or maximise c'x + constant over row_lower <= Ax <= row_upper, lower <= x <= upper.

    `A` is dense or scipy sparse. A bound is an array or one number for all, and a missing one is
    an infinity or, as in a file, a power of ten from 1e20 up. The arrays are copied and read-only:
    `replace` gives a changed model.
    """

    def __init__(
        self,
        c: ArrayLike,
        A: Any = None,
        row_lower: ArrayLike = -math.inf,
        row_upper: ArrayLike = math.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        *,
        sense: Sense = "min",
        constant: float = 0.0,
        integer: ArrayLike = False,
        name: str = "",
        row_names: Sequence[str] | None = None,
        column_names: Sequence[str] | None = None,
        objective_name: str = "",
        more_objectives: Sequence[Objective] = (),
    ) -> None:
        self.c = _vector("c", c, None)
        n = len(self.c)
        self.matrix = _matrix(np.zeros((0, n)) if A is None else A, n)
        m = self.matrix.rows
        self.row_lower = _vector("row_lower", row_lower, m, missing=-math.inf)
        self.row_upper = _vector("row_upper", row_upper, m, missing=math.inf)
        self.lower = _vector("lower", lower, n, missing=-math.inf)
        self.upper = _vector("upper", upper, n, missing=math.inf)
        self._open_huge_bounds(_OTHER_END)
        self.sense = _sense(sense)
        self.constant = float(_vector("constant", constant, 1)[0])
        self.integer: Flags = _vector("integer", integer, n) != 0
        self.integer.flags.writeable = False
        self.name = name
        if row_names is not None:
            self.row_names = _names("row_names", row_names, m)
        if column_names is not None:
            self.column_names = _names("column_names", column_names, n)
        self.objective_name = objective_name
        self.more_objectives = tuple(_objective(given, n) for given in more_objectives)
        # For each objective, the priority, weight and tolerances that a file gave it. No solver
        # here uses them, but the writers keep them.
        self._ranks: list[dict[str, str]] = []
        # By constructor argument, the digits of a file that the floats do not hold.
        self._decimals: dict[str, Decimals] = {}

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return tuple(f"r{i + 1}" for i in range(self.matrix.rows))

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        return tuple(f"x{j + 1}" for j in range(self.matrix.columns))

    @property
    def A(self) -> "csc_array":
        """A copy of the constraint matrix."""
        from scipy.sparse import csc_array

        matrix = self.matrix
        return csc_array((matrix.value, matrix.index, matrix.start), shape=self.shape, copy=True)

    @property
    def objectives(self) -> tuple[Objective, ...]:
        """All of them, the first included, each with a name."""
        first = Objective(self.c, self.sense, self.constant, self.objective_name)
        return tuple(
            objective._replace(name=objective.name or f"z{k}")
            for k, objective in enumerate((first, *self.more_objectives), 1)
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.matrix.rows, self.matrix.columns

    def replace(self, **changes: Any) -> "Model":
        """Return a model like this one, but for the given constructor arguments."""
        if changes.keys() <= _MISSING.keys():
            # Restarts and searches do this thousands of times, so the rest is not checked again.
            model = copy(self)
            for field, given in changes.items():
                setattr(
                    model, field, _vector(field, given, len(getattr(self, field)), _MISSING[field])
                )
            model._open_huge_bounds(changes.keys() & _OTHER_END.keys())
        else:
            fields = {field: getattr(self, field) for field in _COPIED_FIELDS}
            model = Model(**{"A": self.matrix, **fields, **changes})
            for field in _OTHER_END.keys() - changes.keys():
                setattr(model, field, getattr(self, field))
            model._ranks = [] if "more_objectives" in changes else self._ranks
        model._decimals = {key: kept for key, kept in self._decimals.items() if key not in changes}
        return model

    def _open_huge_bounds(self, fields: Iterable[str]) -> None:
        """A huge bound stands for a missing one, unless it keeps its line away from zero."""
        for field in fields:
            ends, missing = getattr(self, field), _MISSING[field]
            if np.count_nonzero(np.abs(ends) >= SMALLEST_INFINITY) > np.count_nonzero(
                ends == missing
            ):
                is_outward = (ends > 0) == (missing > 0)
                is_missing = is_outward & (ends != getattr(self, _OTHER_END[field]))
                opened = np.where(is_missing & means_infinity(ends), missing, ends)
                opened.flags.writeable = False
                setattr(self, field, opened)

    def _take_as_written(
        self, numbers: Mapping[str, Floats], digits: "dict[str, Decimals]"
    ) -> None:
        """For the readers, which tell 1e20 from a longer number that rounds to it."""
        self._decimals = digits
        for field in _OTHER_END.keys() & digits.keys():
            setattr(self, field, _vector(field, numbers[field], None, _MISSING[field]))

    def __repr__(self) -> str:
        m, n = self.shape
        return f"<Model {self.name!r}: {self.sense}, {m} rows, {n} columns>"


def _sense(sense: Sense) -> Sense:
    if sense not in ("min", "max"):
        raise ModelError(f"sense must be 'min' or 'max', not {sense!r}")
    return sense


def _objective(given: Objective, n: int) -> Objective:
    if not isinstance(given, Objective):
        raise ModelError(f"more_objectives must hold adaptive.Objective records, not {given!r:.60}")
    c, constant = _vector("an objective's c", given.c, n), _vector("constant", given.constant, 1)
    return Objective(c, _sense(given.sense), float(constant[0]), str(given.name))


def real_numbers(what: str, given: Any) -> Floats:
    try:
        if np.iscomplexobj(given):
            raise TypeError("complex number")
        return np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"{what} must hold real numbers: {error}") from None


def _vector(what: str, given: ArrayLike, size: int | None, missing: float = 0.0) -> Floats:
    """Return a read-only copy of finite numbers; `missing` is the one infinity allowed."""
    vector = real_numbers(what, given)
    if vector.ndim == 0 and size is not None:
        vector = np.full(size, vector)
    if vector.ndim != 1:
        raise ModelError(f"{what} must have one dimension, not {vector.ndim}")
    if size is not None and len(vector) != size:
        raise ModelError(f"{what} has {len(vector)} entries, but the model needs {size}")
    is_finite = np.isfinite(vector)
    if (
        np.count_nonzero(is_finite) < len(vector)
        and (bad := ~is_finite & (vector != missing)).any()
    ):
        raise ModelError(f"{what}[{bad.argmax()}] cannot be {vector[bad.argmax()]}")
    vector.flags.writeable = False
    return vector


def _matrix(given: Any, columns: int) -> Matrix:
    try:
        matrix = as_matrix(given)
    except ModelError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise ModelError(f"A must be a matrix of real numbers: {error}") from None
    if matrix.columns != columns:
        raise ModelError(f"A has {matrix.columns} columns, but c has {columns} entries")
    bad = ~np.isfinite(matrix.value)
    if bad.any():
        k = bad.argmax()
        row, column = matrix.index[k], matrix.entry_columns()[k]
        raise ModelError(f"A[{row}, {column}] cannot be {matrix.value[k]}")
    return matrix


def _names(what: str, given: Sequence[str], size: int) -> tuple[str, ...]:
    names = tuple(map(str, given))
    if len(names) != size:
        raise ModelError(f"{what} has {len(names)} entries, but the model needs {size}")
    if len(set(names)) != size:
        raise ModelError(f"{what} holds {Counter(names).most_common(1)[0][0]!r} more than once")
    return names
