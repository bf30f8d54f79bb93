"""What a solution file states, in rationals: `io` reads it, and `certify` checks it."""

from dataclasses import dataclass

from flint import fmpq

from adaptive.core.certificate import Certificate

_UNDERFLOW = fmpq(1, 10**307)

Vector = list[fmpq]


@dataclass(frozen=True, kw_only=True)
class ParsedSolution:
    status: str | None = None  # None for a `.sol` file
    sense: str | None = None
    relaxed: bool = False
    by_search: bool = False  # the proof was a tree or a series of ellipsoids, and not duals
    rounded: bool = False  # `bound` and `reduced_costs` are floats of exact values
    x: Vector | None = None
    has_exact_plan: bool = False  # x was given in fractions
    left_out: int = 0  # columns that count as zero
    objective: fmpq | None = None
    bound: fmpq | None = None
    duals: Vector | None = None
    reduced_costs: Vector | None = None
    ray: Vector | None = None
    certificate: Certificate | None = None
    unverified: tuple[str, ...] = ()  # the record's keys that come with no evidence


def is_rounding_of(near: fmpq, true: fmpq) -> bool:
    """Compared crosswise, since a difference of long fractions costs a gcd."""
    return bool(abs(near.p * true.q - true.p * near.q) * 10**15 <= abs(true.p) * near.q) or (
        abs(true) < _UNDERFLOW and abs(near) < 2 * _UNDERFLOW
    )
