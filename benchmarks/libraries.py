"""The time that PuLP, CVXPY and Pyomo spend outside the solve, with us and with HiGHS.

Each gets a model of 100,000 non-zeros, built beforehand. The quickest of three runs counts.
"""

from collections.abc import Callable
from functools import partial
from time import perf_counter
from unittest.mock import patch

import cvxpy
import highspy
import numpy as np
import pulp
import pyomo.environ as pyo
from scipy import sparse

import adaptive.cvxpy
import adaptive.pulp
import adaptive.pyomo

ROWS, COLUMNS, LENGTH = 5000, 10_000, 20
RNG = np.random.default_rng(0)
PLACES = [(np.arange(LENGTH) + 2 * i) % COLUMNS for i in range(ROWS)]
ENTRIES, COSTS = RNG.integers(1, 9, (ROWS, LENGTH)).astype(float), RNG.random(COLUMNS)


def with_pulp(is_ours: bool) -> Callable[[], object]:
    problem = pulp.LpProblem("cover")
    x = [problem.add_variable(f"x{j}", 0, 1) for j in range(COLUMNS)]
    problem += pulp.lpDot(COSTS.tolist(), x)
    for places, entries in zip(PLACES, ENTRIES.tolist(), strict=True):
        problem += pulp.lpDot(entries, [x[j] for j in places]) >= 10
    return partial(
        problem.solve, adaptive.pulp.AdaptiveSolver() if is_ours else pulp.HiGHS(msg=False)
    )


def with_cvxpy(is_ours: bool) -> Callable[[], object]:
    A = sparse.csr_array((ENTRIES.ravel(), np.ravel(PLACES), LENGTH * np.arange(ROWS + 1)))
    x = cvxpy.Variable(COLUMNS, bounds=[0, 1])
    problem = cvxpy.Problem(cvxpy.Minimize(COSTS @ x), [A @ x >= 10])
    return partial(problem.solve, adaptive.cvxpy.AdaptiveSolver() if is_ours else cvxpy.HIGHS)


def with_pyomo(is_ours: bool) -> Callable[[], object]:
    m = pyo.ConcreteModel()
    m.x, m.rows = pyo.Var(range(COLUMNS), bounds=(0, 1)), pyo.ConstraintList()
    m.cost = pyo.Objective(expr=sum(c * m.x[j] for j, c in enumerate(COSTS.tolist())))
    for places, entries in zip(PLACES, ENTRIES.tolist(), strict=True):
        m.rows.add(sum(a * m.x[j] for j, a in zip(places.tolist(), entries, strict=True)) >= 10)
    return partial(pyo.SolverFactory("adaptive" if is_ours else "highs").solve, m)


def outside(solve: Callable[[], object], owner: object, name: str) -> float:
    """Return the seconds of a solve, less those in the solver's own function."""
    inner, inside = getattr(owner, name), []

    def timed(*arguments: object, **keywords: object) -> object:
        began = perf_counter()
        result = inner(*arguments, **keywords)
        inside.append(perf_counter() - began)
        return result

    with patch.object(owner, name, timed):
        began = perf_counter()
        solve()
        assert inside, "the solver was not called"
        return perf_counter() - began - sum(inside)


def main() -> None:
    solvers = (adaptive.solver, "solve_within"), (highspy.Highs, "run")
    for library, build in {"PuLP": with_pulp, "CVXPY": with_cvxpy, "Pyomo": with_pyomo}.items():
        runs = [[outside(build(k == 0), *each) for k, each in enumerate(solvers)] for _ in range(3)]
        ours, theirs = np.min(runs, axis=0)
        print(f"{library}: {ours:.3f} s, with HiGHS {theirs:.3f} s, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main()
