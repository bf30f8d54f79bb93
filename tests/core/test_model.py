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


@pytest.mark.parametrize(
    "form", [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array]
)
@pytest.mark.parametrize("shape", [(0, 3), (3, 0), (1, 1), (6, 9)])
def test_every_sparse_format_gives_the_same_matrix(form, shape):
    dense = np.random.default_rng(0).integers(-1, 2, shape)
    ours, plain = (Model(np.zeros(shape[1]), A).matrix for A in (form(dense), dense))
    assert all(
        np.array_equal(getattr(ours, f), getattr(plain, f)) for f in ("start", "index", "value")
    )


@pytest.mark.parametrize("form", [sparse.csr_array, sparse.csc_array])
@pytest.mark.parametrize("kind", [np.int32, np.int64])
def test_compressed_arrays_that_are_not_canonical(form, kind):
    def matrix(data, index):
        A = form(
            (np.array(data, float), np.zeros(3, kind), np.array([0, 2, 3], kind)), shape=(2, 2)
        )
        A.indices[:] = index
        return A

    for A in (
        matrix([1, 2, 3], [1, 0, 1]),
        matrix([1, -1, 3], [1, 1, 0]),
        matrix([0, 2, 3], [0, 1, 1]),
    ):
        model = Model([0, 0], A)
        assert np.array_equal(model.A.toarray(), A.toarray())
        assert model.matrix.nonzeros == np.count_nonzero(A.toarray())
    for index in ([0, 2, 1], [-1, 0, 1]):
        with pytest.raises(ModelError, match="A must be a matrix"):
            Model([0, 0], matrix([1, 2, 3], index))
