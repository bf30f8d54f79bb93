"""The settings of a solve."""

import math
import os
from collections.abc import Callable, Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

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
Lazy = Callable[[Any], tuple[Any, Any, Any] | None]  # from x to (A, lower, upper) that it breaks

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
    lazy: Lazy | None = None  # gives the rows that the model leaves out

    def __post_init__(self) -> None:
        _check_choice("method", self.method, get_args(Method))
        _check_choice("step", self.step, get_args(Step))
        _check_choice("leaving", self.leaving, get_args(Leaving))
        _check_choice("interior", self.interior, get_args(Interior))
        _check_threads(self.threads)
        if self.sense is not None:
            _check_choice("sense", self.sense, get_args(Sense))
        _check_amount("time_limit", self.time_limit, Real, "a number")
        _check_amount("max_iter", self.max_iter, Integral, "a whole number")
        _check_amount("max_nodes", self.max_nodes, Integral, "a whole number")
        if not (self.lazy is None or callable(self.lazy)):
            raise ValueError(f"lazy must be a function, not {self.lazy!r:.60}")
        for name, amount in (("eps", self.eps), ("gap", self.gap)):
            _check_amount(name, amount, Real, "a number")
            if amount == math.inf:
                raise ValueError(f"{name} must be finite")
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

    def _check_interior(self) -> None:
        """Whether a start excludes `interior="always"` depends on the model, so it waits."""
        if self.method == "interior" and self.interior == "never":
            raise ValueError("--method interior and --interior never exclude each other")
        if self.method == "interior" and self.sensitivity:
            raise ValueError("--sensitivity needs a support, which --method interior does not give")
        if self.interior != "always":
            return
        excluded = {
            "--tables": self.tables,
            "--leaving blocking": self.leaving == "blocking",
            "--support": self.support is not None,
        }
        for flag, is_asked in excluded.items():
            if is_asked:
                raise ValueError(f"--interior always and {flag} exclude each other")
        if self.method not in ("adaptive", "interior"):
            methods = "adaptive or interior"
            raise ValueError(f"--interior always needs --method {methods}, not {self.method}")

    def _check_combination(self) -> None:
        for name, (*others, last) in _METHODS_WITH.items():
            value = getattr(self, name)
            if value is not None and value is not False and self.method not in (*others, last):
                methods = f"{', '.join(others)} or {last}"
                raise ValueError(f"--{name} needs --method {methods}, not {self.method}")
        if self.leaving != "auto" and self.method != "adaptive":
            raise ValueError(f"--leaving needs --method adaptive, not {self.method}")
        if self.tables and self.gap is not None:
            raise ValueError("--tables takes --eps, but not --gap")
        if (self.sensitivity or self.exact) and self.stops_early:
            flag = "--exact" if self.exact else "--sensitivity"
            raise ValueError(f"{flag} needs the optimum, which --eps and --gap stop short of")


def chosen_method(method: Method | None, tables: bool | None) -> Method:
    """Tables alone select PAM."""
    if method is not None:
        return method
    return "pam" if tables else "adaptive"


def _check_start(start: object) -> None:
    if start is not None and (
        isinstance(start, str | bytes | Set) or not isinstance(start, Collection | Result)
    ):
        raise ValueError(f"start must be an array or a mapping of names, not {start!r:.60}")


def _check_support(names: object) -> None:
    is_file = isinstance(names, os.PathLike) or hasattr(names, "content")
    if not (is_file or isinstance(names, Result | Support | None)) and not (
        isinstance(names, Collection) and all(isinstance(name, str) for name in names)
    ):
        raise ValueError(f"support must hold names of columns or rows, not {names!r:.60}")


def _check_threads(count: int | None) -> None:
    is_whole = isinstance(count, Integral) and not isinstance(count, bool)
    if count is not None and not (is_whole and count >= 1):
        raise ValueError(f"threads must be a whole number, 1 or more, not {count!r}")


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _check_amount(name: str, value: float | None, kind: type, description: str) -> None:
    if value is not None and (not isinstance(value, kind) or math.isnan(value) or value < 0):
        raise ValueError(f"{name} must be {description}, 0 or more, not {value!r}")
