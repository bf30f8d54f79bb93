import pytest
from helpers import INSTANCES

import adaptive
from adaptive.bench import files
from adaptive.bench.files import Expected
from adaptive.bench.gaps import primal_gap, proven_gap
from adaptive.bench.rivals import Run

KNAPSACK = "max\n 5 x + 4 y + 3 z\nst\n 4 x + 3 y + 2 z <= 6\n x + y <= 1\nbinary\n x y z\nend\n"


def stopped(objective, bound):
    return Run("time_limit", objective, 0, 1.0, bound)


@pytest.mark.parametrize(
    ("objective", "bound", "best", "primal", "proven"),
    [(10, 6, 8, 0.2, 0.4), (None, 6, 8, 1, 1), (1, None, -1, 1, 1), (0, 0, 0, 0, 0)],
)
def test_the_two_gaps(objective, bound, best, primal, proven):
    run = stopped(objective, bound)
    assert (primal_gap(run, best), proven_gap(run)) == pytest.approx((primal, proven))


@pytest.mark.parametrize(
    ("sense", "objective", "bound", "wrong"),
    [
        ("min", 11, 9, False),
        ("min", 9.9995, 10.0005, False),
        ("min", 9.99, None, True),
        ("min", None, 10.01, True),
        ("max", 9, 11, False),
        ("max", 10.01, 11, True),
        ("max", None, 9.99, True),
    ],
)
def test_a_stopped_search_must_hold_the_optimum(sense, objective, bound, wrong):
    assert Expected("optimal", 10, sense=sense).contradicts(stopped(objective, bound)) == wrong


def test_plans_and_gaps_are_reported_for_both_solvers(cli, write, monkeypatch):
    path = write("m.lp", KNAPSACK)
    monkeypatch.setattr(files, "run_ours", lambda *_: stopped(6.0, 9.0))
    record, last = cli("bench", "files", path, "--against", "highs", "--json").records
    assert (record["primal_gap"], record["proven_gap"]) == (0.25, 0.5)
    assert (last["summary"]["solved"], last["summary"]["with_plan"]) == (0, 1)
    assert last["summary"]["highs"]["mean_primal_gap"] == 0
    write("expected.csv", "file,status,objective\nm.lp,optimal,10\n")
    ran = cli("bench", "files", path)
    assert ran.code == 1
    assert "WRONG  plan 6, bound 9, primal gap 40.00%, proven 50.00%" in ran.out
    assert "a plan for 1 of 1 integer models; mean primal gap 0.4000" in ran.out


def test_a_shuffle_changes_the_order_and_not_the_optimum(cli):
    path = INSTANCES / "diet.lp"
    model = adaptive.read(path)
    assert files.shuffled(model, 1).c.tolist() != model.c.tolist()
    record, _ = cli("bench", "files", path, "--shuffle", 1, "--against", "highs", "--json").records
    optimum = pytest.approx(adaptive.solve(model).objective)
    assert (record["objective"], record["highs"]["objective"]) == (optimum, optimum)
