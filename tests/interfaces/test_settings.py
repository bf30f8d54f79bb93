"""Options through the libraries, which may pass them as text."""

import cvxpy as cp
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest

import adaptive.cvxpy
import adaptive.pulp
import adaptive.pyomo
from adaptive import linprog, milp


def by_pulp(**settings):
    """Each of these gives 1, or 1.5 if it is relaxed."""
    problem = pulp.LpProblem("one", pulp.LpMaximize)
    n = problem.add_variable("n", 0, None, pulp.LpInteger)
    problem += n
    problem += 2 * n <= 3
    problem.solve(adaptive.pulp.AdaptiveSolver(**settings))
    return n.value()


def by_cvxpy(**settings):
    n = cp.Variable(integer=True)
    cp.Problem(cp.Maximize(n), [2 * n <= 3]).solve(adaptive.cvxpy.AdaptiveSolver(), **settings)
    return n.value


def by_pyomo(solver=None, **keywords):
    m = pyo.ConcreteModel()
    m.n = pyo.Var(domain=pyo.NonNegativeIntegers)
    m.gain, m.row = pyo.Objective(expr=m.n, sense=pyo.maximize), pyo.Constraint(expr=2 * m.n <= 3)
    (solver or pyo.SolverFactory("adaptive")).solve(m, **keywords)
    return m.n.value


def as_texts(settings, between):
    return [f"{name}{between}{value}" for name, value in settings.items()]


WAYS = [
    by_pulp,
    by_cvxpy,
    lambda **settings: by_pulp(options=as_texts(settings, " ")),
    lambda **settings: by_pulp(options=as_texts(settings, "=")),
    lambda **settings: by_pyomo(options=settings),
    lambda **settings: by_pyomo(solver_options=settings),
    lambda **settings: by_pyomo(options_string=" ".join(as_texts(settings, "="))),
    lambda **settings: by_pyomo(pyo.SolverFactory("adaptive", options=settings)),
    lambda **settings: by_pyomo(pyo.SolverFactory("adaptive", solver_options=settings)),
]


@pytest.mark.parametrize("way", WAYS)
def test_words_and_numbers_are_read(way):
    for no, yes in (("false", "true"), ("No", "YES"), ("off", "on"), ("0", "1"), (0, np.True_)):
        assert (way(relax=no), way(relax=yes)) == (1, 1.5)
    assert way(time_limit="60.5", max_nodes="1e3", threads="1", presolve="off") == 1


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("relax", "maybe"),
        ("presolve", 2),
        ("time_limit", "soon"),
        ("max_iter", "1.5"),
        ("gap", "nan"),
    ],
)
def test_other_values_are_refused(way, name, value):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        way(**{name: value})


def test_the_libraries_own_keywords(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert by_pulp(mip="false", msg="no", timeLimit="9", threads="0", log="off") == 1.5
    assert by_pulp(timeMode="cpu", maxMemory=2048, presolve=None) == 1
    assert by_pyomo(tee="off", load_solutions="no", skip_trivial_constraints=True) is None
    assert not capsys.readouterr().out
    assert not list(tmp_path.iterdir())
    assert by_pulp(msg=2) == 1
    assert "optimal" in capsys.readouterr().out
    with pytest.warns(UserWarning, match="'cuts on' is not one of ours"):
        by_pulp(options=["cuts on"])


@pytest.mark.parametrize(
    ("way", "name"),
    [
        *((by_pulp, name) for name in ("mip", "msg", "timeLimit", "gapRel", "gapAbs", "maxNodes")),
        *((by_pulp, name) for name in ("warmStart", "logPath", "timeMode", "maxMemory", "options")),
        *((by_pyomo, name) for name in ("tee", "timelimit", "warmstart", "load_solutions")),
        *((by_pyomo, name) for name in ("logfile", "options", "solver_options", "options_string")),
        (by_cvxpy, "warm_start"),
    ],
)
def test_an_error_names_the_librarys_keyword(way, name):
    with pytest.raises(ValueError, match=f"^{name} must be"):
        way(**{name: -0.5})


@pytest.mark.parametrize("function", [linprog, milp])
def test_scipys_way_is_a_warning(function):
    for options in ({"presolve": "off"}, {"time_limit": True}):
        with pytest.warns(Warning, match="is ignored"):
            assert function([1], options=options).fun == 0
    with pytest.raises(ValueError, match="options must be a dictionary"):
        function([1], options="presolve=off")


@pytest.mark.parametrize(
    ("is_integer", "settings"),
    [(False, {"gap": 0.9}), (False, {"eps": 1e3}), (True, {"gap": 0.9, "relax": True})],
)
def test_a_gap_does_not_stop_an_lp(is_integer, settings):
    random = np.random.default_rng(0)
    A, c, x = random.random((30, 60)), random.random(60), cp.Variable(60, integer=is_integer)
    problem = cp.Problem(cp.Maximize(c @ x), [A @ x <= 10, x >= 0, x <= 1])
    problem.solve(adaptive.cvxpy.AdaptiveSolver(), **settings)
    assert problem.solver_stats.extra_stats.status == "optimal"
    assert problem.value == pytest.approx(-linprog(-c, A, [10] * 30, bounds=(0, 1)).fun)
