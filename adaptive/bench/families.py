"""Families of models, one of each size, whose answers are known in closed form."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

    from adaptive.core.model import Model


class Member(NamedTuple):
    """A model that holds exact numbers, with its optimum and its only optimal plan."""

    model: "Model"
    objective: "Fraction"
    x: "tuple[Fraction, ...]"


@dataclass(frozen=True)
class Family:
    summary: str
    build: Callable[[int], Member]
    largest: int  # beyond it, numbers leave the range of floats or the file grows absurd


def klee_minty(n: int) -> Member:
    """max Σ 2^(n-j) x_j subject to Σ_{j<i} 2^(i-j+1) x_j + x_i <= 5^i"""
    indices = range(1, n + 1)
    return _member(
        f"klee-minty-{n}",
        c=[2 ** (n - j) for j in indices],
        A=[[2 ** (i - j + 1) if j < i else int(j == i) for j in indices] for i in indices],
        b=[5**i for i in indices],
        x=[0] * (n - 1) + [5**n],
    )


def clausen(n: int) -> Member:
    """max Σ h^(n-j)/p^(j-1) x_j subject to Σ_{j<i} 2(hp)^(i-j) x_j + x_i <= p^(i-1)"""
    from fractions import Fraction

    h, p, indices = Fraction(1, 4), 5, range(1, n + 1)
    return _member(
        f"clausen-{n}",
        c=[h ** (n - j) / p ** (j - 1) for j in indices],
        A=[[2 * (h * p) ** (i - j) if j < i else int(j == i) for j in indices] for i in indices],
        b=[p ** (i - 1) for i in indices],
        x=[0] * (n - 1) + [p ** (n - 1)],
    )


def hilbert(n: int) -> Member:
    """max c'x subject to Ax <= b, with a_ij = 1/(i + j), b = Ae and c_j = b_j + 1/(j + 1)"""
    from fractions import Fraction

    indices = range(1, n + 1)
    A = [[Fraction(1, i + j) for j in indices] for i in indices]
    b = [sum(row) for row in A]
    c = [b[j - 1] + Fraction(1, j + 1) for j in indices]
    return _member(f"hilbert-{n}", c=c, A=A, b=b, x=[1] * n)


def _member(
    name: str,
    c: "Sequence[Fraction | int]",
    A: "Sequence[Sequence[Fraction | int]]",
    b: "Sequence[Fraction | int]",
    x: Sequence[int],
) -> Member:
    """Return max c'x subject to Ax <= b and x >= 0, whose optimum is at the given x."""
    from fractions import Fraction

    from adaptive.core.decimals import record_fractions
    from adaptive.core.model import Model

    model = Model(list(map(float, c)), A, row_upper=list(map(float, b)), sense="max", name=name)
    entries = [entry for column in zip(*A, strict=True) for entry in column if entry]
    for field, values in (("c", c), ("A", entries), ("row_upper", b)):
        record_fractions(model, field, list(map(Fraction, values)))
    objective = sum(cost * value for cost, value in zip(c, x, strict=True))
    return Member(model, Fraction(objective), tuple(map(Fraction, x)))


# `adaptive --help` reads this table, so the module loads numpy only when a model is built.
FAMILIES = {
    "klee-minty": Family("The Klee-Minty cube, whose optimum is 5^n.", klee_minty, 400),
    "clausen": Family("Clausen's cube, whose optimum is 1.", clausen, 400),
    "hilbert": Family("An ill-conditioned model, solved by x = (1, ..., 1).", hilbert, 200),
}
