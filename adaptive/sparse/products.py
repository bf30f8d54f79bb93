"""Products with a model's matrix, each beside the magnitudes that its rounding follows."""

from adaptive.core.matrix import Floats
from adaptive.core.model import Model
from adaptive.sparse import _products


def times(model: Model, x: Floats) -> tuple[Floats, Floats]:
    """Return Ax and |A||x|."""
    matrix = model.matrix
    return _products.times(matrix.rows, matrix.start, matrix.index, matrix.value, x)


def transposed_times(model: Model, y: Floats) -> tuple[Floats, Floats]:
    """Return A'y and |A|'|y|."""
    matrix = model.matrix
    return _products.transposed_times(matrix.start, matrix.index, matrix.value, y)


def inner(a: Floats, b: Floats) -> float:
    # Not `a @ b`: BLAS wakes its threads, and its sums depend on how many there are.
    return float((a * b).sum())
