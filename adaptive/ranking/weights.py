"""The criteria's weights: given directly, or from pairwise comparisons (Saaty)."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from adaptive.core.errors import ModelError
from adaptive.core.keywords import spelled
from adaptive.core.text import quote

_RECIPROCAL = 0.05  # so that 0.33 passes for 1/3
_DENOMINATOR = 10**9


class Weights(NamedTuple):
    shares: tuple[Fraction, ...]  # their sum is 1
    eigenvalue: float | None = None  # of the comparisons; the number of criteria if they agree


def direct_weights(given: Sequence[Fraction], criteria: Sequence[str]) -> Weights:
    if len(given) != len(criteria):
        raise ModelError(f"there are {len(given)} weights for {len(criteria)} criteria")
    for weight, name in zip(given, criteria, strict=True):
        if weight < 0:
            raise ModelError(
                f"the weight of {quote(name)} is negative; "
                f"{spelled('minimize')} minimises a criterion"
            )
    if not (total := sum(given)):
        raise ModelError("all weights are zero")
    return Weights(tuple(weight / total for weight in given))


def pairwise_weights(matrix: Sequence[Sequence[Fraction]], criteria: Sequence[str]) -> Weights:
    """Return the principal eigenvector. A 0 stands for the reciprocal of the opposite entry."""
    m = len(criteria)
    if len(matrix) != m or any(len(line) != m for line in matrix):
        raise ModelError(f"the pairwise comparisons need {m} rows of {m} entries")
    # The last digits must not depend on the order of the columns.
    order = sorted(range(m), key=criteria.__getitem__)
    full = [[_comparison(matrix, criteria, i, j) for j in order] for i in order]
    values, vectors = np.linalg.eig(np.array(full))
    vector = np.abs(vectors[:, values.real.argmax()].real)
    shares = dict(zip(order, (vector / vector.sum()).tolist(), strict=True))
    near = [Fraction(round(shares[k] * _DENOMINATOR), _DENOMINATOR) for k in range(m)]
    return Weights(direct_weights(near, criteria).shares, float(values.real.max()))


def _comparison(
    matrix: Sequence[Sequence[Fraction]], criteria: Sequence[str], i: int, j: int
) -> float:
    given, opposite = matrix[i][j], matrix[j][i]
    place = f"the comparison in row {quote(criteria[i])}, column {quote(criteria[j])}"
    if i == j and not given:
        return 1.0
    if given < 0 or not (given or opposite) or max(given, opposite) > 10**12:
        raise ModelError(f"{place} must be a positive number up to 1e12")
    if given and opposite and abs(given * opposite - 1) > _RECIPROCAL:
        raise ModelError(f"{place} must be the reciprocal of the opposite one")
    return float(given if given >= opposite else 1 / opposite)
