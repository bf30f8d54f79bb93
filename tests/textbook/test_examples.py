"""Every intermediate value of the worked examples."""

from fractions import Fraction

import pytest
from helpers import INSTANCES

import adaptive
from adaptive.bench.families import clausen, hilbert, klee_minty
from adaptive.io.solutions.plans import read_plan
from adaptive.textbook import loop


def numbers(text):
    return [None if word == "inf" else Fraction(word) for word in text.split()]


def check(step, **expected):
    """Compare each key with its numbers, row by row; names are given as lists or None."""
    for key, want in expected.items():
        got = step[key]
        if isinstance(want, str):
            got = list(got.values()) if isinstance(got, dict) else got
            got = got if isinstance(got, list) else [got]
            got = [v for row in got for v in (row.values() if isinstance(row, dict) else [row])]
            assert all(value is None or type(value) is Fraction for value in got), key
            want = numbers(want)
        assert got == want, key


def run(name, **options):
    model = adaptive.read(INSTANCES / f"{name}.lp")
    start = read_plan(INSTANCES / f"{name}.sol", model)
    return adaptive.solve(model, **{"tables": True, "start": start, **options})


def exchanges(*steps):
    return [(step["leaving"], step["entering"]) for step in steps]


@pytest.mark.parametrize("step", ["short", "long"])
@pytest.mark.parametrize(("name", "slacks"), [("pam", "x3 x4 x5"), ("pam-plane", "r1 r2 r3")])
def test_example_a(name, slacks, step):
    x3, x4, x5 = slacks.split()
    result = run(name, support=[x3, x4, x5], step=step, eps=0.001)
    preamble, first, second, end = result.steps
    check(preamble, c="65 115 0 0 0", lower="0 0 0 0 0", upper="34 34 240 5 595")
    check(first, support=[x3, x4, x5], gamma="5/2 15/2 1 0 0  1/8 1/8 0 1 0  35/2 10 0 0 1")
    check(first, delta="65 115 0 0 0", beta="2300", x="11 27 10 1/4 265/2", F="3820")
    check(first, d="23 7 -110 -15/4 -945/2", thetas="1/11 1/15 53/189", theta="1/15")
    check(first, new_x="188/15 412/15 8/3 0 101", new_F="11920/3", new_beta="6440/3")
    check(first, t="1/8 1/8 0 1 0", alpha="-7/2", sigmas="520 920", jumps="17/4 17/4")
    check(first, slopes="-7/2 3/4", final_beta="980/3")
    check(second, support=[x3, "x1", x5], delta="0 50 0 -520 0", beta="980/3")
    check(second, gamma="0 5 1 -20 0  1 1 0 8 0  0 -15/2 0 -140 1")
    check(second, d="-98/15 98/15 -98/3 0 49", thetas="4/49 94/49 494/49", theta="4/49")
    check(second, new_x="12 28 0 0 105", new_beta="300", alpha="-30", t="0 5 1 -20 0")
    check(second, sigmas={"x2": 10, x4: 26}, jumps={"x2": 170, x4: 100}, final_beta="0")
    assert exchanges(first, second) == [(x4, "x1"), (x3, "x2")]
    check(end, support=["x2", "x1", x5], delta="0 0 -10 -320 0", x="12 28 0 0 105")
    check(end, gamma="0 1 1/5 -4 0  1 0 -1/5 12 0  0 0 3/2 -170 1", F="4000", beta="0")
    assert (result.status, result.iterations, result.exact.objective) == ("optimal", 2, 4000)
    assert result.duals.tolist() == [10, 320, 0]


def test_example_a_through_phase_one():
    steps = run("pam", start=None).steps
    iterations, end = steps[1:4], steps[4]
    check(iterations[0], beta="4247/2")
    assert [step["theta"] for step in iterations] == numbers("10/27 17/410 6919/117619")
    assert exchanges(*iterations) == [("a_r2", "x2"), ("a_r3", "x5"), ("a_r1", "x3")]
    plan = [Fraction(k, 117619) for k in (1492260, 1640500, 12194160, 196500, 27463755)]
    assert (end["kind"], end["phase"], list(end["x"].values())) == ("end", 1, [*plan, 0, 0, 0])
    check(steps[-1], x="12 28 0 0 105", beta="0")


@pytest.mark.parametrize(
    ("step", "slopes", "entering", "beta", "iterations"),
    [("short", "-3 -1", "x1", "3", 3), ("long", "-3 -1 1", "x2", "2", 2)],
)
def test_example_b(step, slopes, entering, beta, iterations):
    result = run("long-step", support="x4", step=step)
    first = result.steps[1]
    check(first, beta="9", theta="1/3", new_x="1 1 1 3", new_beta="6", alpha="3", t="1 1 1 -1")
    check(first, sigmas="1 2 3", jumps="2 2 2", slopes=slopes, final_beta=beta)
    assert (first["entering"], result.iterations) == (entering, iterations)
    assert result.exact == (8, (0, 1, 2, 3))


@pytest.mark.parametrize("step", ["short", "long"])
def test_example_c(step):
    result = run("zero-gain", support="x3", step=step)
    assert (result.iterations, result.exact) == (2, (1, (1, 1, 2)))


def test_example_c_would_not_end_if_zero_gains_aimed_at_the_lower_bound(monkeypatch):
    primal_step = loop.primal_step

    def forgetful(tableau):
        tableau.chi = tableau.form.lower.copy()
        return primal_step(tableau)

    monkeypatch.setattr(loop, "primal_step", forgetful)
    iterations = run("zero-gain", support="x3", max_iter=6).steps[1:-1]
    assert [step["beta"] for step in iterations] == numbers("1 1 1/2 1/3 1/4 1/5")
    assert iterations[-1]["cautious"]


def test_direct_support_example():
    result = run("direct-support", method="support", support="x1,x3")
    _, first, second, end = result.steps
    check(first, F="-5", u="-3/23 -7/23", delta="0 -65/23 0 50/23", beta="inf")
    check(first, d="-5/23 -1 -6/23 0", thetas="69/5 0", limit="7", theta="0")
    check(second, support=["x1", "x2"], u="19/6 1/6", delta="0 0 -65/6 -35/6", beta="35/3")
    check(second, d="-5/6 -17/6 0 -1", thetas="18/5 42/17", limit="2", theta="2", new_beta="0")
    assert (first["moving"], second["moving"]) == ("x2", "x4")
    assert exchanges(first, second) == [("x3", "x2"), (None, None)]
    check(end, F="20/3", x="-2/3 -8/3 0 0", beta="0")
    assert result.status == "optimal"


def test_the_first_iteration_on_the_klee_minty_cube():
    preamble, first, *_ = adaptive.solve(klee_minty(3).model, tables=True, step="short").steps
    check(preamble, upper="5 25 125 5 25 125")
    check(first, beta="195", theta="25/53", alpha="-140", final_beta="1750/53")


@pytest.mark.parametrize("n", [3, 5, 10, 20, 50])
def test_iterations_on_the_klee_minty_cube(n):
    for step, count in (("short", n), ("long", 2)):
        result = adaptive.solve(klee_minty(n).model, method="pam", step=step, tables=False)
        assert (result.iterations, result.exact) == (count, (5**n, (0,) * (n - 1) + (5**n,)))


@pytest.mark.parametrize("family", [klee_minty, clausen])
def test_dantzigs_rule_visits_every_vertex(family):
    assert adaptive.solve(family(7).model, method="support", tables=True).iterations == 2**7 - 1


@pytest.mark.parametrize(("n", "optimum"), [(5, "15797/2520"), (10, "13237037/1007760")])
def test_hilbert(n, optimum):
    result = adaptive.solve(hilbert(n).model, method="pam", tables=False)
    assert result.exact == (Fraction(optimum), (1,) * n)
    assert result.duals.tolist() == [2] + [1] * (n - 1)
