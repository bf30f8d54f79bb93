import copy
import inspect
import pickle

import numpy as np
import pytest
from scipy import sparse

from adaptive import Model, ModelError, Objective, ReadWarning, Solver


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


def rich_model():
    return Model(
        *([1, 2], [[1, 1], [0, 3]], 0, [4, 1e30]),
        integer=[True, False],
        semicontinuous=[0, 1],
        more_objectives=[Objective([2, 1])],
    )


def edited(model):
    with pytest.warns(ReadWarning, match="only the first"):
        solver = Solver(model)
    solver.add_rows([1, 0], upper=3)
    solver.add_columns(1, [1, 1, 1], integer=[1])
    solver.delete_rows(0)
    solver.set_costs(0, 5)
    return solver.model


@pytest.mark.parametrize(
    "derived",
    [
        lambda model: model,
        lambda model: model.replace(c=[0, 1], upper=[1e30, 2]),
        lambda model: model.replace(sense="max"),
        lambda model: pickle.loads(pickle.dumps(model)),
        copy.copy,
        copy.deepcopy,
        edited,
    ],
)
def test_a_model_never_changes(derived):
    model = derived(rich_model())
    for name in (*inspect.signature(Model).parameters, "matrix", "misspelt"):
        with pytest.raises(AttributeError, match="replace"):
            setattr(model, name, None)
        with pytest.raises(AttributeError, match="replace"):
            delattr(model, name)
    names = "lower", "upper", "row_lower", "row_upper", "integer", "semicontinuous"
    for array in (*(getattr(model, name) for name in names), *(o.c for o in model.objectives)):
        assert not array.flags.writeable
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    matrix = model.matrix
    assert not any(array.flags.writeable for array in (matrix.start, matrix.index, matrix.value))
    with pytest.raises(AttributeError):
        matrix.rows = 0
    model.A.data[:] = 0
    assert model.A.data.all()


@pytest.mark.parametrize("kind", [np.array, sparse.csc_array, sparse.csr_array, sparse.coo_array])
def test_the_callers_arrays_stay_the_callers(kind):
    vector, flags, A = np.ones(2), np.ones(2, bool), kind(np.ones((2, 2)))
    model = Model(vector, A, *[vector] * 4, integer=flags, more_objectives=[Objective(vector)])
    vector[:], flags[:], (A.data if sparse.issparse(A) else A)[:] = 7, False, 7
    held = model.c, model.row_lower, model.upper, model.integer, model.objectives[1].c, model.A.data
    assert (np.concatenate(held) == 1).all()


def test_a_subclass_may_have_attributes_of_its_own():
    model = type("Labelled", (Model,), {})([1])
    model.label = "mine"
    assert model.replace(c=[2]).label == "mine"
    with pytest.raises(AttributeError):
        model.sense = "max"


def test_none_is_none():
    model = Model([1], None, more_objectives=None, semicontinuous=None, sos=None, indicators=None)
    assert (model.more_objectives, model.sos, model.indicators) == ((), (), ())
    assert not model.semicontinuous.any()


def test_indices_are_no_flags_and_a_set_has_no_order():
    with pytest.raises(ModelError, match=r"integer\[1\] must be True or False, not 2"):
        Model([1, 1], integer=[0, 2])
    with pytest.raises(ModelError, match=r"integer\[0\] must be True or False"):
        Solver(Model([1])).add_columns(1, integer=2)
    with pytest.raises(ModelError, match="no order"):
        Model([1, 2], column_names={"a", "b"})
