"""Limits that carry the rounding error of the caller's own arithmetic."""

import cvxpy as cp
import pulp
import pyomo.environ as pyo
import pytest

import adaptive.cvxpy
import adaptive.pulp
import adaptive.pyomo
from adaptive import linprog, milp


@pytest.mark.parametrize(("part", "whole"), [(126.3, 128.3), (524286.3, 524288.3)])
def test_a_constant_beside_an_integer(part, whole):
    assert whole - part > 2
    problem = pulp.LpProblem()
    n = problem.add_variable("n", 0, None, "Integer")
    problem += n
    problem += n + part >= whole
    problem.solve(adaptive.pulp.AdaptiveSolver())
    assert n.value() == 2
    n = cp.Variable(integer=True)
    problem = cp.Problem(cp.Minimize(n), [n + part >= whole])
    assert problem.solve(adaptive.cvxpy.AdaptiveSolver()) == 2
    assert problem.solve(adaptive.cvxpy.AdaptiveSolver(), exact=True) == 3
    m = pyo.ConcreteModel()
    m.n, m.y = pyo.Var(domain=pyo.Integers), pyo.Var()
    m.cost, m.row = pyo.Objective(expr=m.n), pyo.Constraint(expr=m.n + m.y == whole)
    m.y.fix(part)
    pyo.SolverFactory("adaptive").solve(m)
    assert m.n.value == 2


@pytest.mark.parametrize(("total", "condition"), [(0.3, "optimal"), (0.3000001, "infeasible")])
def test_a_row_of_fixed_variables(total, condition):
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = pyo.Var(), pyo.Var(), pyo.Var(bounds=(0, 1))
    m.cost, m.row = pyo.Objective(expr=m.z), pyo.Constraint(expr=m.x + m.y == total)
    m.x.fix(0.1)
    m.y.fix(0.2)
    assert pyo.SolverFactory("adaptive").solve(m).solver.termination_condition == condition


def test_only_rounding_is_forgiven():
    assert linprog([1], A_eq=[[0]], b_eq=[0.1 + 0.2 - 0.3]).status == 0
    assert linprog([1], bounds=[(0.1 + 0.2, 0.3)]).fun == 0.3
    assert milp([1], integrality=1, bounds=(128.3 - 126.3, 9)).fun == 2
    assert milp([1], integrality=1, bounds=(2.0000000000001, 9)).fun == 3
    assert milp([1], integrality=1, constraints=([[1e-14]], 1e-13, 1)).fun == 10
