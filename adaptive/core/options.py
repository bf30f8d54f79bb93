"""The settings of a solve."""

import math
import os
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

from adaptive.core.keywords import (
    bad_value,
    check_amount,
    check_choice,
    check_function,
    checked_switch,
    spelled,
)
from adaptive.core.parts import DEFAULT_PARTS, Parts
from adaptive.core.result import Result
from adaptive.core.support import Support

Method = Literal["adaptive", "dual", "support", "interior", "pam", "ellipsoid"]
Step = Literal["long", "short"]
RankMethod = Literal[
    "basic", "transitive", "semiorder", "weak-order", "fuzzy", "agrepref", "electre"
]
Leaving = Literal["auto", "blocking"]
Interior = Literal["auto", "always", "never"]
Sense = Literal["min", "max"]
Start = Mapping[str, Any] | Collection[Any] | Result  # numbers by name, or in column order
SupportSource = str | Sequence[str] | os.PathLike[str] | Result | Support  # names, or a .bas file
RowFunction = Callable[
    [Any], tuple[Any, Any, Any] | None
]  # from x to (A, lower, upper) that it breaks

SWITCHES = ("presolve", "relax", "exact", "sensitivity", "explain", "tables")
# For each number, its kind and its least value.
AMOUNTS: dict[str, tuple[type, int]] = {
    "threads": (Integral, 1),
    "time_limit": (Real, 0),
    "max_iter": (Integral, 0),
    "max_nodes": (Integral, 0),
    "eps": (Real, 0),
    "gap": (Real, 0),
}
_CHOICES = {
    "method": get_args(Method),
    "step": get_args(Step),
    "leaving": get_args(Leaving),
    "interior": get_args(Interior),
}
# The settings that only some methods have.
_SPARSE = ("adaptive", "dual", "support")
_METHODS_WITH = {
    "gap": (*_SPARSE, "interior"),
    "exact": (*_SPARSE, "pam"),
    "start": (*_SPARSE, "pam"),
    "support": (*_SPARSE, "pam"),
    "tables": ("pam", "support"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The validated keywords of `adaptive.solve`, which documents them."""

    method: Method = "adaptive"
    step: Step = "long"  # of the dual ratio test
    leaving: Leaving = "auto"  # the rule for the position that leaves the support
    interior: Interior = "auto"  # whether the adaptive method starts from an interior plan
    threads: int | None = None  # None means the usable cores
    presolve: bool = True
    sense: Sense | None = None  # overrides the model's own
    relax: bool = False  # treat integer columns as continuous
    time_limit: float | None = None  # seconds
    max_iter: int | None = None  # over all stages
    max_nodes: int | None = None  # of branch and bound
    eps: float | None = None  # stop once the optimum is proven to be this near
    gap: float | None = None  # likewise, as a share of the objective
    start: Start | None = None  # a plan to start from
    support: SupportSource | None = None  # a support to start from
    exact: bool = False  # go on to the rational verdict
    sensitivity: bool = False  # add slacks and ranges to an optimum
    explain: bool = False  # add a conflict to the verdict "infeasible"
    tables: bool | None = False  # record the steps; None does so for PAM on a small model
    lazy: RowFunction | None = None  # gives the rows that the model leaves out
    cuts: RowFunction | None = None  # gives rows that cut off a fractional point
    _parts: Parts = DEFAULT_PARTS

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            check_choice(name, getattr(self, name), choices)
        if self.sense is not None:
            check_choice("sense", self.sense, get_args(Sense))
        self._check_switches()
        self._check_amounts()
        check_function("lazy", self.lazy)
        check_function("cuts", self.cuts)
        _check_start(self.start)
        _check_support(self.support)
        self._check_interior()
        self._check_combination()

    @property
    def dense(self) -> bool:
        """Whether a method of `textbook` serves, and not the sparse engine."""
        return self.method in ("pam", "ellipsoid") or bool(self.tables)

    @property
    def starts_inside(self) -> bool:
        """Whether the interior method is to run first, whatever it costs."""
        return self.interior == "always" or self.method == "interior"

    @property
    def stops_early(self) -> bool:
        return bool(self.eps or self.gap)

    def _check_switches(self) -> None:
        for name in SWITCHES:
            value = getattr(self, name)
            if type(value) is not bool and not (name == "tables" and value is None):
                object.__setattr__(self, name, checked_switch(name, value, name != "presolve"))

    def _check_amounts(self) -> None:
        for name, (kind, least) in AMOUNTS.items():
            check_amount(name, getattr(self, name), kind, least)
        for name in ("eps", "gap"):
            if getattr(self, name) == math.inf:
                raise ValueError(f"{spelled(name)} must be finite")

    def _check_interior(self) -> None:
        """Whether a start excludes `interior="always"` depends on the model, so it waits."""
        if self.method == "interior":
            method = spelled("method", "interior")
            if self.interior == "never":
                raise ValueError(f"{method} and {spelled('interior', 'never')} exclude each other")
            if self.sensitivity:
                asked = spelled("sensitivity", True)
                raise ValueError(f"{asked} needs a support, which {method} does not give")
        if self.interior != "always":
            return
        always = spelled("interior", "always")
        excluded = {
            spelled("tables", True): self.tables,
            spelled("leaving", "blocking"): self.leaving == "blocking",
            spelled("support"): self.support is not None,
        }
        for other, is_asked in excluded.items():
            if is_asked:
                raise ValueError(f"{always} and {other} exclude each other")
        self._require_method(always, ("adaptive", "interior"))

    def _check_combination(self) -> None:
        for name, methods in _METHODS_WITH.items():
            if (value := getattr(self, name)) is not None and value is not False:
                self._require_method(spelled(name), methods)
        if self.leaving != "auto":
            self._require_method(spelled("leaving"), ("adaptive",))
        if self.tables and self.gap is not None:
            eps, gap = spelled("eps"), spelled("gap")
            raise ValueError(f"{spelled('tables', True)} takes {eps}, but not {gap}")
        if (self.sensitivity or self.exact) and self.stops_early:
            asked = spelled("exact" if self.exact else "sensitivity", True)
            stops = f"{spelled('eps')} and {spelled('gap')}"
            raise ValueError(f"{asked} needs the optimum, which {stops} stop short of")

    def _require_method(self, asked: str, methods: tuple[str, ...]) -> None:
        if self.method not in methods:
            raise ValueError(f"{asked} needs {spelled('method', *methods)}, not {self.method}")


def chosen_method(method: Method | None, tables: bool | None) -> Method:
    """Tables alone select PAM."""
    if method is not None:
        return method
    return "pam" if checked_switch("tables", tables) else "adaptive"


def _check_start(start: object) -> None:
    if start is not None and (
        isinstance(start, str | bytes | Set) or not isinstance(start, Collection | Result)
    ):
        raise bad_value("start", "an array or a mapping of names", start)


def _check_support(names: object) -> None:
    is_file = isinstance(names, os.PathLike) or hasattr(names, "content")
    if not (is_file or isinstance(names, Result | Support | None)) and not (
        isinstance(names, Collection) and all(isinstance(name, str) for name in names)
    ):
        raise ValueError(f"support must hold names of columns or rows, not {names!r:.60}")
