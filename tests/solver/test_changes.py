"""What each change does to the model of a `Solver`, and which changes it refuses."""

import io
from fractions import Fraction

import numpy as np
import pytest
from helpers import (
    INF,
    INSTANCES,
)

import adaptive
from adaptive import Model, ModelError, Solver
from adaptive.core.decimals import exact_numbers

WORKSHOP = adaptive.read(INSTANCES / "workshop.mps")
M, N = WORKSHOP.shape
FIELDS = ("c", "lower", "upper", "row_lower", "row_upper", "integer")


def test_a_model_built_from_nothing():
    lp = Solver(Model([], sense="max"))
    assert lp.solve().objective == 0
    lp.add_columns([3, 2], [], upper=[3, INF], names=["a", "b"])
    assert lp.solve().status == "unbounded"
    lp.add_rows([[1, 1], [1, 3]], upper=[4, 7])
    assert lp.solve().x.tolist() == [3, 1]
    lp.delete_rows(slice(None))
    lp.delete_columns([True, True])
    assert (lp.model.shape, lp.solve().objective) == ((0, 0), 0)


def test_names_stay_with_their_lines():
    lp = Solver(Model([1, 2, 3], [[1, 1, 1]], row_lower=1))
    lp.delete_columns("x1")
    lp.add_columns([4, 5], [[1, 1]])
    lp.add_rows([1, 0, 0, 0], upper=0, names="cut")
    lp.set_costs(["x5", 1], [0.5, 7])
    assert (lp.model.column_names, lp.model.row_names) == (("x2", "x3", "x4", "x5"), ("r1", "cut"))
    assert (lp.model.c.tolist(), lp.solve().objective) == ([2, 7, 4, 0.5], 0.5)


def test_a_model_that_was_handed_out_never_changes():
    lp = Solver(WORKSHOP)
    before, c = lp.model, WORKSHOP.c.copy()
    lp.set_costs(0, 1000)
    lp.set_bounds(0, upper=1e30)
    assert before is WORKSHOP
    assert np.array_equal(WORKSHOP.c, c)
    assert lp.model.upper[0] == INF
    assert not any(getattr(lp.model, field).flags.writeable for field in FIELDS)


BAD_CHANGES = {
    "rows, but the model has": lambda lp: lp.add_columns(1, np.ones(M + 1)),
    "but c has 1 entries": lambda lp: lp.add_columns([1], np.ones((M, 2))),
    r"c\[0\] cannot be nan": lambda lp: lp.add_columns(np.nan, np.ones(M)),
    r"lower\[0\] cannot be inf": lambda lp: lp.add_columns(1, np.ones(M), lower=INF),
    "a column 'desks' already": lambda lp: lp.add_columns(1, np.ones(M), names=["desks"]),
    "'a' more than once": lambda lp: lp.add_columns(1, np.ones((M, 2)), names=["a", "a"]),
    "names has 2 entries": lambda lp: lp.add_rows(np.ones(N), names=["a", "b"]),
    "names must be a sequence": lambda lp: lp.add_rows(np.ones(N), names=5),
    "columns, but the model has": lambda lp: lp.add_rows(np.ones(N + 1)),
    r"A\[0, 0\] cannot be inf": lambda lp: lp.add_rows(np.full(N, INF)),
    "real numbers": lambda lp: lp.add_rows([["a"] * N]),
    "two dimensions": lambda lp: lp.add_rows(np.ones((1, 1, N))),
    "upper has 2 entries": lambda lp: lp.add_rows(np.ones(N), upper=[1, 2]),
    "no row 99": lambda lp: lp.delete_rows([0, 99]),
    "no row -1": lambda lp: lp.delete_rows(-1),
    "no column 'sofas'": lambda lp: lp.delete_columns(["desks", "sofas"]),
    "by index or by name": lambda lp: lp.delete_columns([0.5]),
    "not as None": lambda lp: lp.delete_columns(None),
    "not as slice": lambda lp: lp.delete_columns(slice(0, 1, 0)),
    "a missing bound is inf": lambda lp: lp.set_bounds(0, 1, None),
    "the mask has 2": lambda lp: lp.delete_columns([True, False]),
    "'desks' is given more than once": lambda lp: lp.set_costs(["desks", "desks"], [1, 2]),
    "c has 3 entries": lambda lp: lp.set_costs([0, 1], [1, 2, 3]),
    r"upper\[1\] cannot be nan": lambda lp: lp.set_bounds([0, 1], 1, [2, np.nan]),
    r"upper\[0\] cannot be -inf": lambda lp: lp.set_row_bounds(0, 5, -INF),
}


@pytest.mark.parametrize("cause", BAD_CHANGES)
def test_a_bad_change_leaves_the_solver_as_it_was(cause):
    lp = Solver(WORKSHOP)
    lp.solve()
    with pytest.raises(ModelError, match=cause):
        BAD_CHANGES[cause](lp)
    result = lp.solve()
    assert lp.model is WORKSHOP
    assert (result.objective, result.iterations) == (4520, 0)


def test_crossed_bounds_are_infeasible_until_they_are_mended():
    lp = Solver(WORKSHOP)
    lp.solve()
    lp.add_columns(0, np.zeros(M), lower=2, upper=1)
    assert "lower bound 2.0 above" in lp.solve().message
    lp.set_bounds(N, lower=0)
    assert lp.solve().objective == 4520


def test_the_digits_of_a_file_follow_their_numbers():
    long = "0.1000000000000000000001"
    text = f"max\n a + {long} b + {long} c\nst\n p: a <= 1\n q: a + {long} b + c <= {long}\nend"
    lp = Solver(adaptive.read(io.StringIO(text)))
    lp.add_rows([[0, 1, 0]], upper=5)
    lp.delete_rows("p")
    lp.delete_columns("a")
    lp.set_costs("c", 0.1)
    numbers = exact_numbers(lp.model)
    assert numbers.c == [Fraction(long), Fraction(1, 10)]
    assert (numbers.A, numbers.row_upper) == ([Fraction(long), 1, 1], [Fraction(long), 5])
    assert lp.solve(exact=True).exact.objective == Fraction(long)
