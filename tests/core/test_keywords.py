"""Each public function checks the types of its keywords, and names them as its user does."""

import inspect
from fractions import Fraction

import numpy as np
import pytest
from helpers import INSTANCES

import adaptive
from adaptive import Level, Model, Objective, Solver, solve
from adaptive.core.options import AMOUNTS, SWITCHES

WHOLE = Model([1], [[2]], row_upper=3, integer=True, sense="max")
PLAIN = WHOLE.replace(integer=False)
TWO = Model([1, 0], [[1, 1]], 1, 2, more_objectives=[Objective([0, 1])])
LEVELS = [Level("z1", ["x1"], 0.5), Level("z2", ["x2"])]
CALLS = {
    adaptive.solve: {"model": PLAIN},
    adaptive.pareto: {"model": TWO},
    adaptive.stem: {"model": TWO},
    adaptive.efficiency: {"model": TWO, "plan": [1, 0]},
    adaptive.multilevel: {"model": TWO, "levels": LEVELS},
    adaptive.minimax: {"f": lambda x: x**2, "x0": [1]},
    adaptive.rank: {"table": [[1, 2], [2, 1]], "method": "fuzzy"},
    adaptive.Model: {"c": [1]},
}
KEYWORDS = [
    pytest.param(function, name, parameter.default, id=f"{function.__name__}-{name}")
    for function in CALLS
    for name, parameter in inspect.signature(function).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
]


@pytest.mark.parametrize(("function", "name", "default"), KEYWORDS)
def test_each_keyword_takes_its_default_and_refuses_a_stray_object(function, name, default):
    function(**CALLS[function] | {name: default})
    with pytest.raises(ValueError, match=name) as caught:
        function(**CALLS[function] | {name: object()})
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    ("function", "name", "default"), [each for each in KEYWORDS if type(each.values[2]) is bool]
)
@pytest.mark.parametrize("value", ["false", "Off", "", 2, 0.5])
def test_no_switch_takes_what_is_merely_true_or_false(function, name, default, value):
    with pytest.raises(ValueError, match=name):
        function(**CALLS[function] | {name: value})


@pytest.mark.parametrize("name", SWITCHES)
def test_a_solver_checks_as_solve_does(name):
    with pytest.raises(ValueError, match=f"^{name} must be True or False, not 'no'"):
        Solver(PLAIN).solve(**{name: "no"})


@pytest.mark.parametrize(("on", "off"), [(1, 0), (np.True_, np.False_), (np.int8(1), None)])
def test_other_spellings_of_a_switch(on, off):
    assert solve(WHOLE, relax=on, presolve=on).objective == 1.5
    assert solve(WHOLE, relax=off, tables=off, log=off).objective == 1


@pytest.mark.parametrize("name", AMOUNTS)
@pytest.mark.parametrize("value", [True, np.True_, "1", np.nan, -1, [1]])
def test_a_number_is_a_number(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be a"):
        solve(PLAIN, **{name: value})


def test_other_kinds_of_numbers():
    settings = {"time_limit": Fraction(99), "max_iter": np.int32(99), "max_nodes": 10**400}
    assert solve(WHOLE, **settings).objective == 1


@pytest.mark.parametrize("value", [True, "0.5", [0.5, "0.5"]])
def test_numbers_for_each_objective(value):
    for call, name in (
        (lambda: adaptive.pareto(TWO, eps=value), "eps"),
        (lambda: adaptive.stem(TWO, scales=value), "scales"),
        (lambda: adaptive.stem(TWO).accept({"z1": value}), "concession"),
        (lambda: adaptive.multilevel(TWO, LEVELS, alpha=value), "alpha"),
    ):
        with pytest.raises(ValueError, match=name):
            call()


@pytest.mark.parametrize(
    ("function", "given"),
    [(adaptive.read_plan, {"source": "plan.sol"}), *(c for c in CALLS.items() if "model" in c[1])],
)
def test_a_path_is_no_model(function, given):
    with pytest.raises(TypeError, match="takes a Model"):
        function(**given | {"model": "plan.lp"})


def test_criteria_go_by_name():
    with pytest.raises(ValueError, match="minimize must be a name or a list of names"):
        adaptive.rank([[1, 2]], minimize=[0])


def test_levels_are_records():
    with pytest.raises(ValueError, match=r"levels must hold adaptive\.Level"):
        adaptive.multilevel(TWO, [("z1", ["x1"]), ("z2", ["x2"])])
    with pytest.raises(ValueError, match="level 2: variables must hold names"):
        adaptive.multilevel(TWO, [LEVELS[0], Level("z2", 1)])


def test_python_is_told_of_keywords():
    for call, words in (
        (lambda: solve(PLAIN, exact=True, gap=0.1), "exact=True needs the optimum, which eps and"),
        (lambda: adaptive.pareto(TWO, plans=True, eps=1), "plans=True lists .* no eps"),
        (lambda: adaptive.stem(TWO.replace(integer=True)), "; relax=True treats"),
        (lambda: adaptive.rank([[1]], alpha=0.6), '^alpha has no meaning with method="basic"'),
        (lambda: adaptive.rank([[1]], weights=[-1]), "; minimize minimises"),
    ):
        with pytest.raises(ValueError, match=words):
            call()


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_command_line_is_told_of_flags(cli, jobs):
    path = INSTANCES / "plant-location.lp"
    ran = cli("solve", path, path, "--sensitivity", "--jobs", jobs)
    assert ran.err.count("--sensitivity has no meaning") == ran.err.count("; --relax treats") == 2
    with pytest.raises(ValueError, match=r"^sensitivity=True has no meaning"):
        solve(WHOLE, sensitivity=True)
