import numpy as np
import pytest
from scipy import sparse

from adaptive import Model, ModelError


@pytest.mark.parametrize("kind", [list, np.array, sparse.csr_array, sparse.coo_matrix])
def test_any_kind_of_matrix(kind):
    model = Model([1, 2], kind([[0, 3], [4, 0], [0, 0]]))
    assert model.shape == (3, 2)
    assert model.A.toarray().tolist() == [[0, 3], [4, 0], [0, 0]]


def test_arrays_are_copied_and_read_only():
    c = np.ones(2)
    model = Model(c)
    c[0] = 5
    assert model.c[0] == 1
    with pytest.raises(ValueError, match="read-only"):
        model.c[0] = 5
    assert model.replace(c=c).c[0] == 5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c": [1, np.nan]}, r"c\[1\] cannot be nan"),
        ({"c": [[1, 2]]}, "one dimension"),
        ({"c": ["a", "b"]}, "real numbers"),
        ({"A": [[1, 2, 3]]}, "A has 3 columns"),
        ({"A": [[1, np.inf]]}, r"A\[0, 1\] cannot be inf"),
        ({"A": [[1, 2], [3]]}, "matrix of real numbers"),
        ({"lower": np.inf}, r"lower\[0\] cannot be inf"),
        ({"upper": [1, 2, 3]}, "upper has 3 entries"),
        ({"sense": "maximum"}, "sense"),
        ({"column_names": ["x", "x"]}, "'x' more than once"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ModelError, match=message):
        Model(**{"c": [1, 2], **arguments})
