"""Conditions from Python: `Model`, `Solver`, starts and `linprog`."""

import math

import numpy as np
import pytest

import adaptive
from adaptive import SOS, Indicator, Model, ModelError

INF = math.inf


def plant():
    """x2 is semi-continuous, x3 and x4 exclude each other, and x5 = 0 limits x4 to 1."""
    return Model(
        *([1, -1, 2, 3, -4], [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 0, 0, 1, 0]]),
        *([-INF, 1, -INF], [1, INF, 1], [0, 4, 0, 0, 0], [9, 9, 5, 5, 1]),
        sense="max",
        integer=[0, 0, 0, 0, 1],
        semicontinuous=[0, 1, 0, 0, 0],
        sos=[SOS(1, [2, 3])],
        indicators=[Indicator(2, 4, 0)],
    )


def test_a_set_is_kept_in_the_order_of_its_weights():
    model = Model([1, 1, 1], sos=[SOS(2, np.arange(3), [5, 9, 7])])
    assert model.replace(sense="max").sos == (SOS(2, (0, 2, 1), (5, 7, 9), "set1"),)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sos": [SOS(3, [0, 1])]}, "must be 1 or 2"),
        ({"sos": [SOS(1, [0, 0])]}, "more than once"),
        ({"sos": [SOS(1, [0, 5])]}, "column 5, not an index below 5"),
        ({"sos": [SOS(1, ["x1"])]}, "not an index"),
        ({"sos": [SOS(1, [0, 1], [1])]}, "weights of set 'set1' has 1 entries"),
        ({"sos": SOS(1, [0, 1])}, "adaptive.SOS records"),
        ({"semicontinuous": [1]}, "semicontinuous has 1 entries"),
        ({"indicators": [Indicator(0, 0)]}, "'x1' is the indicator of row 'r1'"),
        ({"indicators": [Indicator(0, 4, 2)]}, "0 or 1"),
        ({"indicators": [Indicator(0, 4), Indicator(0, 4, 0)]}, "more than one indicator"),
        ({"upper": 9}, "must be binary"),
    ],
)
def test_bad_conditions_are_named(changes, cause):
    with pytest.raises(ModelError, match=cause):
        plant().replace(**changes)


def test_a_solver_keeps_the_conditions_through_changes():
    solver = adaptive.Solver(plant())
    assert solver.solve().x.tolist() == [1, 4, 0, 5, 1]
    solver.delete_rows("r1")
    solver.delete_columns("x1")
    solver.add_columns(1, upper=2)
    assert solver.solve().x.tolist() == [4, 0, 5, 1, 2]
    with pytest.warns(adaptive.ReadWarning, match="drops 1 special ordered set, 1 semi-cont"):
        assert solver.solve(relax=True).x.tolist() == [1, 5, 5, 0, 2]
    solver.set_costs("x5", -6)
    assert solver.solve().x.tolist() == [4, 5, 0, 0, 2]
    solver.delete_rows(["r2", "r3"])
    solver.delete_columns("x5")
    assert solver.solve().x.tolist() == [0, 0, 5, 2]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda solver: solver.delete_columns("x3"), "'x3' is a member of set 'set1'"),
        (lambda solver: solver.delete_columns("x5"), "'x5' is the indicator of row 'r3'"),
        (lambda solver: solver.set_bounds("x5", upper=2), "must be binary"),
    ],
)
def test_a_change_that_would_spoil_a_condition_is_refused(change, cause):
    solver = adaptive.Solver(plant())
    with pytest.raises(ModelError, match=cause):
        change(solver)
    assert solver.solve().objective == 8


def test_a_start_counts_only_if_it_keeps_the_conditions():
    assert adaptive.solve(plant(), start=[0, 5, 1, 0, 0], max_iter=0).objective >= -3
    with pytest.warns(adaptive.StartWarning, match="column 'x3'.*it is repaired"):
        assert adaptive.solve(plant(), start=[1, 4, 4, 5, 1]).objective == 8


def test_a_tiny_member_is_not_taken_for_zero():
    model = Model([1e6, 1], [[1e6, 0]], row_upper=1, upper=5, sense="max", sos=[SOS(1, [0, 1])])
    assert adaptive.solve(model).x.tolist() == [0, 5]


def test_no_big_m_is_assumed():
    rows = {"A": [[1, -1]], "row_lower": -3e12, "row_upper": 2e12, "sense": "max"}
    assert adaptive.solve(Model([1, 1], **rows, sos=[SOS(1, [0, 1])])).x.tolist() == [0, 3e12]


@pytest.mark.parametrize(("kind", "x"), [(0, 1), (1, 1), (2, 2.5), (3, 3)])
def test_linprog_takes_each_integrality(kind, x):
    bounds = [(2.5 if kind > 1 else 0, 9)] * 2
    result = adaptive.linprog([1, 1], A_ub=[[-1, 0]], b_ub=[-1], bounds=bounds, integrality=kind)
    assert (result.status, result.x.tolist()) == (0, [x, 0])
