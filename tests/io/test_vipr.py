"""`-o FILE.vipr`. The tests of the proofs also put each certificate through the same checker."""

import pytest
from flint import fmpq
from helpers import INSTANCES, random_model
from vipr import verified

from adaptive import Model, solve
from adaptive.io.solutions.vipr import vipr_text

PLANTS = INSTANCES / "plant-location.lp"


def test_the_file_proves_the_optimum(cli, tmp_path):
    path = tmp_path / "proof.vipr"
    for flags in (), ("--relax",), ("--max",):
        [record] = cli("solve", PLANTS, "--exact", "--json", "-o", path, *flags).records
        assert verified(path.read_text()) == (fmpq(record["exact"]["objective"]),) * 2


@pytest.mark.parametrize("method", ["adaptive", "pam"])
def test_an_lp_is_a_tree_of_one_leaf(method):
    for model in map(random_model, range(60)):
        result = solve(model, exact=True, method=method)
        shown = verified(vipr_text(model, result))
        if result.status == "optimal":
            value = fmpq(*result.exact.objective.as_integer_ratio()) - int(model.constant)
            assert shown == (value, value)
        else:
            assert (shown == "infeas") == (result.status == "infeasible")


def test_crossed_limits_and_names_with_spaces():
    model = Model([1], [[1]], 2, 1, integer=True, row_names=["a row"], column_names=["a column"])
    assert verified(vipr_text(model, solve(model, exact=True))) == "infeas"


def test_the_checker_of_these_tests_can_fail():
    model = Model([3, 2], [[2, 2], [3, -1]], [3, 0], integer=True)
    text = vipr_text(model, solve(model, exact=True))
    assert verified(text) == (5, 5)
    for old, new in ("G 3 2", "G 2 2"), ("INT 2\n0 1", "INT 0"), ("range 5 5", "range 6 5"):
        with pytest.raises(AssertionError):
            verified(text.replace(old, new))


def test_it_needs_exact(cli, tmp_path):
    ran = cli("solve", PLANTS, "-o", tmp_path / "p.vipr")
    assert ran.code == 2
    assert "needs --exact" in ran.err


def test_what_vipr_cannot_show_is_said(cli, write, tmp_path):
    path = tmp_path / "p.vipr"
    ran = cli("solve", PLANTS, "--exact", "--time-limit", 0, "-o", path)
    assert (ran.code, path.exists()) == (5, False)
    assert "no proof" in ran.err
    unbounded = write("m.lp", "max\n x\nst\n x >= 1\ngeneral\n x\nend")
    ran = cli("solve", unbounded, "--exact", "-o", path)
    assert (ran.code, verified(path.read_text())[1]) == (4, float("inf"))
    assert "no rays" in ran.err
