"""`SolverFactory("adaptive")`. Pyomo's own test models are in `conformance/`."""

import subprocess
import sys

import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import adaptive.pyomo  # noqa: F401
from adaptive import ModelError


def workshop(domain=pyo.NonNegativeReals):
    m = pyo.ConcreteModel()
    m.x, m.y, m.idle = pyo.Var(domain=domain), pyo.Var(domain=domain), pyo.Var()
    m.wood = pyo.Param(initialize=4, mutable=True)
    m.gain = pyo.Objective(expr=m.x + 2 * m.y + 10, sense=pyo.maximize)
    m.a = pyo.Constraint(expr=m.x + m.y + 1 <= m.wood + 1)
    m.b = pyo.Constraint(expr=m.x + 3 * m.y <= 7)
    for name in ("dual", "rc", "slack"):
        setattr(m, name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return m


def knapsacks():
    m, weight = pyo.ConcreteModel(), lambda i, j: pow(7 + 4 * i, j + 5, 1009)
    m.x = pyo.Var(range(40), domain=pyo.Binary, initialize=0)
    m.rows = pyo.Constraint(
        range(5), rule=lambda m, i: sum(weight(i, j) * m.x[j] for j in m.x) <= 9000
    )
    m.gain = pyo.Objective(expr=sum(weight(i, j) * m.x[j] for i in range(5) for j in m.x), sense=-1)
    return m


@pytest.fixture
def solver():
    return pyo.SolverFactory("adaptive")


def test_values_bounds_and_suffixes(solver):
    results = solver.solve(m := workshop())
    pyo.assert_optimal_termination(results)
    assert (m.x.value, m.y.value, m.idle.value) == (2.5, 1.5, None)
    assert (results.problem.lower_bound, results.problem.upper_bound) == (15.5, 15.5)
    assert (m.dual[m.a], m.dual[m.b], m.rc[m.x], m.slack[m.a]) == (0.5, 0.5, 0, 0)


def test_each_change_gives_the_new_answer_from_the_live_solver(solver):
    m, seen = workshop(), []

    def add_column():
        m.z = pyo.Var(bounds=(0, 1))
        m.gain.expr = 5 * m.z + m.gain.expr

    changes = [
        lambda: m.wood.set_value(5),
        lambda: m.y.setub(0.5),
        lambda: m.add_component("c", pyo.Constraint(expr=m.x <= 1)),
        add_column,
        lambda: m.gain.set_sense(pyo.minimize),
        lambda: m.x.fix(1),
        lambda: m.c.deactivate(),
    ]
    solver.solve(m)
    first = solver._series._solver
    for change in changes:
        change()
        solver.solve(m)
        seen.append((m.gain(), solver._series._solver is first))
    assert seen == [*((value, True) for value in (16, 15.5, 12, 17, 10)), (11, False), (11, False)]


def test_solutions_can_be_loaded_later(solver):
    results = solver.solve(m := workshop(pyo.NonNegativeIntegers), load_solutions=False)
    assert m.x.value is None
    m.solutions.load_from(results)
    assert (m.gain(), len(m.dual)) == (15, 0)


def test_without_a_plan_nothing_is_loaded(solver):
    m = workshop()
    m.wood = -1
    assert solver.solve(m).solver.termination_condition == "infeasible"
    m.a.deactivate()
    m.b.deactivate()
    assert solver.solve(m).solver.termination_condition == "unbounded"
    assert m.x.value is None


def test_limits_options_and_a_warm_start(solver):
    m = knapsacks()
    assert solver.solve(m, timelimit=0).solver.termination_condition == "maxTimeLimit"
    m.x[0].value = 1
    results = solver.solve(m, warmstart=True, options={"max_iter": 0})
    assert (results.solver.termination_condition, m.x[0].value) == ("maxIterations", 1)
    solver.options["mipgap"] = 0.2
    results = solver.solve(m)
    assert m.gain() == results.problem.lower_bound < results.problem.upper_bound <= 1.2 * m.gain()
    with pytest.raises(TypeError, match="tolerance"):
        solver.solve(m, options={"tolerance": 1})


def test_the_log_goes_where_it_is_asked_for(solver, capsys, tmp_path):
    solver.solve(workshop(), logfile=tmp_path / "log")
    assert (capsys.readouterr().out, "optimal" in (tmp_path / "log").read_text()) == ("", True)
    solver.solve(workshop(), tee=True)
    assert "iteration" in capsys.readouterr().out


def test_a_set_is_honoured_with_a_fixed_member(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(3), bounds=(0, 1))
    m.gain = pyo.Objective(expr=m.x[0] + 2 * m.x[1] + 3 * m.x[2], sense=pyo.maximize)
    m.pair = pyo.SOSConstraint(var=m.x, sos=2)
    solver.solve(m)
    assert m.gain() == 5
    m.x[0].fix(1)
    solver.solve(m)
    assert m.gain() == 3


def test_an_empty_model_and_a_row_without_variables(solver):
    assert solver.solve(pyo.ConcreteModel()).solver.termination_condition == "optimal"
    m = workshop()
    m.x.fix(9)
    m.y.fix(0)
    assert solver.solve(m).solver.termination_condition == "infeasible"


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (
            lambda m: pyo.Constraint([1], rule=lambda m, _: m.x * m.y <= 1),
            r"constraint 'more\[1\]'",
        ),
        (lambda m: pyo.Objective(expr=m.x), "'gain' and 'more' are both active"),
        (lambda m: Disjunction(expr=[[m.x <= 1], [m.y <= 1]]), "Disjunct.* 'more"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(solver, part, cause):
    m = workshop()
    m.more = part(m)
    with pytest.raises(ModelError, match=cause):
        solver.solve(m)


def test_no_library_is_imported_unasked_and_a_missing_one_is_named():
    script = """
import sys, adaptive
adaptive.solve(adaptive.Model([1]))
assert not {"scipy", "pulp", "cvxpy", "pyomo"} & sys.modules.keys()
for name in ("pulp", "cvxpy", "pyomo"):
    sys.modules[name] = None
    try:
        __import__("adaptive." + name)
    except ModuleNotFoundError as error:
        print(error)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert [line.split(": ")[1] for line in ran.stdout.splitlines()] == [
        f"pip install {name}" for name in ("pulp", "cvxpy", "pyomo")
    ]


def test_a_block_within_a_model():
    m = pyo.ConcreteModel()
    m.part = pyo.Block()
    m.part.x = pyo.Var(bounds=(1, 2))
    m.part.cost = pyo.Objective(expr=m.part.x)
    pyo.SolverFactory("adaptive").solve(m.part, options={"log": False})
    assert m.part.x.value == 1


def test_suffixes_may_be_asked_for_by_keyword():
    m = workshop()
    m.del_component("dual")
    results = pyo.SolverFactory("adaptive").solve(m, suffixes=["dual"], load_solutions=False)
    assert [row["Dual"] for row in results.solution(0).constraint.values()] == [0.5, 0.5]


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_the_sense_is_pyomos_own(solver, sense):
    m = workshop()
    m.gain.sense = sense
    assert solver.solve(m).problem.sense is sense


@pytest.mark.parametrize(
    ("row", "most"),
    [
        (lambda m: m.p <= 1, 5),
        (lambda m: 300 * m.p == 300, 5),
        (lambda m: -m.p >= -1, 5),
        (lambda m: m.p + m.n <= 1, 0),
        (lambda m: m.p + m.n == 3, 2),
    ],
)
def test_a_fixed_value_may_be_slightly_off(solver, row, most):
    m = pyo.ConcreteModel()
    m.p, m.n = pyo.Var(), pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    m.gain, m.row = pyo.Objective(expr=m.n, sense=pyo.maximize), pyo.Constraint(rule=row)
    m.p.fix(1 + 1e-8)
    assert pyo.check_optimal_termination(solver.solve(m))
    assert m.n.value == most
    assert solver.solve(m, options={"exact": True}).solver.termination_condition == "infeasible"
    m.p.fix(1 + 1e-6)
    assert solver.solve(m).solver.termination_condition == "infeasible"
