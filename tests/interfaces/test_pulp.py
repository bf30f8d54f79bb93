"""These run with PuLP 3.3 and with PuLP 4, whichever is installed."""

import math
import subprocess
import sys

import pulp
import pytest

from adaptive.pulp import AdaptiveSolver


def workshop(sense=pulp.LpMaximize, category=pulp.LpContinuous):
    problem = pulp.LpProblem("workshop", sense)
    x, y = problem.add_variable("x", 0, 3, category), problem.add_variable("y", 0, None, category)
    z = problem.add_variable("z", None, None)
    problem += -sense * (5 * x + 2 * y + z + 10)
    problem += 2 * x + 2 * y <= 9, "wood"
    problem += x + 3 * y >= 2, "demand"
    problem += z - y == -4, "link"
    return problem


def solved(problem, solver):
    """The status, which has the same number in both versions."""
    outcome = problem.solve(solver)
    return int(getattr(outcome, "status", outcome))


def values(problem):
    return [v.varValue for v in problem.variables()]


@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
def test_plan_and_duals(sense, capsys):
    problem = workshop(sense)
    assert solved(problem, AdaptiveSolver(msg=True, gapRel=0.9, presolve=False)) == 1
    assert values(problem) == [3, 1.5, -2.5]
    assert pulp.value(problem.objective) == -sense * 25.5
    assert [row.pi for row in problem.constraints()] == [-sense * 1.5, 0, -sense]
    assert [row.slack for row in problem.constraints()] == [0, -5.5, 0]
    assert [v.dj for v in problem.variables()] == [-sense * 2, 0, 0]
    assert "optimal" in capsys.readouterr().out


def test_nothing_remains_of_an_earlier_solve(capsys):
    problem, solver = workshop(), AdaptiveSolver()
    assert solved(problem, solver) == 1
    problem += problem.variables()[1] >= 100
    assert solved(problem, solver) == -1
    assert values(problem) == [None] * 3
    assert all(row.pi is None or math.isnan(row.pi) for row in problem.constraints())
    assert capsys.readouterr().out == ""


def test_unbounded():
    problem = pulp.LpProblem("open", pulp.LpMaximize)
    problem += 1 * problem.add_variable("x", 0, None)
    assert solved(problem, AdaptiveSolver()) == -2


def test_no_objective():
    problem = pulp.LpProblem("any")
    x = problem.add_variable("x", None, None)
    problem += 2 * x == 3
    assert solved(problem, AdaptiveSolver()) == 1
    assert x.varValue == 1.5


def test_integers_and_their_relaxation():
    problem = workshop(category=pulp.LpInteger)
    assert solved(problem, AdaptiveSolver()) == 1
    assert values(problem) == [3, 1, -3]
    assert [row.pi for row in problem.constraints()] == [None] * 3
    assert solved(problem, AdaptiveSolver(mip=False)) == 1
    assert values(problem) == [3, 1.5, -2.5]


def test_a_limit_keeps_the_start_and_is_not_optimal():
    problem = workshop()
    for v, value in zip(problem.variables(), [1, 1, -3], strict=True):
        v.setInitialValue(value)
    solver = AdaptiveSolver(warmStart=True, max_iter=0, presolve=False).copy()
    assert solved(problem, solver) != 1
    assert problem.valid(1e-9)
    assert 14 <= pulp.value(problem.objective) < 25.5


def test_ctrl_c_is_not_a_status(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("adaptive._dispatch._solve", interrupt)
    with pytest.raises(KeyboardInterrupt):
        workshop().solve(AdaptiveSolver())


def test_a_special_ordered_set_holds_with_a_member_that_is_in_no_row():
    problem = pulp.LpProblem("pair", pulp.LpMaximize)
    a, b, c = (problem.add_variable(name, lowBound=0, upBound=2) for name in "abc")
    problem += 3 * a + 4 * b
    members = {a: 1, b: 9, c: 5}
    if hasattr(problem, "add_sos_group"):
        problem.add_sos_group(pulp._rustcore.SosKind.Sos2, "one", members)
    else:
        problem.sos2["one"] = members
    problem.solve(AdaptiveSolver())
    assert (a.value(), b.value()) == (0, 2)


@pytest.mark.parametrize("package", ["pulp", "cvxpy"])
def test_a_missing_package_is_named(package):
    code = f"import sys; sys.modules['{package}'] = None; import adaptive.{package}"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert ran.stderr.endswith(f"pip install {package}\n")


def test_it_is_known_by_name_and_keeps_a_log(tmp_path, capsys):
    solver = pulp.getSolverFromDict(AdaptiveSolver(logPath=str(tmp_path / "log")).toDict())
    workshop().solve(solver)
    assert (capsys.readouterr().out, "iteration" in (tmp_path / "log").read_text()) == ("", True)
    workshop().solve(pulp.getSolver("ADAPTIVE", msg=True))
    assert "iteration  phase" in capsys.readouterr().out


@pytest.mark.skipif(hasattr(pulp, "LpSolveStatus"), reason="PuLP 4 has a status for each limit")
def test_a_limit_without_a_plan_is_not_infeasibility():
    problem = pulp.LpProblem()
    x, y = (problem.add_variable(name, 0, 10, "Integer") for name in "xy")
    problem += x + y
    problem += 2 * x + 3 * y >= 7
    problem.solve(AdaptiveSolver(timeLimit=0, keepFiles=False))
    assert problem.sol_status == pulp.LpSolutionNoSolutionFound
