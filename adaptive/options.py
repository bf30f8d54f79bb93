"""The settings of a solve."""

import math
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal, get_args

Method = Literal["adaptive", "dual", "support", "pam", "ellipsoid"]
Step = Literal["long", "short"]
Sense = Literal["min", "max"]
Start = Mapping[str, Any] | Collection[Any]  # numbers by name, or in column order

# The settings that only some methods have. Any of them makes `support` the dense method.
_METHODS_WITH = {
    "eps": ("pam", "support", "ellipsoid"),
    "start": ("pam", "support"),
    "support": ("pam", "support"),
    "tables": ("pam", "support"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    method: Method = "adaptive"
    step: Step = "long"
    presolve: bool = True
    sense: Sense | None = None  # overrides the model's own
    relax: bool = False  # treat integer columns as continuous
    time_limit: float | None = None  # seconds
    max_iter: int | None = None
    eps: float | None = None  # stop once the optimum is proven to be this near
    start: Start | None = None
    support: str | Sequence[str] | None = None  # names; in one string, between commas
    tables: bool | None = False  # record the steps; None does so for PAM on a small model

    def __post_init__(self) -> None:
        _check_choice("method", self.method, get_args(Method))
        _check_choice("step", self.step, get_args(Step))
        if self.sense is not None:
            _check_choice("sense", self.sense, get_args(Sense))
        _check_amount("time_limit", self.time_limit, Real, "a number")
        _check_amount("max_iter", self.max_iter, Integral, "a whole number")
        _check_amount("eps", self.eps, Real, "a number")
        if self.eps == math.inf:
            raise ValueError("eps must be finite")
        _check_start(self.start)
        _check_support(self.support)
        for name in self._dense_settings():
            if self.method not in _METHODS_WITH[name]:
                *others, last = _METHODS_WITH[name]
                methods = f"{', '.join(others)} or {last}"
                raise ValueError(f"--{name} needs --method {methods}, not {self.method}")

    @property
    def dense(self) -> bool:
        """Whether a method of `textbook` serves, and not the sparse engine."""
        return self.method in ("pam", "ellipsoid") or bool(self._dense_settings())

    def _dense_settings(self) -> list[str]:
        values = {name: getattr(self, name) for name in _METHODS_WITH}
        return [name for name, value in values.items() if value is not None and value is not False]


def chosen_method(method: Method | None, tables: bool | None) -> Method:
    """Tables alone select PAM."""
    if method is not None:
        return method
    return "pam" if tables else "adaptive"


def _check_start(start: object) -> None:
    if start is not None and (
        isinstance(start, str | bytes | Set) or not isinstance(start, Collection)
    ):
        raise ValueError(f"start must be an array or a mapping of names, not {start!r:.60}")


def _check_support(names: object) -> None:
    if names is not None and not (
        isinstance(names, Collection) and all(isinstance(name, str) for name in names)
    ):
        raise ValueError(f"support must hold names of columns or rows, not {names!r:.60}")


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _check_amount(name: str, value: float | None, kind: type, description: str) -> None:
    if value is not None and (not isinstance(value, kind) or math.isnan(value) or value < 0):
        raise ValueError(f"{name} must be {description}, 0 or more, not {value!r}")
