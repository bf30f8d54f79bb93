"""`interior` and `threads`: what is refused, and that every way in hands them on."""

import cvxpy
import numpy as np
import pulp
import pytest
from helpers import INSTANCES

import adaptive
import adaptive.cvxpy
import adaptive.pulp
from adaptive import _dispatch
from adaptive.core.options import Options

LP, MIP = INSTANCES / "workshop.mps", INSTANCES / "plant-location.lp"
CHOSEN = {"interior": "never", "threads": 3}


@pytest.fixture
def asked(monkeypatch):
    """The `interior` and `threads` of each solve."""
    seen, solve = [], _dispatch._solve

    def recording(model, options, *rest):
        seen.append({"interior": options.interior, "threads": options.threads})
        return solve(model, options, *rest)

    monkeypatch.setattr(_dispatch, "_solve", recording)
    return seen


def pulp_solve(**settings):
    problem = pulp.LpProblem("one")
    problem += 2 * problem.add_variable("x", 1, 2)
    problem.solve(adaptive.pulp.AdaptiveSolver(**settings))


def test_every_way_in_hands_them_on(asked, cli):
    model, x = adaptive.read(LP), cvxpy.Variable()
    adaptive.solve(model, **CHOSEN)
    adaptive.Solver(model).solve(**CHOSEN)
    adaptive.linprog([1], options=CHOSEN)
    pulp_solve(**CHOSEN)
    cvxpy.Problem(cvxpy.Minimize(x), [x >= 1]).solve(adaptive.cvxpy.AdaptiveSolver(), **CHOSEN)
    cli("solve", LP, "--interior", "never", "--threads", 3)
    assert asked == [CHOSEN] * 6


def test_the_defaults(asked, cli):
    adaptive.solve(adaptive.read(LP))
    pulp_solve(threads=0)
    cli("solve", LP)
    assert asked == [{"interior": "auto", "threads": None}] * 3


@pytest.mark.parametrize("threads", [0, -1, 1.5, 2.0, "2", True])
def test_bad_threads(threads):
    with pytest.raises(ValueError, match="threads must be a whole number, 1 or more"):
        Options(threads=threads)


def test_a_bad_interior():
    with pytest.raises(ValueError, match="interior must be one of auto, always, never"):
        Options(interior=True)


@pytest.mark.parametrize(
    "settings",
    [
        {"threads": np.int64(2)},
        {"method": "interior", "interior": "always", "gap": 0.1, "eps": 1},
        {"interior": "always", "exact": True, "sensitivity": True, "tables": None},
        {"interior": "never", "method": "pam"},
    ],
)
def test_what_goes_together(settings):
    Options(**settings)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *(
            ("--interior always", second)
            for second in (
                *(f"--method {name}" for name in ("dual", "support", "pam", "ellipsoid")),
                *("--tables", "--leaving blocking", "--support a,b", "--start s.sol"),
            )
        ),
        *(
            ("--method interior", second)
            for second in (
                *("--interior never", "--exact", "--sensitivity", "--start s.sol"),
                *("--support a,b", "--write-support s.bas", "--tables", "--leaving blocking"),
            )
        ),
    ],
)
def test_what_is_refused(cli, first, second, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli("solve", LP, *first.split(), *second.split(), "--json")
    message = ran.records[0]["message"]
    assert (ran.code, "interior" in message, second.split()[0] in message) == (2, True, True)


def test_only_an_integer_model_takes_a_start_with_the_interior_one():
    model = adaptive.read(MIP)
    settings = {"interior": "always", "start": adaptive.solve(model).x}
    assert adaptive.solve(model, **settings).status == "optimal"
    with pytest.raises(adaptive.ModelError, match='interior="always" and start'):
        adaptive.Solver(model).solve(relax=True, **settings)


def test_the_interior_method_takes_integers_only_relaxed():
    model = adaptive.read(MIP)
    with pytest.raises(adaptive.ModelError, match=r'method="interior" has no .*; relax=True'):
        adaptive.solve(model, method="interior")
    result = adaptive.solve(model, method="interior", relax=True)
    assert (result.status, result.method) == ("optimal", "interior")
