"""The efficiency tests, the walk, STEM and the levels, on the papers' examples."""

from fractions import Fraction

import numpy as np
import pytest
from helpers import INSTANCES

import adaptive
from adaptive import Level, Model, ModelError, Objective, efficiency, multilevel, stem
from adaptive.core.limits import Limits
from adaptive.core.options import Options
from adaptive.textbook.arithmetic import EXACT
from adaptive.textbook.first_point import first_weights
from adaptive.textbook.form import standard_form
from adaptive.textbook.problem import dense_problem
from adaptive.textbook.walk import walk

EXAMPLE = adaptive.read(INSTANCES / "three-objectives.lp")
P, Q = (1, 2, -1, -2, 0, 6), (1, 0, -3, 0, 2, 6)
THREE_LEVELS = [Level(f"z{k}", [f"x{k}"], 0.5) for k in (1, 2, 3)]


@pytest.mark.parametrize(
    ("x", "g", "w"),
    [
        (P, 0, 0),
        ((-1, -2, 3, 4, 4, 0), 8, 0),
        ((1, -2, -3, 2, 4, 4), 4, 0),
        ((1, -2, 3, 2, 4, -2), 8, 2 / 3),
    ],
)
def test_efficiency(x, g, w):
    found = efficiency(EXAMPLE, x)
    assert (found.total_gain, found.common_gain) == pytest.approx((g, w))
    assert (found.efficient, found.weakly_efficient) == (g == 0, w == 0)
    if g:
        assert np.all(found.better.z >= found.z - 1e-9)
        assert efficiency(EXAMPLE, found.better.x).efficient


@pytest.mark.parametrize(
    ("eps", "answers"),
    [([0.9, 0.9], (False, False)), ([1.1, 1.1], (True, True)), ([0, 3.5], (True, True))],
)
def test_eps_efficiency_is_decided_where_the_first_test_does_not_tell(eps, answers):
    """The front is x + 2y = 3, and the first test leads from the origin to (3, 0)."""
    model = Model(
        [1, 0], [[1, 2]], row_upper=3, sense="max", more_objectives=[Objective([0, 1], "max")]
    )
    found = efficiency(model, [0, 0], eps=eps)
    assert (found.eps_efficient, found.eps_weakly_efficient) == answers


def test_a_plan_can_be_eps_weakly_efficient_and_not_eps_efficient():
    model = Model([1, 0], upper=[1, 9], sense="max", more_objectives=[Objective([0, 1], "max")])
    found = efficiency(model, [1, 0], eps=1)
    assert (found.eps_efficient, found.eps_weakly_efficient) == (False, True)


def weights_by(procedure, model, x):
    C = np.array([objective.c for objective in model.objectives])
    form = standard_form(dense_problem(model, EXACT))
    return first_weights(procedure, form, C, np.array(x), Limits(Options()))


def test_the_procedures_for_a_first_point():
    x = (0, -2, 0, 3, 4, 2)
    assert weights_by("isermann", EXAMPLE, x)[:2] == ("isermann", pytest.approx(0, abs=1e-9))
    assert weights_by("benson", EXAMPLE, x)[:2] == ("benson", pytest.approx(6))
    for procedure in ("isermann", "benson"):
        assert walk(EXAMPLE, Options(), 0, procedure).visited[0][1] == "efficient"


def test_isermanns_programme_can_be_unbounded():
    model = Model([-1, 0], [[1, 1]], -1, -1, -1, 0, more_objectives=[Objective([0, -1])])
    assert weights_by("isermann", model, (-1, 0)).procedure == "benson"


def test_the_walk():
    walked = walk(EXAMPLE, Options(start=P, support="x3,x4,x5"), 0.01, "isermann")
    first, second = walked.legs[:2]
    assert [list(row.values()) for row in first["estimates"]] == [
        [-1, -2, 0],
        [-3, 2, -2],
        [2, -1, 1],
    ]
    assert (first["scores"], first["betas"], first["objective"]) == ([3, 7, 4], [0, 8, 16], "z2")
    step = first["steps"][1]
    assert list(step["d"].values()) == [0, -4, -4, 4, 4, 0]
    assert list(step["thetas"].values()) == [0.5, 1.5, 1.25]
    assert (tuple(step["new_x"].values()), step["new_beta"]) == (Q, 4)
    assert list(step["t"].values()) == [1, -1, 1, 0, 0, 1]
    assert step["sigmas"] == {"x1": 3, "x2": 2, "x6": 2}
    assert (step["entering"], step["final_beta"]) == ("x2", 0)
    assert [list(row.values()) for row in second["estimates"]] == [
        [-3, -2, -2],
        [-1, 2, 0],
        [1, -1, 0],
    ]
    assert (second["scores"], second["betas"], second["objective"]) == ([7, 3, 2], [12, 0, 8], "z1")
    step = second["steps"][1]
    assert (list(step["d"].values()), step["theta"]) == ([0, 6, 6, -6, -6, 0], Fraction(1, 3))
    assert tuple(step["new_x"].values()) == P
    assert "z3" in [leg["objective"] for leg in walked.legs]


def assert_round(found, shortfall, x, z, denominator):
    values = [found.shortfall, *found.x[:3], *found.z]
    assert values == pytest.approx(np.array([shortfall, *x, *z]) / denominator)


def test_stem():
    dialogue = stem(EXAMPLE)
    assert dialogue.payoff == pytest.approx(np.array([(5, 3, -2), (1, 7, -4), (3, -7, 4)]))
    assert_round(dialogue.rounds[0], 34, (-3, 2, -9), (1, 15, -6), 7)
    second = dialogue.accept({"z3": 1})
    assert_round(second, 74, (5, 13, -34), (31, 73, -39), 21)
    assert second.accepted == {"z3": pytest.approx(-13 / 7)}
    assert dialogue.accept({"z3": 1}).accepted == {"z3": pytest.approx(-20 / 7)}
    assert_round(stem(EXAMPLE, scales="ideal").rounds[0], 17, (-15, 10, -11), (5, 7, 4), 18)


def test_stem_shows_values_in_their_own_senses():
    z1, z2, z3 = EXAMPLE.objectives
    dialogue = stem(EXAMPLE.replace(more_objectives=[z2, Objective(-z3.c, "min", 10, "z3")]))
    assert dialogue.ideal == pytest.approx([5, 7, 6])
    assert dialogue.accept({"z3": 1}).z == pytest.approx([31 / 21, 73 / 21, 10 + 13 / 7])
    dialogue.accept({z1.name: 0, z2.name: 0})
    assert dialogue.done


def test_two_levels():
    model = adaptive.read(INSTANCES / "pam.lp")
    model = model.replace(
        objective_name="f1", more_objectives=[Objective([0, 1, 0, 0, 0], "max", 0, "f2")]
    )
    levels = [Level("f1", ["x1"], 0.5), Level("f2", ["x2"])]
    agreed = multilevel(model, levels)
    top, bottom = agreed.levels
    assert agreed.x == pytest.approx([6, 30, 0, 0.5, 190])
    intervals = [*top.intervals["x1"], *bottom.intervals["x2"], *top.reduced_intervals["x1"]]
    assert intervals == pytest.approx([0, 12, 28, 32, 6, 12])
    figures = [top.value, bottom.value, top.satisfaction, bottom.satisfaction]
    assert figures == pytest.approx([3840, 30, 0.5, 0.5])
    assert multilevel(model, levels, alpha=0).x[:2] == pytest.approx([0, 32])
    assert multilevel(model, levels, alpha=1).x[:2] == pytest.approx([12, 28])


def test_three_levels():
    agreed = multilevel(EXAMPLE, THREE_LEVELS)
    assert agreed.x == pytest.approx([0, 1, 3, 0, 1, 2])
    assert [level.satisfaction for level in agreed.levels] == pytest.approx([1 / 4, 1 / 14, 7 / 8])
    assert agreed.efficiency.total_gain == pytest.approx(2)
    agreed = multilevel(EXAMPLE, THREE_LEVELS, alpha=[0.5, 0])
    assert (agreed.x, agreed.efficiency.efficient) == (pytest.approx([0, 2, 3, -1, 0, 3]), True)


def test_a_plan_to_test_must_be_feasible():
    with pytest.raises(ModelError, match="the plan breaks row"):
        efficiency(EXAMPLE, np.zeros(6))
