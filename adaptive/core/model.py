"""The linear programme as the user states it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from adaptive.core._arrays import extremes
from adaptive.core.caching import cached_property
from adaptive.core.conditions import (
    SOS,
    Indicator,
    checked_indicators,
    checked_sets,
    require_binary_indicators,
)
from adaptive.core.errors import ModelError
from adaptive.core.magnitudes import SMALLEST_INFINITY, means_infinity
from adaptive.core.matrix import Flags, Floats, Matrix
from adaptive.core.options import Sense
from adaptive.core.validation import (
    checked_flags,
    checked_matrix,
    checked_names,
    checked_records,
    checked_vector,
    frozen,
)

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from adaptive.core.decimals import Decimals

_COPIED_FIELDS = (
    "c", "row_lower", "row_upper", "lower", "upper",
    "sense", "constant", "integer", "name", "row_names", "column_names",
    "objective_name", "more_objectives", "semicontinuous", "sos", "indicators",
)  # fmt: skip
# The arrays that change most often, each with the one infinity that it may hold.
_MISSING = {
    "c": 0.0,
    "lower": -math.inf,
    "upper": math.inf,
    "row_lower": -math.inf,
    "row_upper": math.inf,
}
_ARRAYS = frozenset((*_MISSING, "integer"))
_ATTRIBUTES = frozenset((*_COPIED_FIELDS, "matrix"))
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

    Each argument becomes an attribute, which cannot be set. The arrays are copied and read-only:
    `replace` gives a changed model, and `adaptive.Solver` changes one between solves. Each of the
    four bounds is an array, or one number for all. A missing bound is an infinity or, as in a
    file, a power of ten from 1e20 up.

    Args:
        c: The cost of each column.
        A: The constraint matrix, dense or SciPy sparse. None gives a model with no rows.
        row_lower: The least value of each row of Ax.
        row_upper: The greatest value of each row of Ax.
        lower: The least value of each column.
        upper: The greatest value of each column.
        sense: "min" or "max".
        constant: A number that is added to the objective.
        integer: Whether each column must be whole, or one flag for all.
        name: The model's name, for files.
        row_names: Distinct names for the rows; by default r1, r2 and so on.
        column_names: Distinct names for the columns; by default x1, x2 and so on.
        objective_name: The name of the first objective.
        more_objectives: Further `Objective` records, for `pareto`, `stem` and `multilevel`.
        semicontinuous: Whether each column may be 0 as well as within its bounds, or one flag for
            all. A column that is also `integer` is semi-integer.
        sos: Special ordered sets, as `SOS` records.
        indicators: `Indicator` records, for the rows that hold only at one value of a binary.

    Raises:
        ModelError: If the sizes disagree, a number is not real, or a name is repeated.
    """

    c: Floats
    matrix: Matrix
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    sense: Sense
    constant: float
    integer: Flags
    name: str
    objective_name: str
    more_objectives: tuple[Objective, ...]
    sos: tuple[SOS, ...] = ()
    indicators: tuple[Indicator, ...] = ()
    _semi_columns: tuple[int, ...] = ()
    # For each objective, the priority, weight and tolerances that a file gave it. No solver here
    # uses them, but the writers keep them.
    _ranks: list[dict[str, str]]
    # By constructor argument, the digits of a file that the floats do not hold.
    _decimals: "dict[str, Decimals]"
    _extremes: tuple[float, float] | None = None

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
        more_objectives: Sequence[Objective] | None = (),
        semicontinuous: ArrayLike | None = False,
        sos: Sequence[SOS] | None = (),
        indicators: Sequence[Indicator] | None = (),
    ) -> None:
        costs = checked_vector("c", c, None)
        matrix = checked_matrix(np.zeros((0, len(costs))) if A is None else A)
        m, n = matrix.rows, len(costs)
        if matrix.columns != n:
            raise ModelError(f"A has {matrix.columns} columns, but c has {n} entries")
        objectives = checked_records("more_objectives", more_objectives, Objective)
        self._assign(
            c=costs,
            matrix=matrix.freeze(),
            row_lower=checked_vector("row_lower", row_lower, m, missing=-math.inf),
            row_upper=checked_vector("row_upper", row_upper, m, missing=math.inf),
            lower=checked_vector("lower", lower, n, missing=-math.inf),
            upper=checked_vector("upper", upper, n, missing=math.inf),
            sense=_sense(sense),
            constant=float(checked_vector("constant", constant, 1)[0]),
            integer=checked_flags("integer", integer, n),
            name=_name("name", name),
            objective_name=_name("objective_name", objective_name),
            more_objectives=tuple(_objective(given, n) for given in objectives),
            sos=checked_sets(sos, n),
            indicators=checked_indicators(indicators, (m, n)),
            _ranks=[],
            _decimals={},
        )
        self._open_huge_bounds(_OTHER_END)
        if row_names is not None:
            self._assign(row_names=checked_names("row_names", row_names, m))
        if column_names is not None:
            self._assign(column_names=checked_names("column_names", column_names, n))
        if semicontinuous is not False:
            is_semi = checked_flags("semicontinuous", semicontinuous, n)
            self._assign(_semi_columns=tuple(is_semi.nonzero()[0].tolist()))
        require_binary_indicators(self)

    def __setattr__(self, name: str, value: object) -> None:
        self._refuse_change(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._refuse_change(name)
        super().__delattr__(name)

    def _refuse_change(self, name: str) -> None:
        """A subclass may have attributes of its own."""
        if name in _ATTRIBUTES or (type(self) is Model and not name.startswith("_")):
            raise AttributeError(f"cannot change {name} of a Model: `replace` gives a new model")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle and a deep copy bring arrays that are writable."""
        self._assign(**{k: frozen(v) if k in _ARRAYS else v for k, v in state.items()})
        self._assign(more_objectives=tuple(o._replace(c=frozen(o.c)) for o in self.more_objectives))
        self.matrix.freeze()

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
    def semicontinuous(self) -> Flags:
        """Whether each column may be 0 as well as within its bounds."""
        flags = np.zeros(len(self.c), np.bool_)
        flags[list(self._semi_columns)] = True
        return frozen(flags)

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

    def _bound_extremes(self) -> tuple[float, float]:
        """Return the least and the greatest magnitude of all finite bounds, with 1 among them."""
        if (known := self._extremes) is None:
            known = extremes(self.lower, self.upper, self.row_lower, self.row_upper)
            self.__dict__["_extremes"] = known
        return known

    def replace(self, **changes: Any) -> "Model":
        """Return a model like this one, but for the given constructor arguments."""
        if changes.keys() <= _MISSING.keys():
            # Restarts and searches do this thousands of times, so the rest is not checked again.
            model = self._copy(keeps_bounds=changes.keys() <= {"c"})
            for field, given in changes.items():
                size = len(getattr(self, field))
                model.__dict__[field] = checked_vector(field, given, size, _MISSING[field])
            model._open_huge_bounds(changes.keys() & _OTHER_END.keys())
            require_binary_indicators(model)
        else:
            fields = {field: getattr(self, field) for field in _COPIED_FIELDS}
            model = Model(**{"A": self.matrix, **fields, **changes})
            model._assign(**{field: fields[field] for field in _OTHER_END.keys() - changes.keys()})
            model._ranks = [] if "more_objectives" in changes else self._ranks
        if self._decimals:
            model._decimals = {k: kept for k, kept in self._decimals.items() if k not in changes}
        return model

    def _with_rows(self, matrix: Matrix, lower: Floats, upper: Floats) -> "Model":
        """Return a model of the same columns with other rows, which the caller has checked."""
        if self.indicators:
            raise ValueError("the indicator rows would be lost")
        model = self._copy(keeps_bounds=False)
        model.__dict__.pop("row_names", None)
        model._assign(matrix=matrix.freeze(), row_lower=frozen(lower), row_upper=frozen(upper))
        of_rows = "A", "row_lower", "row_upper"
        model._decimals = {k: kept for k, kept in self._decimals.items() if k not in of_rows}
        return model

    def _copy(self, keeps_bounds: bool) -> "Model":
        """Return a shallow copy, for a caller that will set fields which it has checked."""
        model = object.__new__(type(self))
        known = self._bound_extremes() if keeps_bounds else None
        model.__dict__.update(self.__dict__, _extremes=known)
        return model

    def _assign(self, **fields: Any) -> None:
        """Set checked fields of a model that nobody else holds yet."""
        self.__dict__.update(fields)

    def _set(self, field: str, values: np.ndarray, origins: np.ndarray | None = None) -> None:
        """Set an array of a copy. The digits of its entry k are those of the old `origins[k]`."""
        self.__dict__[field] = frozen(values)
        if origins is not None and field in self._decimals:
            self._decimals = self._decimals | {field: self._decimals[field].moved(origins)}

    def _open_huge_bounds(self, fields: Iterable[str]) -> None:
        for field in fields:
            ends, others = getattr(self, field), getattr(self, _OTHER_END[field])
            self.__dict__[field] = opened(ends, others, _MISSING[field])

    def _take_as_written(
        self, numbers: Mapping[str, Floats], digits: "dict[str, Decimals]"
    ) -> None:
        """For the readers, which tell 1e20 from a longer number that rounds to it."""
        self._decimals = digits
        for field in _OTHER_END.keys() & digits.keys():
            self.__dict__[field] = checked_vector(field, numbers[field], None, _MISSING[field])

    def __repr__(self) -> str:
        m, n = self.shape
        return f"<Model {self.name!r}: {self.sense}, {m} rows, {n} columns>"


def require_model(taker: str, model: object) -> None:
    if not isinstance(model, Model):
        raise TypeError(f"{taker} takes a Model, such as adaptive.read returns, not {model!r:.60}")


def opened(ends: Floats, other_ends: Floats | float, missing: float) -> Floats:
    """A huge bound stands for a missing one, unless it keeps its line away from zero."""
    if extremes(ends)[1] < SMALLEST_INFINITY:
        return ends
    is_missing = ((ends > 0) == (missing > 0)) & (ends != other_ends) & means_infinity(ends)
    return frozen(np.where(is_missing, missing, ends))


def _sense(sense: Sense) -> Sense:
    if not (isinstance(sense, str) and sense in ("min", "max")):
        raise ModelError(f"sense must be 'min' or 'max', not {sense!r}")
    return sense


def _name(what: str, given: object) -> str:
    """A number or a path is taken as its text."""
    if not (given is None or isinstance(given, (str, Integral, PathLike))):
        raise ModelError(f"{what} must be text, not {given!r:.60}")
    return "" if given is None else str(given)


def _objective(given: Objective, n: int) -> Objective:
    c, constant = (
        checked_vector("an objective's c", given.c, n),
        checked_vector("constant", given.constant, 1),
    )
    return Objective(c, _sense(given.sense), float(constant[0]), _name("a name", given.name))
