"""The settings of a solve."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, get_args

Method = Literal["adaptive", "dual", "support"]
Step = Literal["long", "short"]
Sense = Literal["min", "max"]


@dataclass(frozen=True, kw_only=True)
class Options:
    method: Method = "adaptive"
    step: Step = "long"
    presolve: bool = True
    sense: Sense | None = None  # overrides the model's own
    relax: bool = False  # treat integer columns as continuous
    time_limit: float | None = None  # seconds
    max_iter: int | None = None

    def __post_init__(self) -> None:
        _check_choice("method", self.method, get_args(Method))
        _check_choice("step", self.step, get_args(Step))
        if self.sense is not None:
            _check_choice("sense", self.sense, get_args(Sense))
        _check_amount("time_limit", self.time_limit, Real, "a number")
        _check_amount("max_iter", self.max_iter, Integral, "a whole number")


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def _check_amount(name: str, value: float | None, kind: type, description: str) -> None:
    if value is not None and (not isinstance(value, kind) or math.isnan(value) or value < 0):
        raise ValueError(f"{name} must be {description}, 0 or more, not {value!r}")
